"""Whether the molecular ion is among the selected ions."""

from typing import NamedTuple

from confirm_app.engine import masses
from confirm_app.engine.checks.case import Case, Pair
from confirm_app.engine.checks.ions import UNIT_TOLERANCE_DA, mz_tolerance_da
from confirm_app.engine.checks.limits import exceeds, reaches
from confirm_app.engine.checks.spectra import Scaled
from confirm_app.engine.table import Check, Status, TableIon

KIND = "molecular_ion"


class Expected(NamedTuple):
    mz: float
    tolerance_da: float


def molecular_ions(case: Case, ion: TableIon, adducts: bool = False) -> list[Expected]:
    """Where the molecular or (de)protonated ion would lie in this ion's polarity. A weight gives unit mass only."""
    analyte, ionization = case.table.analyte, case.table.technique.ionization
    if analyte.formula:
        intact = masses.intact_ions(masses.monoisotopic_mass(analyte.formula), ionization, ion.polarity)
    elif analyte.molecular_weight:
        intact = masses.intact_ions_by_weight(analyte.molecular_weight, ionization, ion.polarity)
    else:
        return []
    exact = case.accurate and bool(analyte.formula)
    return [Expected(mz, mz_tolerance_da(mz, exact)) for mz, kind in intact if adducts or kind == "molecular"]


def is_molecular(case: Case, ion: TableIon, adducts: bool = False) -> bool:
    if ion.kind is not None:
        return ion.kind == "molecular" or (adducts and ion.kind == "adduct")
    return any(abs(ion.mz - mz) <= tolerance_da for mz, tolerance_da in molecular_ions(case, ion, adducts))


def check_molecular_ion(
    case: Case,
    clause: str,
    selected: list[Pair],
    spectrum: Scaled | None,
    limit_ra: float,
    inclusive: bool,
    otherwise: Status = "fail",
) -> bool:
    """False if the molecular ion is strong enough in the spectrum to be required, and is not selected."""
    for pair in selected:
        if pair.reference.kind == "molecular":
            case.add(KIND, clause, "pass", "The molecular ion is selected", pair)
            return True
    expected = molecular_ions(case, case.base.reference) or [
        Expected(ion.mz, mz_tolerance_da(ion.mz, case.accurate))
        for ion in case.reference.ions
        if ion.kind == "molecular" and ion.precursor_mz is None
    ]
    if not expected:
        case.add(KIND, clause, "warning", "The molecular ion is unknown: give a formula or a molecular weight")
        return True
    seen = [(spectrum.at(*candidate) if spectrum else 0.0, candidate) for candidate in expected]
    abundance = max(seen)[0]
    strongest = [candidate for found, candidate in seen if found == abundance]
    for pair in selected:
        if any(abs(pair.reference.mz - mz) <= tolerance_da for mz, tolerance_da in strongest):
            case.add(KIND, clause, "pass", "The molecular ion is selected", pair)
            return True
    precursors = [pair.reference.precursor_mz for pair in case.pairs if pair.reference.precursor_mz]
    if inclusive and any(abs(mz - one.mz) < UNIT_TOLERANCE_DA for mz in precursors for one in strongest):
        case.add(KIND, clause, "pass", "The molecular ion is selected as a precursor")
        return True
    if spectrum is None:
        case.add(KIND, clause, "missing", "No spectrum shows whether the molecular ion must be selected")
        return True
    required = reaches(abundance, limit_ra) if inclusive else exceeds(abundance, limit_ra)
    message = (
        "The molecular ion must be among the selected ions" if required else "The molecular ion is too weak to use"
    )
    mz = round(strongest[0].mz, 4)
    case.checks.append(
        Check(KIND, clause, otherwise if required else "pass", message, mz, None, abundance, None, limit_ra)
    )
    return not required
