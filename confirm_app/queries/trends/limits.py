"""Points against the limits that supervisors have fixed."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from confirm_app.engine.trending.westgard import LOOKS_BACK, ControlSeries, Score, broken_rules
from confirm_app.models import TrendLimits
from confirm_app.queries.trends.controls import Control, ControlKind, batches_of
from confirm_app.queries.trends.points import History, TrendPoint

LimitsByKind = Mapping[ControlKind, Sequence[TrendLimits]]  # of one measure; each list in the order of time


class Violation(NamedTuple):
    analyte: str
    measure: str
    point: TrendPoint
    rules: list[str]
    kind: ControlKind  # of a chart that shows it


def kind_under(limits: TrendLimits) -> ControlKind:
    return ControlKind(limits.role, limits.level, limits.instrument)


def limits_of(method_id: int, **filters: str) -> dict[tuple[str, str], LimitsByKind]:
    """By analyte and measure."""
    found: dict[tuple[str, str], dict[ControlKind, list[TrendLimits]]] = defaultdict(dict)
    for each in TrendLimits.objects.filter(method=method_id, ended=False, **filters).order_by("since", "pk"):
        found[each.analyte, each.measure].setdefault(kind_under(each), []).append(each)
    return dict(found)


def scored(points: Iterable[TrendPoint], mean: float, sd: float, rules: Collection[str]) -> ControlSeries:
    counted = (point for point in points if not point.exclusion)
    return ControlSeries([Score(p.result, p.control.batch, (p.value - mean) / sd) for p in counted], rules)


def violated_rules(points: Sequence[TrendPoint], limits: LimitsByKind) -> dict[int, list[str]]:
    """By result. Points from before the first limits are not judged, and a row of points ends where limits change."""
    series = []
    for kind, in_turn in limits.items():
        starts, under = [each.since for each in in_turn], defaultdict(list)
        for point in points:
            if kind.holds(point.control):
                under[bisect_right(starts, point.control.at)].append(point)
        series += [scored(under[turn], each.mean, each.sd, each.rules) for turn, each in enumerate(in_turn, 1)]
    return broken_rules(series)


def violations_in(
    controls: Sequence[Control], limits: Mapping[tuple[str, str], LimitsByKind], batch_ids: Collection[int]
) -> Iterator[Violation]:
    """Those of these batches. Earlier batches are read only as far back as the rules need."""
    places = [place for place, control in enumerate(controls) if control.batch in batch_ids]
    if not places or not limits:
        return
    controls, first = controls[: places[-1] + 1], controls[places[0]]
    earlier = set(batches_of(controls[: places[0]])[-LOOKS_BACK:])
    start = next(place for place, control in enumerate(controls) if control.batch in earlier or place == places[0])
    recent = History(controls[start:], {analyte for analyte, _ in limits})
    whole: dict[str, History] = {}
    for (analyte, measure), by_kind in sorted(limits.items(), key=lambda item: item[0]):
        points = recent.points(analyte, measure)
        if start and _begin_too_late(points, by_kind, controls[start - 1], first):
            whole = whole if analyte in whole else {analyte: History(controls, [analyte])}
            points = whole[analyte].points(analyte, measure)
        broken = violated_rules(points, by_kind)
        for point in points:
            if point.result in broken and point.control.batch in batch_ids:
                kind = next(kind for kind in by_kind if kind.holds(point.control))
                yield Violation(analyte, measure, point, broken[point.result], kind)


def _begin_too_late(points: Sequence[TrendPoint], limits: LimitsByKind, unread: Control, first: Control) -> bool:
    before = [point.control for point in points if point.control[:3] < first[:3] and not point.exclusion]
    return any(
        turns[0].since <= unread.at and sum(map(kind.holds, before)) < LOOKS_BACK for kind, turns in limits.items()
    )
