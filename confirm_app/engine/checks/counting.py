"""Which ions count toward a minimum, and whether it is reached."""

from collections.abc import Callable

from confirm_app.engine import masses
from confirm_app.engine.checks.case import Case, Pair
from confirm_app.engine.checks.ions import distinct, same_polarity
from confirm_app.engine.table import Status, TableIon

UNIT_SLACK = 0.3  # on a spacing of whole units


def _offsets(case: Case, ion: TableIon) -> list[float]:
    """How far the ion lies above each close one of its stage: by precursor where those differ, else by m/z."""
    found = []
    for other in case.reference.ions:
        offset = ion.mz - other.mz
        if -UNIT_SLACK < offset < 7 and other is not ion and same_polarity(ion, other):
            if ion.precursor_mz is None or other.precursor_mz is None:
                found += [offset] if ion.precursor_mz is other.precursor_mz else []
            elif abs(shift := ion.precursor_mz - other.precursor_mz) < UNIT_SLACK:
                found.append(offset)
            elif 0 < shift < 7 and offset < shift + UNIT_SLACK:
                found.append(shift)
    return found


def is_isotope(case: Case, ion: TableIon) -> bool:
    return ion.kind == "isotope" or (case.accurate and any(map(masses.is_carbon_13_spacing, _offsets(case, ion))))


def countable(
    case: Case, clause: str, pairs: list[Pair], also_counts: Callable[[Pair], bool] | None = None
) -> list[TableIon]:
    """The ions without those isotope peaks that say nothing about the composition."""
    counted = []
    for pair in pairs:
        ion = pair.reference
        if is_isotope(case, ion):
            if not (_shows_composition(case, ion) or (also_counts and also_counts(pair))):
                message = (
                    "An isotope peak counts toward the minimum only if the formula has an element such as Cl or Br"
                )
                case.add("isotope", clause, "warning", message, pair)
                continue
        elif not case.accurate and ion.kind != "molecular" and (near := _offsets(case, ion)) and _lies_above(near, 1):
            case.add(
                "isotope",
                clause,
                "warning",
                "This ion is one mass unit above another ion, so it may be an isotope peak",
                pair,
            )
        counted.append(ion)
    return counted


def _lies_above(offsets: list[float], *units: int) -> bool:
    return any(abs(offset - unit) <= UNIT_SLACK for offset in offsets for unit in units)


def _shows_composition(case: Case, ion: TableIon) -> bool:
    spacings = masses.abundant_isotope_spacings(case.table.analyte.formula or "")
    offsets = _offsets(case, ion)
    if not spacings or (case.accurate and any(map(masses.is_carbon_13_spacing, offsets))):
        return False
    # Beside other ions of its cluster it must lie at the element's spacing: M+1 of a chloride is still carbon's.
    return _lies_above(offsets, *spacings) or not _lies_above(offsets, 1, 3, 5)


def check_ion_count(case: Case, clause: str, otherwise: Status = "missing") -> None:
    """One stage reaches its minimum by itself, or linked techniques complete it with different ions."""
    ions, needed = _best_stage(case)
    message = f"Diagnostic ions: {len(ions)}, of {needed} needed"
    if len(ions) < needed and case.linked:
        for _, part in case.linked:
            more, its_minimum = _best_stage(part)
            ions, needed = ions + more, max(needed, its_minimum)
        ions = distinct(ions, case.accurate and all(part.accurate for _, part in case.linked))
        message = f"Diagnostic ions with linked techniques: {len(ions)}, of {needed} needed"
    if len(ions) < needed and otherwise == "warning":
        message += "; the reference has no other diagnostic ion, so the identification is less certain"
    case.add("ion_count", clause, "pass" if len(ions) >= needed else otherwise, message, None, len(ions), needed)


def _best_stage(case: Case) -> tuple[list[TableIon], int]:
    if len(case.stages) == 1:
        return distinct(case.stages[0].counted, case.accurate), case.stages[0].needed
    options = [(distinct(stage.counted, case.accurate), stage.needed) for stage in case.stages]
    return max(options, key=lambda option: (len(option[0]) - option[1], len(option[0])))
