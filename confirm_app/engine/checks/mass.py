"""Measured masses, against the reference's or the theoretical value."""

from collections.abc import Callable

from confirm_app.engine.checks.case import Case, Pair
from confirm_app.engine.table import Status

LOW_MASS_MZ = 200


def check_mass_difference(
    case: Case,
    clause: str,
    pairs: list[Pair],
    limit_da: Callable[[float], float],
    otherwise: Status = "fail",
    unmeasured: Status = "missing",
) -> list[Pair]:
    """Returns the ions whose mass agrees with the one measured in the reference."""
    agreeing, lacking = [], []
    for pair in pairs:
        expected, found = pair.reference.measured_mz, pair.sample.measured_mz
        if expected is None or found is None:
            lacking.append(pair)
        elif case.add_window("mass", clause, "Mass", pair, found, expected, limit_da(expected), False, otherwise):
            agreeing.append(pair)
    if lacking and len(lacking) == len(pairs):
        case.add(
            "mass",
            clause,
            unmeasured,
            "The masses cannot be compared: no ion has a measured m/z in both the sample and the reference",
        )
    else:
        for pair in lacking:
            case.add(
                "mass",
                clause,
                unmeasured,
                "The mass cannot be compared: the sample or the reference has no measured m/z for this ion",
                pair,
            )
    return agreeing


def check_mass_error(case: Case, clause: str, pairs: list[Pair], ppm: float, low_mass_mda: float, strict: bool) -> None:
    """Within `ppm` of the theoretical mass or, below m/z 200, under `low_mass_mda`. Without a formula the method's
    m/z is taken as the theoretical mass."""
    for pair in pairs:
        exact = pair.sample.theoretical_mz or pair.reference.theoretical_mz or pair.reference.mz
        found, limit_da = pair.sample.measured_mz, exact * ppm * 1e-6
        if found is None:
            case.add("mass", clause, "missing", "The accurate mass was not measured", pair)
        elif exact < LOW_MASS_MZ and low_mass_mda / 1000 > limit_da:
            case.add_window("mass", clause, "Mass", pair, found, exact, low_mass_mda / 1000, strict=True)
        else:
            case.add_window("mass", clause, "Mass", pair, found, exact, limit_da, strict)
