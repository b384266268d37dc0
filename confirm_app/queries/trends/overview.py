"""Which of a method's analytes drift, or break fixed limits, in its latest batches."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from confirm_app.engine.trending.drift import FEWEST_BATCHES, MOST_BATCHES, Drift, batch_scores, drift_of
from confirm_app.models import Method
from confirm_app.queries.trends.controls import Control, ControlKind, batches_of, controls_of
from confirm_app.queries.trends.limits import Violation, limits_of, violations_in
from confirm_app.queries.trends.points import History

_HOLDING_THE_ANALYTE = ("reference", "positive_control")


class Drifting(NamedTuple):
    measure: str
    how: Drift
    kind: ControlKind  # the level that has most points, as an example
    first: float  # its mean in the first and in the last batch
    last: float


class AnalyteTrends(NamedTuple):
    name: str
    batches: int
    is_tested: bool  # some measure has enough batches
    drifting: list[Drifting]
    violations: list[Violation]
    fixed: int  # charts with limits


def overview_of(method: Method) -> tuple[list[AnalyteTrends], list[Control]]:
    """A line for each analyte of the latest version, the troubled first, and the controls that were looked at."""
    controls, limits = controls_of(method.pk), limits_of(method.pk)
    latest = set(batches_of(controls)[-MOST_BATCHES:])
    violations, fixed = defaultdict(list), Counter[str]()
    for violation in violations_in(controls, limits, latest):
        violations[violation.analyte].append(violation)
    for (analyte, _), by_kind in limits.items():
        fixed[analyte] += len(by_kind)
    instruments = sorted({control.instrument for control in controls if control.batch in latest})
    searches = [_DriftSearch([each for each in controls if each.instrument == name]) for name in instruments]
    lines = []
    for name in (analyte.name for analyte in method.latest.definition.analytes):
        tests = [test for search in searches for test in search.tests(name)]
        batches = {search.controls[place].batch for search in searches for place in search.history.places(name)}
        drifting = [test for test in tests if test]
        lines.append(AnalyteTrends(name, len(batches), bool(tests), drifting, violations[name], fixed[name]))
    lines.sort(key=lambda line: (not line.violations, not line.drifting))
    return lines, sorted(control for search in searches for control in search.controls)


class _DriftSearch:
    """In the latest batches of one instrument."""

    def __init__(self, controls: Sequence[Control]) -> None:
        batches = {pk: turn for turn, pk in enumerate(batches_of(controls)[-MOST_BATCHES:])}
        self.controls = [each for each in controls if each.batch in batches and each.role in _HOLDING_THE_ANALYTE]
        self.history = History(self.controls)
        kinds = [ControlKind(each.role, each.level, each.instrument) for each in self.controls]
        self._kinds = sorted(set(kinds))
        self._levels = np.array([self._kinds.index(kind) for kind in kinds], dtype=np.intp)
        self._batches = np.array([batches[each.batch] for each in self.controls], dtype=np.intp)

    def tests(self, analyte: str) -> Iterator[Drifting | None]:
        """One for each measure that has enough batches."""
        for measure in self.history.measures(analyte):
            if len(counted := self.history.counted(analyte, measure)) < FEWEST_BATCHES:
                continue
            places, values = map(np.array, zip(*counted, strict=True))
            levels, batches = self._levels[places], self._batches[places]
            if len(scores := batch_scores(values, levels, batches)) < FEWEST_BATCHES:
                continue
            if (how := drift_of(scores)) is None:
                yield None
                continue
            level = int(np.bincount(levels).argmax())
            values, batches = values[levels == level], batches[levels == level]
            first, last = (float(values[batches == end].mean()) for end in (batches.min(), batches.max()))
            yield Drifting(measure, how, self._kinds[level], first, last)
