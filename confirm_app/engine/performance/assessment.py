"""All the figures of one analyte."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from confirm_app.engine.method import Analyte, CurveModel, Record, Weighting
from confirm_app.engine.performance.calibration import CurveLimits, Linearity, curve_limits, linearity
from confirm_app.engine.performance.identification import (
    IdentificationLimit,
    Proportion,
    identification_limit,
    proportion,
)
from confirm_app.engine.performance.lacking import Lacking
from confirm_app.engine.performance.observations import Observed, Spiked, Unspiked
from confirm_app.engine.performance.precision import Bias, Precision, bias, precision
from confirm_app.engine.performance.scatter import Scatter, scatters
from confirm_app.engine.quantities import Run, RunState

FEWEST_AFTER_THE_HIGHEST = 3
NO_LEVEL = "No level"


class LevelFigures(Record, frozen=True):
    name: str
    nominal: float | None
    count: int
    identified: int
    shortfalls: dict[str, int]  # why the others are not
    share: Proportion | Lacking
    replicates: list[int]  # how many concentrations each batch gave
    extrapolated: int
    bias: Bias | Lacking | None  # None: the level gives no amount
    precision: Precision | None


class CleanFigures(Record, frozen=True):
    """Of injections that should not hold the analyte. A signal is counted however few they are."""

    count: int
    with_signal: int
    identified: int
    lacking: Lacking | None = None
    free: Proportion | None = None  # the share without a signal
    of_lowest_percent: float | None = None  # the largest signal
    of_previous_percent: float | None = None


class CurveFigures(Record, frozen=True):
    batch: int
    model: CurveModel
    weighting: Weighting
    state: RunState
    calibrators: int
    lowest: float | None
    r2: float | None
    worst_percent: float | None  # the largest deviation of a calibrator that is calculated back
    linearity: Linearity | Lacking
    limits: CurveLimits | Lacking


class AnalyteFigures(Record, frozen=True):
    name: str
    unit: str
    levels: list[LevelFigures]
    identification_limit: IdentificationLimit | Lacking
    selectivity: CleanFigures
    carry_over: CleanFigures
    highest: float | None  # the amount that carry-over is measured after; None: any reference or positive control
    scatters: list[Scatter]
    curves: list[CurveFigures]
    detection_limit: float | Lacking | None  # the highest of the batches; None: the analyte has no curve
    quantification_limit: float | Lacking | None


def assess_analyte(analyte: Analyte, batches: Sequence[Observed], required_percent: float) -> AnalyteFigures:
    levels = _levels(batches)
    tallies = {level.nominal: (level.identified, level.count) for level in levels if level.nominal}
    unspiked = [each for batch in batches for each in batch.unspiked]
    highest = max((batch.highest for batch in batches if batch.highest), default=None)
    curves = [_curve(batch.batch, batch.run) for batch in batches if batch.run]
    limits = [curve.limits for curve in curves]
    return AnalyteFigures(
        analyte.name,
        analyte.unit,
        levels,
        identification_limit(tallies, required_percent),
        _selectivity([each for each in unspiked if each.role == "negative_control"]),
        _carry_over([each for each in unspiked if each.follows_spiked and each.previous_amount == highest], highest),
        highest,
        scatters([(s.level or NO_LEVEL, each) for batch in batches for s in batch.spiked for each in s.deviations]),
        curves,
        _highest([each if isinstance(each, Lacking) else each.detection for each in limits]),
        _highest([each if isinstance(each, Lacking) else each.quantification for each in limits]),
    )


def _levels(batches: Sequence[Observed]) -> list[LevelFigures]:
    """A level is known by its amount, since another version of the method may give its name another one."""
    groups: dict[tuple[float, str], dict[int, list[Spiked]]] = defaultdict(lambda: defaultdict(list))
    for batch in batches:
        for each in batch.spiked:
            groups[(each.nominal, "") if each.nominal else (0.0, each.level)][batch.batch].append(each)
    return [_level(list(groups[key].values())) for key in sorted(groups)]


def _level(batches: Sequence[Sequence[Spiked]]) -> LevelFigures:
    every = [each for batch in batches for each in batch]
    nominal, identified = every[0].nominal, sum(not each.shortfall for each in every)
    runs = [run for batch in batches if (run := [s.concentration for s in batch if s.concentration is not None])]
    return LevelFigures(
        ", ".join(dict.fromkeys(each.level or NO_LEVEL for each in every)),
        nominal,
        len(every),
        identified,
        dict(Counter(each.shortfall for each in every if each.shortfall)),
        proportion(identified, len(every), "positive controls"),
        [len(run) for run in runs],
        sum(each.is_extrapolated for each in every),
        bias(runs, nominal) if nominal else None,
        precision(runs) if nominal else None,
    )


def _selectivity(controls: Sequence[Unspiked]) -> CleanFigures:
    count, with_signal, identified = _counts(controls)
    if isinstance(free := proportion(count - with_signal, count, "negative controls"), Lacking):
        return CleanFigures(count, with_signal, identified, free)
    return CleanFigures(count, with_signal, identified, None, free, _most([c.of_lowest_percent for c in controls]))


def _carry_over(blanks: Sequence[Unspiked], highest: float | None) -> CleanFigures:
    if len(blanks) < FEWEST_AFTER_THE_HIGHEST:
        after = "the highest level" if highest else "a reference or positive control"
        return CleanFigures(*_counts(blanks), Lacking(f"{FEWEST_AFTER_THE_HIGHEST} blanks directly after {after}"))
    of_lowest, of_previous = [b.of_lowest_percent for b in blanks], [b.of_previous_percent for b in blanks]
    return CleanFigures(*_counts(blanks), None, None, _most(of_lowest), _most(of_previous))


def _counts(injections: Sequence[Unspiked]) -> tuple[int, int, int]:
    return len(injections), sum(each.has_signal for each in injections), sum(each.is_identified for each in injections)


def _most(values: Sequence[float | None]) -> float | None:
    return max((value for value in values if value is not None), default=None)


def _curve(batch: int, run: Run) -> CurveFigures:
    points = [point for point in run.points if point.is_fitted and point.nominal]
    x, y = [point.nominal or 0.0 for point in points], [point.response or 0.0 for point in points]
    # A mean of response factors is a line through zero with these weights.
    weighting: Weighting = "1/x2" if run.curve == "mean_response_factor" else run.weighting
    bent = linearity(weighting, x, y)
    limits = Lacking("a straight line as the method's curve") if run.curve == "quadratic" else None
    errors = [point.accuracy_percent - 100 for point in points if point.accuracy_percent is not None]
    # A curve passes through few points whatever they are.
    r2, worst = (None, None) if isinstance(bent, Lacking) else (run.r2, max(errors, key=abs, default=None))
    limits_found = limits or curve_limits(weighting, x, y)
    return CurveFigures(
        batch, run.curve, weighting, run.state, len(points), min(x, default=None), r2, worst, bent, limits_found
    )


def _highest(limits: Sequence[float | Lacking]) -> float | Lacking | None:
    """A batch that gives no limit may be the worst one, so the others cannot stand for it."""
    if lacking := next((each for each in limits if isinstance(each, Lacking)), None):
        return lacking if len(set(limits)) == 1 else Lacking(f"{lacking.needs}, in every batch")
    return max((each for each in limits if not isinstance(each, Lacking)), default=None)
