"""Each analyte's curve and run: the fields that `evaluate` prints, with the points and the limits."""

from typing import Annotated, Literal, TypedDict, cast

import msgspec
from msgspec import Meta

from confirm_app.engine.batch.report_rows import curve_row
from confirm_app.engine.method import CurveModel, Weighting
from confirm_app.engine.quantities import Coefficients, Run, RunCheck, RunLimits, RunState
from confirm_app.models import Batch, Injection
from confirm_app.queries.snapshot import runs_until

_OF_A_POINT = ("kind", "level", "nominal", "response", "calculated", "accuracy_percent", "recovery_percent", "excluded")


class CurvePoint(TypedDict):
    injection: Annotated[int, Meta(description="The injection's id.")]
    kind: Literal["calibrator", "qc", "blank"]
    level: str
    nominal: float | None
    response: float | None
    calculated: Annotated[float | None, Meta(description="The concentration from the curve, before any dilution.")]
    accuracy_percent: float | None
    recovery_percent: float | None
    excluded: bool


class CurveReply(TypedDict):
    analyte: str
    curve: CurveModel
    weighting: Weighting
    unit: str
    coefficients: Annotated[Coefficients | None, Meta(description="The response is c0 + c1 x + c2 x².")]
    r2: Annotated[float | None, Meta(description="The weighted R².")]
    range: tuple[float, float] | None
    accepted: Annotated[bool, Meta(description="True if the run met its acceptance limits.")]
    state: Annotated[RunState, Meta(description="`waived` means that a supervisor accepted a rejected run.")]
    waiver_reason: Annotated[str | None, Meta(description="The supervisor's reason, if the run is `waived`.")]
    checks: Annotated[list[RunCheck], Meta(description="The run's checks. They refer to injections by id.")]
    limits: RunLimits
    points: list[CurvePoint]


def curve_replies(batch: Batch) -> list[CurveReply]:
    """As of the last judging, and by its method: while a batch is being reprocessed, it already names the next one."""
    change = batch.changes.order_by("pk").last()
    ids = dict(Injection.on_record.filter(batch=batch).values_list("number", "pk"))
    replies = []
    for outcome in runs_until(change).values() if change else ():
        if run := outcome.run:
            waiver = outcome.decision.waiver if outcome.decision and run.state == "waived" else None
            more = {"waiver_reason": waiver.reason if waiver else None, "limits": run.limits}
            replies.append(cast(CurveReply, curve_row(run) | more | _by_id(run, ids)))
    return replies


def _by_id(run: Run, ids: dict[int, int]) -> dict[str, object]:
    """The engine knows an injection by its number in the batch, which no route takes."""
    checks = [
        msgspec.structs.replace(check, injection=ids.get(check.injection or 0), qcs=[ids[qc] for qc in check.qcs])
        for check in run.checks
    ]
    points = [{"injection": ids[p.injection], **{name: getattr(p, name) for name in _OF_A_POINT}} for p in run.points]
    return {"checks": checks, "points": points}
