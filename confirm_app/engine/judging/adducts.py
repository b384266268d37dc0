"""A suspect's adducts are alternatives: any one can show it, and an injection need not cover them all."""

from confirm_app.engine.checks import isotopes
from confirm_app.engine.checks.case import Case
from confirm_app.engine.judging.profiles import Criteria
from confirm_app.engine.table import PeakTable, TableIon

KIND, HIDDEN_KIND = "adduct", "hidden_adduct"


def unacquired_adducts(table: PeakTable, criteria: Criteria) -> list[int]:
    """Their positions, for a suspect of which another adduct was acquired."""
    if not criteria.standard.screening or table.analyte.stored_rti is None:
        return []
    adducts = _adducts(table)
    lacking = [position for position, ion in adducts.items() if ion.absent]
    return lacking if len(lacking) < len(adducts) else []


def covers_a_negative(table: PeakTable) -> bool:
    """In each polarity that was acquired, the adduct that is listed first was. The others are minor ones."""
    adducts = _adducts(table).values()
    first = {ion.polarity: ion for ion in reversed(adducts)}
    return not any(first[ion.polarity].absent for ion in adducts if not ion.absent)


def has_an_alternative(case: Case) -> bool:
    """The pattern of the strongest adduct fails, as where another compound has its mass, and there is another."""
    failed = {check.kind for check in case.checks if check.status == "fail"}
    if case.table.analyte.stored_rti is None or failed.isdisjoint((isotopes.KIND, isotopes.LIGHTER_KIND)):
        return False
    judged = _adducts(case.table).keys() & {pair.position for pair in case.pairs}
    return len(judged) > 1 and case.base.position in judged


def is_borne_out(case: Case) -> bool:
    """An adduct that is too weak for its pattern to be judged cannot outweigh one whose pattern fails."""
    has_own = case.stopped is None and any(one.ion == case.base.position for one in case.sample.isotopes)
    fits = any(check.kind == isotopes.KIND and check.status == "pass" for check in case.checks)
    return has_own and fits and case.first("fail") is None and case.base.position in _adducts(case.table)


def _adducts(table: PeakTable) -> dict[int, TableIon]:
    ions = enumerate(table.sample.ions)
    return {position: ion for position, ion in ions if ion.kind in ("molecular", "adduct") and ion.precursor_mz is None}
