"""Results as rows for a spreadsheet: one for each injection and analyte, with the ions side by side."""

from collections.abc import Iterable, Iterator
from typing import Any

from confirm_app.engine.batch.levels import Levels
from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.batch.wording import describe_manual_changes
from confirm_app.engine.method import Analyte, Method
from confirm_app.evidence.contents import BatchRecord
from confirm_app.queries.readings import reading_of

_PLACE = ("batch", "order", "name", "sample_id", "role", "analyte")
_QUANTITY = ("concentration", "unit", "range", "cutoff", "response", "recovery_percent")
_AMOUNT = (  # only for a method with levels
    *("finding", "reported", *_QUANTITY, "finding_why", "run"),
    *("level", "nominal", "excluded", "dilution", "cutoff_factor", "uncertainty_percent"),
)
_RESULT = (
    *("verdict", "approved", "signoff", "simulated", "why"),
    *("criteria", "criteria_version", "departures", "manual_changes", "reference", "rt_min", "points", "method"),
    *("file", "sha256"),
)
_INTEGRATION = ("start_min", "end_min", "fitted", "verdict_by_drop")  # last, for programs that read columns by place
_REPLACEMENT = ("replaced_by", "replaced_why")
_ION = (
    *("precursor_mz", "mz", "rt_min", "area", "height", "snr"),
    *("ratio", "reference_ratio", "ratio_low", "ratio_high", "ratio_status"),
)


def header(method: Method) -> list[str]:
    most = max(len(analyte.ions) for analyte in method.analytes)
    ions = (f"ion{number}_{name}" for number in range(1, most + 1) for name in _ION)
    return [*_PLACE, *(_AMOUNT if method.levels else ()), *_RESULT, *ions, *_INTEGRATION, *_REPLACEMENT]


def rows(
    batch: BatchRecord, method: Method, outcomes: Iterable[Outcome], replaced: Iterable[tuple[int, str, str, str]] = ()
) -> Iterator[list[Any]]:
    """`replaced` is as in `Basis`."""
    marks = {each[:2]: each[2:] for each in replaced}
    injections, analytes = (
        {injection.number: injection for injection in batch.shots},
        {a.name: a for a in method.analytes},
    )
    names, width = (
        {injection.number: injection.name for injection in batch.shots},
        len(header(method)) - len(_INTEGRATION) - len(_REPLACEMENT),
    )
    levels = Levels(method)
    for outcome in outcomes:
        injection, analyte, judgement = injections[outcome.injection], analytes[outcome.analyte], outcome.judgement
        signoff = batch.signoff[injection.number]
        changes = describe_manual_changes(outcome, analyte, names)
        row: list[Any] = [
            batch.name,
            injection.order,
            injection.name,
            injection.sample_id,
            injection.role,
            analyte.name,
        ]
        row += _amount(outcome, injection, analyte, levels) if method.levels else []
        row += [outcome.verdict, _yes(signoff == "approved"), signoff, _yes(batch.simulated)]
        if judgement:
            departures = "; ".join(departure.message for departure in judgement.departures)
            row += [judgement.why, judgement.criteria, judgement.criteria_version, departures or None]
        else:
            row += [None] * 4
        row += ["; ".join(changes) or None, names.get(outcome.reference or 0)]
        row += [outcome.peak.rt_min if outcome.peak else None, judgement.points if judgement else None]
        row += [batch.method, injection.file, injection.sha256, *_ions(outcome, analyte)]
        yield [
            *row,
            *[None] * (width - len(row)),
            *_integration(outcome),
            *marks.get((injection.number, analyte.name), (None, None)),
        ]


def _yes(value: bool) -> str:
    return "yes" if value else "no"


def _amount(outcome: Outcome, injection: InjectionRecord, analyte: Analyte, levels: Levels) -> Iterator[Any]:
    quantity, conclusion = outcome.quantity, outcome.conclusion
    yield from (outcome.finding, reading_of(outcome, analyte.uncertainty_percent).amount or None)
    yield from (getattr(quantity, name) if quantity else None for name in _QUANTITY)
    yield from (conclusion.why, conclusion.run) if conclusion else (None, None)
    nominal, is_excluded = levels.nominal(injection, analyte.name), bool(outcome.decision and outcome.decision.excluded)
    is_calibrator = injection.role == "reference" and nominal is not None
    yield from (
        injection.level if levels.level_of(injection) else None,
        nominal,
        _yes(is_excluded) if is_calibrator else None,
    )
    yield from (injection.dilution, injection.cutoff_factor, analyte.uncertainty_percent)


def _integration(outcome: Outcome) -> Iterator[Any]:
    peak = outcome.peak
    yield from (*peak.bounds_min, _yes(peak.fit is not None)) if peak else [None] * 3
    yield outcome.drop_verdict


def _ions(outcome: Outcome, analyte: Analyte) -> Iterator[Any]:
    checks = outcome.judgement.checks if outcome.judgement else []
    ratios = {check.ion: check for check in checks if check.kind == "ion_ratio"}
    for position, ion in enumerate(analyte.ions):
        peak, ratio = outcome.peak.ions[position] if outcome.peak else None, ratios.get(position)
        yield from (ion.precursor_mz, ion.mz)
        yield from (peak.rt_min, peak.measured_area, peak.height, peak.snr) if peak else [None] * 4
        yield from (ratio.value, ratio.reference, ratio.low, ratio.high, ratio.status) if ratio else [None] * 5
