"""What a method's author should know before any sample is run."""

from collections.abc import Iterator

from confirm_app.engine import masses, standards
from confirm_app.engine.checks.ions import mz_tolerance_da
from confirm_app.engine.checks.plan import Advice, Plan
from confirm_app.engine.checks.signal import OWN_RULE
from confirm_app.engine.errors import InputError
from confirm_app.engine.judging.profiles import criteria_for
from confirm_app.engine.method import Analyte, Method


def method_advice(method: Method) -> list[Advice]:
    """Errors first. Advice about the whole method appears once."""
    standards.get_standard(method.standard)
    try:
        criteria_for(method.standard, method.profile, {})
    except InputError as error:
        return [Advice("", "error", OWN_RULE, f"Profile: {error}")]
    found: dict[Advice, None] = {}
    for analyte in method.analytes:
        if analyte.is_target:
            try:
                found |= dict.fromkeys(_for_analyte(method, analyte))
            except InputError as error:
                found[Advice(analyte.name, "error", OWN_RULE, str(error))] = None
    return sorted(found, key=lambda advice: advice.level != "error")


def _for_analyte(method: Method, analyte: Analyte) -> Iterator[Advice]:
    criteria = criteria_for(method.standard, method.profile, analyte.overrides)
    standard, plan = criteria.standard, Plan(method, analyte, criteria.limits)
    for ion in analyte.ions:
        exact = masses.theoretical_mz(analyte, ion, method.settings.ionization)
        if exact is not None and abs(exact - ion.mz) > mz_tolerance_da(exact, bool(ion.tolerance_ppm)):
            yield plan.advice(OWN_RULE, f"The formula of {ion.label} gives m/z {exact:.4f}.")
    if analyte.library_as_reference and (standard.stand_in is None or standard.screening):
        yield plan.advice(
            standard.reference_clause, f"Under {standard.name}, a library spectrum cannot replace the reference."
        )
    if standard.advise:
        yield from standard.advise(plan)
