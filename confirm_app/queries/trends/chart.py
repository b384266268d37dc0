"""One Levey-Jennings chart: a measure of an analyte in the chosen controls."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from statistics import fmean, stdev
from typing import NamedTuple

from django.utils import timezone

from confirm_app.engine.method import Analyte
from confirm_app.engine.trending.measures import SLOPE, TITLES, Measuring, kind_of, unit_of
from confirm_app.engine.trending.westgard import broken_rules
from confirm_app.errors import Refused
from confirm_app.models import Method, TrendLimits
from confirm_app.queries.trends.controls import Control, ControlKind, controls_of
from confirm_app.queries.trends.limits import LimitsByKind, limits_of, scored, violated_rules
from confirm_app.queries.trends.points import History, TrendPoint


class TrendChoice(NamedTuple):
    analyte: str
    measure: str = "rt_min"
    role: str = ""
    level: str = ""
    instrument: str = ""
    lot: str = ""
    since: date | None = None  # both days count
    until: date | None = None

    @property
    def kind(self) -> ControlKind:
        role, level = ("", "") if self.measure == SLOPE else (self.role, self.level)
        return ControlKind(role, level, self.instrument)

    def takes(self, control: Control) -> bool:
        if not self.kind.holds(control) or self.lot not in ("", control.lot):
            return False
        day = timezone.localdate(control.at) if self.since or self.until else date.min
        return (self.since or date.min) <= day <= (self.until or date.max)


@dataclass(frozen=True)
class TrendChart:
    choice: TrendChoice
    unit: str
    points: list[TrendPoint]
    mean: float | None
    sd: float | None
    fixed: Sequence[TrendLimits]  # in the order of time; the last gives `mean` and `sd`. Empty: they follow the points
    violations: dict[int, list[str]]  # of fixed limits, by result
    without_value: int  # chosen controls in which nothing was measured
    measures: list[str]
    controls: Sequence[Control]  # all in which the analyte was looked for
    limits: LimitsByKind  # all of this measure

    def limits_at(self, at: datetime) -> tuple[float | None, float | None]:
        """The mean and SD that a point is drawn against. Before the first fixed ones there are none."""
        if not self.fixed:
            return self.mean, self.sd
        return next(((each.mean, each.sd) for each in reversed(self.fixed) if each.since <= at), (None, None))

    def trying(self, rules: Collection[str]) -> dict[int, list[str]]:
        """What these rules find while mean and SD follow the points."""
        if self.fixed or self.mean is None or not self.sd:
            return {}
        return broken_rules([scored(self.points, self.mean, self.sd, rules)])


def mean_and_sd(points: Sequence[TrendPoint]) -> tuple[float | None, float | None]:
    """Of those that are not excluded, with the sample standard deviation."""
    values = [point.value for point in points if not point.exclusion]
    return fmean(values) if values else None, stdev(values) if len(values) > 1 else None


def chart_of(method: Method, choice: TrendChoice, *, lenient: bool = False) -> TrendChart:
    """`lenient` takes one of this analyte's ratios or masses in place of another analyte's."""
    analyte, of_ions = _defined(method, choice.analyte)
    history = History(controls_of(method.pk), [choice.analyte])
    measures = history.measures(choice.analyte)
    known = [*measures, *of_ions]
    measure = kind_of(choice.measure) if lenient and choice.measure not in known else choice.measure
    choice = choice._replace(measure=_known(measure, known))
    every = history.points(choice.analyte, choice.measure)
    points = [point for point in every if choice.takes(point.control)]
    limits = limits_of(method.pk, analyte=choice.analyte).get((choice.analyte, choice.measure), {})
    fixed = _covering(points, limits)
    mean, sd = (fixed[-1].mean, fixed[-1].sd) if fixed else mean_and_sd(points)
    controls = [history.controls[place] for place in history.places(choice.analyte)]
    chosen = [control for control in controls if choice.takes(control)]
    expected = len({control.batch for control in chosen} if choice.measure == SLOPE else chosen)
    unit, violations = unit_of(choice.measure, analyte), violated_rules(every, limits)
    return TrendChart(
        choice, unit, points, mean, sd, fixed, violations, expected - len(points), measures, controls, limits
    )


def _defined(method: Method, name: str) -> tuple[Analyte, list[str]]:
    """As in the latest version that has it, with the measures of its ions."""
    for version in method.versions.order_by("-number").iterator(1):
        if found := next((analyte for analyte in version.definition.analytes if analyte.name == name), None):
            return found, Measuring(version.definition, found, None).names_of_ions
    raise Refused(f"No version of {method} has an analyte called “{name}”.", "analyte")


def _known(measure: str, measures: Sequence[str]) -> str:
    """`ion_ratio` alone stands for the first ratio."""
    if measure == "ion_ratio":
        return next((name for name in measures if kind_of(name) == measure), measure)
    if measure in measures or measure in TITLES:
        return measure
    known = ", ".join(dict.fromkeys([*TITLES, *measures]))
    raise Refused(f"This analyte has no measure called “{measure}”. Choose from {known}.", "measure")


def _covering(points: Sequence[TrendPoint], limits: LimitsByKind) -> list[TrendLimits]:
    """The narrowest limits that are meant for every point."""
    for kind in sorted(limits, key=lambda kind: kind.count("")):
        begun = [each for each in limits[kind] if points and each.since <= points[-1].control.at]
        if begun and all(kind.holds(point.control) for point in points):
            return begun
    return []
