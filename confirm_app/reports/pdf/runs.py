"""Each analyte's run: its curve, calibrators, QCs and blanks, the limits that were used, and the exclusions."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from confirm_app.engine.quantifying import display
from confirm_app.engine.quantities import Run, RunCheck, RunPoint
from confirm_app.queries.readings import RUN_STATES, equation, faults_of
from confirm_app.reports.pdf import blocks, curves
from confirm_app.reports.pdf.blocks import STATUSES, Block, Cell, muted, toned
from confirm_app.reports.pdf.subject import Subject

TITLE = "Calibration and run acceptance"
MAX_RUNS_OF_A_SAMPLE = 10  # with more, its report prints those that bear on a result with evidence, or need notice
_FAULTS_IN_A_NOTICE = 3  # runs; the others are only named
_POINTS_ON_A_PAGE = 22
_MODELS = {
    "linear": "Linear",
    "quadratic": "Quadratic",
    "through_zero": "Linear through zero",
    "mean_response_factor": "Mean response factor",
}
_WEIGHTS = {"none": "unweighted", "1/x": "weighted 1/x", "1/x2": "weighted 1/x²"}
_TONES = {"accepted": "strong", "rejected": "bad", "waived": "warn"}
_NONE = "–"


def notices(subject: Subject) -> Iterator[Block]:
    """Every rejected run is named, and every reason for accepting one is given in full."""
    rejected = subject.account.rejected_runs
    if standing := [each for each in rejected if each.run.state == "rejected"]:
        lines = [f"{each.run.analyte}: {faults_of(each.run)}" for each in standing[:_FAULTS_IN_A_NOTICE]]
        if more := [each.run.analyte for each in standing[_FAULTS_IN_A_NOTICE:]]:
            lines.append(f"Also rejected: {'; '.join(more)}.")
        yield blocks.notice("bad", "Rejected run.", "\n".join(lines))
    accepted = defaultdict(list)
    for each in rejected:
        if each.run.state == "waived":
            accepted[each.accepted_by, each.reason].append(each)
    for (who, reason), some in accepted.items():
        told = [f"{each.run.analyte}: {faults_of(each.run)}" for each in some]
        what = " ".join(told) if len(some) <= _FAULTS_IN_A_NOTICE else "; ".join(e.run.analyte for e in some) + "."
        text = f"{what}\nReason given by {who}: {subject.private(reason)}"
        yield blocks.notice("bad", "Rejected run, accepted by a supervisor.", text)
    if (injection := subject.shot) and rejected and len(subject.covered) == 1:
        conclusions = {
            e.run.analyte: subject.snapshot.outcome(injection.number, e.run.analyte).conclusion for e in rejected
        }
        if spared := [name for name, conclusion in conclusions.items() if conclusion and conclusion.run == "accepted"]:
            text = f"Only the QCs just before and after it count, and they passed for {'; '.join(spared)}."
            yield blocks.notice("manual", "This sample is not affected.", text)


def run_blocks(subject: Subject, with_evidence: Collection[str]) -> Iterator[Block]:
    runs = list(subject.snapshot.runs.values())
    if not runs:
        return
    key = curves.KEY
    if subject.shot and len(runs) > MAX_RUNS_OF_A_SAMPLE:
        notable = [r for r in runs if r.analyte in with_evidence or r.failed or any(p.excluded for p in r.points)]
        key += " The other analytes' runs were accepted, and are in the batch's report." * (len(notable) < len(runs))
        runs = notable
    if not runs:
        yield blocks.heading(TITLE)
        yield blocks.paragraph("Every run was accepted. The curves are in the batch's report.")
        return
    yield blocks.heading(TITLE, key)
    yield from (_run(subject, run) for run in runs)


def _run(subject: Subject, run: Run) -> Block:
    drawn = curves.curve(run, list(_places(subject, run.analyte)), _cutoff_on_the_curve(subject, run.analyte))
    remarks = list(_decisions(subject, run))
    parts = [blocks.paragraph(_model(subject, run)), *remarks, *filter(None, [drawn]), _points(subject, run)]
    shown = [check for check in run.checks if check.injection is None or check.status in ("fail", "warning")]
    cells = [cell for c in shown for cell in (STATUSES[c.status], _message(subject, c), _figures(c), "")]
    parts += [{"kind": "checks", "cells": cells}, blocks.paragraph(muted(_limits(subject, run)))]
    rows = len(run.points) + (len(shown) + sum(3 + len(str(remark["text"])) // 100 for remark in remarks)) // 2
    state = toned(RUN_STATES[run.state], _TONES[run.state])
    title = f"Run of {run.analyte}"
    return {"kind": "result", "title": title, "verdict": state, "blocks": parts, "long": rows > _POINTS_ON_A_PAGE}


def _places(subject: Subject, analyte: str) -> Iterator[tuple[float, float]]:
    """Of the samples that the report covers, and of no other."""
    for injection in (injection for injection in subject.covered if injection.role == "sample"):
        found = subject.snapshot.outcome(injection.number, analyte).quantity
        if found and found.range == "within" and found.concentration is not None and found.response is not None:
            yield found.concentration / injection.dilution, found.response


def _cutoff_on_the_curve(subject: Subject, analyte: str) -> float | None:
    """Injections with different dilutions have no common one."""
    if not ((cutoff := subject.analyte(analyte).cutoff) and subject.shot):
        return cutoff
    places = {cutoff * injection.cutoff_factor / injection.dilution for injection in subject.covered}
    return places.pop() if len(places) == 1 else None


def _model(subject: Subject, run: Run) -> str:
    analyte = subject.analyte(run.analyte)
    weights = "" if run.curve == "mean_response_factor" else f", {_WEIGHTS[run.weighting]}"
    fit = f"; R² = {run.r2:.5f}" if run.r2 is not None else ""
    sentences = [f"{_MODELS[run.curve]}{weights}: {equation(run)}{fit}."]
    measure = "height" if subject.snapshot.method.settings.abundance == "height" else "area"
    over = f", divided by that of {analyte.internal_standard}" if analyte.internal_standard else ""
    sentences.append(f"The response y is the quantifier's {measure}{over}.")
    if run.range:
        span = f"{display.limit(run.range[0])} to {display.limit(run.range[1])} {run.unit}".strip()
        sentences.append(f"Range: {span}.")
    if analyte.cutoff is not None:
        rule = "be above" if subject.snapshot.method.settings.cutoff_rule == "above" else "reach"
        cutoff = f"{display.limit(analyte.cutoff)} {run.unit}".strip()
        sentences.append(f"A positive result must {rule} the method's cut-off of {cutoff}.")
    if analyte.uncertainty_percent:
        sentences.append(f"Expanded uncertainty: {analyte.uncertainty_percent:g} %.")
    return " ".join(sentences)


def _decisions(subject: Subject, run: Run) -> Iterator[Block]:
    for point in run.points:
        if point.excluded:
            entry = subject.account.decided(point.injection, run.analyte, "excluded")
            text = f"{subject.names[point.injection]}, level {point.level}, by {entry.who}."
            yield blocks.notice("manual", "Calibrator excluded.", f"{text} {subject.private(entry.why)}")


def _points(subject: Subject, run: Run) -> Block:
    checks = {check.injection: check for check in run.checks}
    unit = f", {run.unit}" if run.unit else ""
    headings = ["Level", f"Value{unit}", "Response", f"Found{unit}", "Accuracy, %", "Internal standard, %", "Check"]
    kinds = ("calibrator", "qc", "blank")
    points = sorted(run.points, key=lambda point: (kinds.index(point.kind), point.nominal or 0))
    rows = [[subject.names[p.injection], *_point(run, p, checks.get(p.injection))] for p in points]
    columns = {"Injection": 2.6} | dict(zip(headings, (1.3, 1.3, 1.1, 1.4, 1.2, 1.7, 1.2), strict=True))
    return blocks.table(columns, rows, whole_rows=True, dense=True)


def _point(run: Run, point: RunPoint, check: RunCheck | None) -> list[Cell]:
    """A blank gets no concentration, since it is judged by its response."""
    window = (check.low, check.high) if check else ()
    standard = run.limits.standard_low_percent, run.limits.standard_high_percent
    is_blank = point.kind == "blank"
    edges = [edge * point.nominal / 100 for edge in window if edge and point.nominal]
    return [
        point.level or _NONE,
        _NONE if point.nominal is None else display.limit(point.nominal),
        _NONE if point.response is None else display.figure(point.response),
        _NONE if point.calculated is None or is_blank else display.figure(point.calculated, *edges),
        _NONE if point.accuracy_percent is None else display.figure(point.accuracy_percent, *window),
        _NONE if point.recovery_percent is None else display.figure(point.recovery_percent, *standard),
        toned("Excluded", "manual") if point.excluded else STATUSES[check.status] if check else _NONE,
    ]


def _message(subject: Subject, check: RunCheck) -> str:
    about = [check.injection] if check.injection else check.qcs
    return check.message + (f": {', '.join(subject.names[number] for number in about)}" if about else "")


def _figures(check: RunCheck) -> str:
    if check.value is None:
        return ""
    value = f"{check.value:g}" if check.kind == "levels" else f"{display.figure(check.value, check.low, check.high)} %"
    low, high = (None if edge is None else _short(edge, check.value) for edge in (check.low, check.high))
    return f"{value}; " + (f"allowed {low} to {high}" if low and high else f"minimum {low}" if low else f"limit {high}")


def _short(limit: float, value: float | None = None) -> str:
    """A limit such as two thirds has no last digit."""
    return min(display.limit(limit), display.figure(limit, value), key=len)


def _limits(subject: Subject, run: Run) -> str:
    limits, analyte = run.limits, subject.analyte(run.analyte)
    lowest = limits.lowest_calibrator_percent
    calibrators = f"calibrators ±{limits.calibrator_percent:g} %"
    qcs = f"QCs identified and ±{limits.qc_percent:g} %"
    if limits.qcs_passing_percent < 100:
        qcs += f", for {_short(limits.qcs_passing_percent)} % of them"
        qcs += f" and {_short(limits.qcs_passing_a_level_percent)} % at each level"
    parts = [
        calibrators + (f", the lowest ±{lowest:g} %" if lowest != limits.calibrator_percent else ""),
        f"at least {_short(limits.calibrators_in_use_percent)} % of them in use",
        f"at least {blocks.counted(limits.fewest_levels, 'level')}",
        qcs + ", counting only those just before and after a sample" * subject.snapshot.method.settings.qc_bracketing,
        f"a blank above {limits.blank_warning_percent:g} % of the lowest calibrator's response gives a warning, and "
        "one that reaches the lower end of the range rejects the run",
    ]
    if analyte.internal_standard:
        window = f"{limits.standard_low_percent:g} to {limits.standard_high_percent:g} %"
        parts.append(f"internal standard {window} of its mean in the references")
    return f"Limits used: {'; '.join(parts)}."
