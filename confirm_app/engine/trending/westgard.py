"""Westgard's control rules, on values that are given as distances from the mean in standard deviations."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

RULES = {
    "1-3s": "one point beyond 3 SD",
    "2-2s": "two points beyond 2 SD on the same side",
    "R-4s": "two points of one batch beyond 2 SD on opposite sides",
    "4-1s": "four points in a row beyond 1 SD on the same side",
    "10x": "ten points in a row on the same side of the mean",
}
_IN_A_ROW = {"1-3s": (1, 3), "2-2s": (2, 2), "4-1s": (4, 1), "10x": (10, 0)}  # so many points, beyond so many SD
LOOKS_BACK = max(count for count, _ in _IN_A_ROW.values()) - 1


class Score(NamedTuple):
    point: int
    run: int
    z: float


class ControlSeries(NamedTuple):
    """The points that one mean and SD apply to, in the order of time."""

    scores: Sequence[Score]
    rules: Collection[str]


def broken_rules(every: Iterable[ControlSeries]) -> dict[int, list[str]]:
    """By point. The series are the levels of one measure. A row of points breaks its rule at its last point."""
    broken: dict[int, set[str]] = defaultdict(set)
    beyond_two: dict[int, list[tuple[Score, ControlSeries]]] = defaultdict(list)
    for series in every:
        for rule in _IN_A_ROW.keys() & set(series.rules):
            for point in _ends_of_rows(series.scores, *_IN_A_ROW[rule]):
                broken[point].add(rule)
        for score in series.scores:
            if abs(score.z) > 2:
                beyond_two[score.run].append((score, series))
    for of_a_run in beyond_two.values():
        for score, series in of_a_run:
            for other, its_series in of_a_run:
                rule = "R-4s" if score.z * other.z < 0 else "2-2s" if its_series is not series else ""
                if other.point != score.point and rule in series.rules:
                    broken[score.point].add(rule)
    return {point: [rule for rule in RULES if rule in rules] for point, rules in broken.items()}


def _ends_of_rows(scores: Sequence[Score], count: int, limit: float) -> Iterable[int]:
    above = below = 0
    for point, _, z in scores:
        above, below = above + 1 if z > limit else 0, below + 1 if z < -limit else 0
        if above >= count or below >= count:
            yield point
