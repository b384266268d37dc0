"""How ratios and times scatter about their references', beside the windows in which they were judged."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from confirm_app.engine.checks.ions import label
from confirm_app.engine.checks.limits import within
from confirm_app.engine.method import Record
from confirm_app.engine.performance.lacking import Lacking
from confirm_app.engine.table import Judgement

FEWEST_VALUES = 5
SAFE_MARGIN = 3  # in standard deviations
_TIMES = ("retention_time", "relative_retention_time", "retention_index")
_ROUNDING = 1e-9


class Deviation(NamedTuple):
    """One value and the ends of its window, each less the reference's value."""

    kind: str
    ion: str  # empty for a time
    value: float
    low: float
    high: float
    is_outside: bool

    @property
    def place(self) -> float:
        """-1 and 1 are the window's ends."""
        return self.value / ((self.high if self.value > 0 else -self.low) or self.high - self.low)


class Spread(Record, frozen=True):
    mean: float
    sd: float
    margin: float | None  # SDs from the mean to the nearer end, where it is least; None: all values are the same
    margin_level: str  # empty: all levels together


class Scatter(Record, frozen=True):
    kind: str
    ion: str
    window: tuple[float, float]  # the narrowest
    places: list[float]
    outside: dict[str, int]  # by level
    spread: Spread | Lacking

    @property
    def is_tight(self) -> bool:
        margin = self.spread.margin if isinstance(self.spread, Spread) else None
        return bool(self.outside) or (margin is not None and margin < SAFE_MARGIN)


def deviations(judgement: Judgement) -> Iterator[Deviation]:
    """Each ion ratio, and each kind of time once: the base ion's."""
    met: Counter[tuple[str, str]] = Counter()
    for check in sorted(judgement.checks, key=lambda check: check.ion != judgement.base_ion):
        value, low, high, centre = check.value, check.low, check.high, check.reference
        if value is None or low is None or high is None or centre is None or low >= high:
            continue
        if check.kind == "ion_ratio" and check.mz is not None and not value == centre == 100:
            ion = label(round(check.mz, 4), check.precursor_mz)
        elif check.kind in _TIMES and not met[check.kind, ""]:
            ion = ""
        else:
            continue
        met[check.kind, ion] += 1
        ion += f" ({again})" if (again := met[check.kind, ion]) > 1 else ""  # as at another collision energy
        is_outside = check.status == "fail" or not within(value, low, high)
        yield Deviation(check.kind, ion, value - centre, low - centre, high - centre, is_outside)


def scatters(found: Sequence[tuple[str, Deviation]]) -> list[Scatter]:
    """Each deviation comes with the name of its level."""
    groups = defaultdict(list)
    for level, each in found:
        groups[each.kind, each.ion].append((level, each))
    return [_scatter(groups[key]) for key in sorted(groups, key=lambda key: key[0] != "ion_ratio")]


def _scatter(found: Sequence[tuple[str, Deviation]]) -> Scatter:
    values, by_level = [each for _, each in found], defaultdict(list)
    for level, each in found:
        by_level[level].append(each.place)
    places = [each.place for each in values]
    spread: Spread | Lacking = Lacking(f"{FEWEST_VALUES} positive controls with a peak")
    if len(values) >= FEWEST_VALUES:
        # A high level's small scatter must not hide a low level's.
        margins = [(m, level) for level, own in [("", places), *by_level.items()] if (m := _margin(own)) is not None]
        margin, level = min(margins) if margins else (None, "")
        spread = Spread(fmean(each.value for each in values), stdev(each.value for each in values), margin, level)
    narrowest = min(values, key=lambda each: each.high - each.low)
    outside = dict(Counter(level for level, each in found if each.is_outside))
    return Scatter(narrowest.kind, narrowest.ion, (narrowest.low, narrowest.high), places, outside, spread)


def _margin(places: Sequence[float]) -> float | None:
    if len(places) < FEWEST_VALUES or (sd := stdev(places)) < _ROUNDING:
        return None
    return (1 - abs(fmean(places))) / sd
