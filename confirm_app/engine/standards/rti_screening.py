"""Screening by the retention time interpolation scale, RTi (Celma et al. 2018). It never identifies."""

from collections.abc import Iterator

from msgspec.structs import replace

from confirm_app.engine.checks.case import Case
from confirm_app.engine.checks.isotopes import MAX_ERROR_PERCENT, check_isotopes
from confirm_app.engine.checks.limits import Parameter, within
from confirm_app.engine.checks.plan import Advice, Plan
from confirm_app.engine.checks.rti import MAX_DEVIATION_PERCENT, check_retention_index
from confirm_app.engine.checks.signal import OWN_RULE, check_signal
from confirm_app.engine.checks.standard import Standard
from confirm_app.engine.method import Analyte, Method
from confirm_app.engine.table import PeakTable, TablePeak

PARAMETERS = [
    Parameter("min_snr", "Signal to noise", OWN_RULE, "", 3, "lower"),
    Parameter("deviation_percent", "RTi deviation", "Equation 2", "%", MAX_DEVIATION_PERCENT),
    Parameter("isotope_percent", "Error of an isotope peak, relative", OWN_RULE, "%", MAX_ERROR_PERCENT),
]


def apply(case: Case) -> None:
    check_signal(case, [case.base])
    if case.table.analyte.stored_rti is not None:
        case.add("stored_rti", "Equation 2", "pass", "The reference RTi is a stored value")
    check_retention_index(case, case.limits["deviation_percent"])
    check_isotopes(case, case.limits["isotope_percent"])


def stored_reference(table: PeakTable) -> PeakTable | None:
    """A stored RTi needs no reference injection. The sample's strongest ion then gives the time."""
    if table.analyte.stored_rti is None:
        return None
    return replace(table, reference=TablePeak([replace(i, absent="") if i.absent else i for i in table.sample.ions]))


def advise(plan: Plan) -> Iterator[Advice]:
    markers = _markers_of(plan.method)
    times = [marker.rt_min for marker in markers if marker.rt_min is not None]
    indices = [marker.marker_index or 0 for marker in markers]
    rt_min, rti = plan.analyte.rt_min, plan.analyte.stored_rti
    if len(markers) < 2:
        yield Advice("", "error", "Equation 1", "RTi needs at least two markers.")
    elif rti is not None:
        if not within(rti, min(indices), max(indices)):
            yield plan.error("Equation 1", "The stored RTi lies outside the markers.")
    elif rt_min is not None and len(times) == len(markers) and not within(rt_min, min(times), max(times)):
        yield plan.error("Equation 1", "The analyte elutes outside the markers.")
    modes = {ion.polarity for marker in markers for ion in marker.ions}
    if len(modes) == 1 and None not in modes and any(ion.polarity not in (None, *modes) for ion in plan.analyte.ions):
        yield plan.advice("Table 1", "An ion's polarity differs from the markers'. Each polarity has its own RTi.")


_latest: tuple[Method | None, list[Analyte]] = None, []


def _markers_of(method: Method) -> list[Analyte]:
    """Each of thousands of suspects asks."""
    global _latest
    if (latest := _latest)[0] is not method:
        latest = _latest = method, [analyte for analyte in method.analytes if analyte.marker_index is not None]
    return latest[1]


STANDARD = Standard(
    id="rti-screening",
    name="RTi screening",
    edition="Celma et al. 2018",
    reading_version=2,
    parameters=PARAMETERS,
    reference_clause="Equation 2",
    retention_clause=OWN_RULE,
    apply=apply,
    advise=advise,
    stand_in=stored_reference,
    screening=True,
    words={"not_identified": "not indicated"},
)
