"""Which maxima of the combined signal are peaks of their own, and which only roughen another's top or tail."""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.peaks.combining import NOTICEABLE, Combined
from confirm_app.engine.peaks.rows import SCATTER_GAIN, columns, smooth_lightly
from confirm_app.engine.traces import Array

# A maximum stands alone if the valley beside it is this deep (a share of its height) and it rises this many times the
# local scatter above that valley. The shallower the valley, the surer it must be.
SEPARATIONS = ((0.5, 3.5), (0.25, 5.0), (0.1, 10.0), (0.0, 20.0))
# Two real peaks lie half their joint width apart or more; the ripples that an unsteady source leaves on one lie closer.
LEAST_SPACING = 0.35
NOTCH = 4  # a valley between real peaks is about as wide as they are; a gap in the spray is this many times narrower
_NARROW_POINTS = 4
_SCATTER_REACH_POINTS = 8


class _Maximum(NamedTuple):
    position: int
    height: float
    base: float
    scatter: float

    @property
    def depth(self) -> float:
        return 1 - (self.base / self.height) ** 2  # the signal is a sum of square roots


def find_apexes(combined: Combined) -> dict[int, list[int]]:
    """Their columns, by row of the combined signal."""
    signal = smooth_lightly(combined.joint)
    width = signal.shape[1]
    marks = np.zeros(signal.shape, dtype=bool)
    marks[:, 1:-1] = (signal[:, 1:-1] > signal[:, :-2]) & (signal[:, 1:-1] >= signal[:, 2:])
    marks &= (combined.strongest > NOTICEABLE) & (columns(signal) < combined.count[:, None] - 1)
    marks[:, 0] = True
    places = np.flatnonzero(marks)
    heights, valleys = signal.take(places).tolist(), np.minimum.reduceat(signal.ravel(), places).tolist()
    starts, positions = [*np.flatnonzero(places % width == 0).tolist(), len(places)], (places % width).tolist()
    scatter = _running_scatter(combined.joint)
    found = {}
    for row, count in enumerate(combined.count.tolist()):
        first, end = starts[row] + 1, starts[row + 1]
        if first == end:
            continue
        bases = _bases(heights[first:end], valleys[first - 1 : end])
        maxima = [
            _Maximum(position, height, base, _scatter_near(scatter[row], position, count))
            for position, height, base in zip(positions[first:end], heights[first:end], bases, strict=True)
        ]
        own = signal[row, :count]
        alone = [maximum for maximum in maxima if _stands_alone(maximum, own)]
        if alone:
            found[row] = [maximum.position for maximum in alone if not _is_ripple(maximum, alone, own)]
    return found


def _stands_alone(maximum: _Maximum, signal: Array) -> bool:
    depth, rise = maximum.depth, maximum.height - maximum.base
    needed = maximum.scatter * next(times for least, times in SEPARATIONS if depth >= least)
    if rise > needed or 2 * rise <= needed:
        return rise > needed
    # Scatter averages out over a broad maximum.
    first, last = _span_above(signal, maximum.position, maximum.base + rise / 2)
    return bool(rise * ((last - first + 1) / _NARROW_POINTS) ** 0.5 > needed)


def _is_ripple(maximum: _Maximum, maxima: list[_Maximum], signal: Array) -> bool:
    higher = [other.position for other in maxima if other.height > maximum.height]
    if not higher or maximum.height - maximum.base > SEPARATIONS[-1][1] * maximum.scatter:
        return False
    nearest = min(higher, key=lambda position: abs(position - maximum.position))
    left, right = sorted((maximum.position, nearest))
    if _is_notch(signal, left, right, (maximum.height + maximum.base) / 2):
        return True
    first, last = _span_above(signal, maximum.position, maximum.height * 0.5**0.5)
    close = first <= nearest <= last and abs(nearest - maximum.position) < LEAST_SPACING * (last - first + 1)
    return close and maximum.depth < SEPARATIONS[0][0]


def _is_notch(signal: Array, left: int, right: int, level: float) -> bool:
    """Whether the dip below the level is brief, and far narrower than the signal above it on either side."""
    valley = left + int(signal[left:right].argmin())
    first, last = _span_above(-signal, valley, -level)
    if last - first + 1 > _NARROW_POINTS:
        return False
    reach = NOTCH * (last - first + 1)
    before, after = signal[max(first - reach, 0) : first], signal[last + 1 : last + 1 + reach]
    return bool(min(before.sum(), after.sum()) > reach * (level + signal[valley]) / 2)


def _span_above(signal: Array, position: int, level: float) -> tuple[int, int]:
    below = np.flatnonzero(signal < level)
    after = below.searchsorted(position)
    return below.item(after - 1) + 1 if after else 0, below.item(after) - 1 if after < len(below) else len(signal) - 1


def _bases(heights: list[float], valleys: list[float]) -> list[float]:
    """For each maximum, the level to which one must descend to reach a higher one or an end of the trace."""
    if len(heights) == 1:
        return [max(valleys)]
    before = _lowest_since_higher(heights, valleys, ties=True)
    after = _lowest_since_higher(heights[::-1], valleys[::-1], ties=False)
    return list(map(max, before, reversed(after)))


def _lowest_since_higher(heights: list[float], valleys: list[float], *, ties: bool) -> list[float]:
    unbeaten: list[tuple[float, float]] = []
    lowest = []
    for height, valley in zip(heights, valleys, strict=False):
        while unbeaten and (unbeaten[-1][0] < height or (unbeaten[-1][0] == height and not ties)):
            valley = min(valley, unbeaten.pop()[1])
        unbeaten.append((height, valley))
        lowest.append(valley)
    return lowest


def _running_scatter(signal: Array) -> Array:
    """Running sums of fourth differences, which a smooth peak hardly affects, scaled to standard deviations."""
    sums = np.zeros(signal.shape)
    if signal.shape[1] > 4:
        sums[:, 4:] = np.abs(np.diff(signal, 4, axis=1)).cumsum(axis=1) / SCATTER_GAIN
    return sums


def _scatter_near(sums: Array, position: int, count: int) -> float:
    first, last = max(position + 1 - _SCATTER_REACH_POINTS, 3), min(position + 2 + _SCATTER_REACH_POINTS, count - 1)
    return (sums.item(last) - sums.item(first)) / (last - first) if last > first else 0.0
