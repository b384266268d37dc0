"""One analyte's run: its curve, and whether the calibrators, QCs and blanks show that it was in control."""

from collections.abc import Collection, Sequence
from typing import NamedTuple, get_args

from msgspec.structs import replace

from confirm_app.engine.method import Analyte, CurveModel, Weighting
from confirm_app.engine.quantifying import rules
from confirm_app.engine.quantifying.curves import Curve, fit
from confirm_app.engine.quantifying.limits import limits_of
from confirm_app.engine.quantities import Run, RunCheck, RunPoint, RunState, Waiver


class ModelComparison(NamedTuple):
    """What another model would make of the same calibrators."""

    curve: CurveModel
    weighting: Weighting
    fitted: Curve | None
    accuracy_percent: list[float | None]  # for each of the run's points
    is_the_methods: bool


def assess(
    analyte: Analyte, points: Sequence[RunPoint], brackets: Sequence[list[int]] = (), waiver: Waiver | None = None
) -> Run:
    """`points` have no calculated value yet. Each of `brackets` lists QCs that are judged together; none: all are."""
    limits, curve = limits_of(analyte), _fitted(analyte.curve, analyte.weighting, points)
    points = [replace(point, calculated=_calculated(curve, point)) for point in points]
    span = _range(analyte, points) if curve else None
    checks = [
        *rules.of_the_curve(curve, span),
        *rules.of_calibrators(points, limits),
        *rules.of_qcs(points, limits, brackets),
        *rules.of_blanks(points, limits, curve, span),
    ]
    faults = set(_faults(checks))
    state: RunState = "accepted" if not faults else "waived" if waiver and faults <= set(waiver.faults) else "rejected"
    run = Run(analyte.name, analyte.curve, analyte.weighting, analyte.unit, limits, points, checks, state)
    return replace(run, coefficients=curve.coefficients, r2=curve.r2, range=span) if curve else run


def curve_of(run: Run) -> Curve | None:
    amounts = [point.nominal or 0.0 for point in run.points if point.is_fitted]
    return Curve(run.coefficients, run.r2, (min(amounts), max(amounts))) if run.coefficients else None


def state_for(run: Run, bracket: Collection[int] | None) -> RunState:
    """For a sample that only these QCs govern. None: all do."""
    if bracket is None:
        return run.state
    governing = (
        check.injection in bracket if check.kind == "qc" else not check.qcs or set(check.qcs) == set(bracket)
        for check in run.failed
    )
    return run.state if any(governing) else "accepted"


def waiver_for(run: Run, reason: str) -> Waiver:
    return Waiver(reason, _faults(run.checks))


def compare_models(run: Run) -> list[ModelComparison]:
    found = []
    for model in get_args(CurveModel):
        # A mean has no weights.
        for weighting in [run.weighting] if model == "mean_response_factor" else get_args(Weighting):
            curve = _fitted(model, weighting, run.points)
            accuracies = [replace(point, calculated=_calculated(curve, point)).accuracy_percent for point in run.points]
            found.append(
                ModelComparison(model, weighting, curve, accuracies, (model, weighting) == (run.curve, run.weighting))
            )
    return found


def _fitted(model: CurveModel, weighting: Weighting, points: Sequence[RunPoint]) -> Curve | None:
    used = [point for point in points if point.is_fitted]
    return fit(model, weighting, [point.nominal or 0.0 for point in used], [point.response or 0.0 for point in used])


def _calculated(curve: Curve | None, point: RunPoint) -> float | None:
    return curve.invert(point.response) if curve and point.response is not None else None


def _range(analyte: Analyte, points: Sequence[RunPoint]) -> tuple[float, float]:
    amounts = [point.nominal for point in points if point.is_fitted and point.nominal]
    return analyte.lloq or min(amounts), analyte.uloq or max(amounts)


def _faults(checks: Sequence[RunCheck]) -> list[tuple[str, int | None, str]]:
    return [(check.kind, check.injection, check.level) for check in checks if check.status == "fail"]
