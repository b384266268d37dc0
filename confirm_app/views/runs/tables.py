"""A run's checks, points and alternative models as rows of text."""

from collections.abc import Mapping
from typing import NamedTuple

from confirm_app.engine.quantifying.display import figure, limit
from confirm_app.engine.quantifying.limits import is_outside
from confirm_app.engine.quantifying.runs import compare_models
from confirm_app.engine.quantities import Coefficients, Run, RunCheck, RunPoint
from confirm_app.engine.table import Status
from confirm_app.models import Result

MODELS = {
    "linear": "Linear",
    "quadratic": "Quadratic",
    "through_zero": "Through zero",
    "mean_response_factor": "Mean response factor",
}
WEIGHTS = {"none": "no weights", "1/x": "weights 1/x", "1/x2": "weights 1/x²"}
# The columns of the run page, each with the kinds of check that it sums up.
RULES = {
    "Curve": ("curve", "range", "levels"),
    "Calibrators": ("calibrator", "calibrators_in_use"),
    "QCs": ("qc", "qcs_passing", "qcs_of_level"),
    "Blanks": ("blank",),
}
_OF_A_POINT = ("calibrator", "qc", "blank")
_WORST_FIRST: tuple[Status, ...] = ("fail", "missing", "warning", "pass", "not_evaluated")


class RunCheckRow(NamedTuple):
    check: RunCheck
    result: Result | None  # of the injection that it is about
    value: str
    window: str


class CalibratorRow(NamedTuple):
    point: RunPoint
    result: Result
    check: RunCheckRow | None
    accuracy: str


class RuleCell(NamedTuple):
    status: Status
    text: str


class ModelRow(NamedTuple):
    name: str
    is_the_methods: bool
    r2: str
    accuracies: list[tuple[str, bool]]  # each with whether it is outside its window
    mean_error: str


def model_name(curve: str, weighting: str) -> str:
    return MODELS[curve] if curve == "mean_response_factor" else f"{MODELS[curve]}, {WEIGHTS[weighting]}"


def equation(coefficients: Coefficients | None) -> str:
    terms = [(value, power) for value, power in zip(coefficients or (), ("", " x", " x²"), strict=False) if value]
    text = " ".join(f"{'−' if value < 0 else '+'} {abs(value):.6g}{power}" for value, power in terms)
    return f"y = {text.removeprefix('+ ')}" if text else ""


def r_squared(r2: float | None) -> str:
    return "" if r2 is None else f"{r2:.5f}"


def check_rows(run: Run, results: Mapping[int, Result]) -> list[RunCheckRow]:
    """`results` are the analyte's, by injection number."""
    return [RunCheckRow(check, results.get(check.injection or 0), *_figures(check)) for check in run.checks]


def _figures(check: RunCheck) -> tuple[str, str]:
    if check.kind == "levels":
        return limit(check.value or 0), f"at least {limit(check.low or 0)}"
    value = "" if check.value is None else f"{figure(check.value, check.low, check.high)} %"
    low, high = (None if end is None else f"{end:.4g}" for end in (check.low, check.high))
    if low and high:
        return value, f"{low} to {high} %"
    return value, f"at least {low} %" if low else f"up to {high} %" if high else ""


def point_rows(run: Run, results: Mapping[int, Result]) -> list[CalibratorRow]:
    checks = {row.check.injection: row for row in check_rows(run, results) if row.check.kind in _OF_A_POINT}
    points = sorted(run.points, key=lambda point: (_OF_A_POINT.index(point.kind), point.nominal or 0))
    return [
        CalibratorRow(p, results[p.injection], checks.get(p.injection), _accuracy(run, p, p.accuracy_percent)[0])
        for p in points
    ]


def _accuracy(run: Run, point: RunPoint, percent: float | None) -> tuple[str, bool]:
    if percent is None:
        return "", False
    in_use = [other.nominal for other in run.points if other.kind == "calibrator" and not other.excluded]
    allowed = run.limits.qc_percent if point.kind == "qc" else run.limits.calibrator_percent
    if point.kind == "calibrator" and point.nominal == min(filter(None, in_use), default=None):
        allowed = run.limits.lowest_calibrator_percent
    window = 100 - allowed, 100 + allowed
    return figure(percent, *window), is_outside(percent, *window)


def rule_cells(run: Run) -> list[RuleCell]:
    """One for each of `RULES`."""
    cells = []
    for kinds in RULES.values():
        checks = [check for check in run.checks if check.kind in kinds]
        status = min((check.status for check in checks), key=_WORST_FIRST.index, default=_WORST_FIRST[-1])
        of_points = [check.status for check in checks if check.kind in _OF_A_POINT and check.injection is not None]
        excluded = of_points.count("not_evaluated")
        text = f"{of_points.count('pass')} of {len(of_points) - excluded}" if of_points else "none"
        if "levels" in kinds:
            text = "".join(
                f"{check.value:g} level{'s' * (check.value != 1)}" for check in checks if check.kind == "levels"
            )
        cells.append(RuleCell(status, text + f", {excluded} excluded" * bool(excluded)))
    return cells


def model_rows(run: Run, columns: list[RunPoint]) -> list[ModelRow]:
    """The mean error is that of the calibrators in use."""
    rows = []
    for other in compare_models(run):
        percents = {p.injection: percent for p, percent in zip(run.points, other.accuracy_percent, strict=True)}
        errors = [percents[point.injection] for point in run.points if point.is_fitted and point.nominal]
        known = [abs(percent - 100) for percent in errors if percent is not None]
        rows.append(
            ModelRow(
                model_name(other.curve, other.weighting),
                other.is_the_methods,
                r_squared(other.fitted.r2) if other.fitted else "No fit",
                [_accuracy(run, point, percents[point.injection]) for point in columns],
                f"{sum(known) / len(known):.1f}" if known and len(known) == len(errors) else "",
            )
        )
    return rows
