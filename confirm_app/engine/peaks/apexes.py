"""Which maxima of the combined signal are peaks of their own, and which only roughen another's top or tail.

A maximum is judged by its prominence: how far the signal must fall before it can reach a higher one. Arrays of two axes
are analytes x scans; those of one axis have a value for each maximum. Heights are those of `Combined.joint`.
"""

from collections import defaultdict

import numpy as np
from msgspec import Struct

from confirm_app.engine.peaks.combining import NOTICEABLE, Combined
from confirm_app.engine.peaks.rows import Indices, columns, cut, scatter, smooth_lightly
from confirm_app.engine.traces import Array

# A maximum stands alone if the valley beside it is this deep (a share of its height) and it rises this many times the
# local scatter above that valley. The shallower the valley, the surer it must be.
SEPARATIONS = ((0.5, 3.5), (0.25, 5.0), (0.1, 10.0), (0.0, 20.0))
# Two real peaks lie half their joint width apart or more; the ripples that an unsteady source leaves on one lie closer.
LEAST_SPACING = 0.35
NOTCH = 4  # a valley between real peaks is about as wide as they are; a gap in the spray is this many times narrower
ISOLATED_DEPTH = 0.95  # of its height: the signal comes down to the baseline on both sides
ISOLATED_HEIGHT = 15  # standard deviations of the noise
_NARROW_POINTS = 4  # scans; a maximum this narrow gains nothing from averaging, and a dip may be a dropout
_SCATTER_REACH_POINTS = 10  # on each side: enough scans for a scatter, and still on the peak


class _Maximum(Struct, gc=False):
    position: int
    height: float
    base: float
    depth: float
    scatter: float


def find_apexes(combined: Combined) -> dict[int, list[int]]:
    """Their columns, by row of the combined signal."""
    signal = smooth_lightly(combined.joint, combined.count)
    width = signal.shape[1]
    marks = np.zeros(signal.shape, dtype=bool)
    marks[:, 1:-1] = (signal[:, 1:-1] > signal[:, :-2]) & (signal[:, 1:-1] >= signal[:, 2:])
    marks &= (combined.strongest > NOTICEABLE) & (columns(signal) < combined.count[:, None] - 1)
    marks[:, 0] = True
    places = np.flatnonzero(marks)
    rows, positions = np.divmod(places, width)
    is_maximum = positions > 0
    if not is_maximum.any():
        return {}
    # Each row starts with a wall, so that all rows can be walked as one.
    heights = np.where(is_maximum, signal.take(places), np.inf)
    bases = _bases(heights.tolist(), np.minimum.reduceat(signal.ravel(), places).tolist())
    rows, positions, heights, bases = rows[is_maximum], positions[is_maximum], heights[is_maximum], bases[is_maximum]
    scatters = _scatter_near(combined, rows, positions)
    depths, rises = 1 - (bases / heights) ** 2, heights - bases  # the signal is a sum of square roots
    needed = scatters * np.select([depths >= least for least, _ in SEPARATIONS], [times for _, times in SEPARATIONS])
    # With few scans across it, a peak's own curvature passes for scatter. Such a peak is known by its size.
    alone = (rises > needed) | ((depths > ISOLATED_DEPTH) & (combined.strongest[rows, positions] > ISOLATED_HEIGHT))
    for i in np.flatnonzero(~alone & (2 * rises > needed)).tolist():  # scatter averages out over a broad maximum
        first, last = _span_above(signal[rows[i], : combined.count[rows[i]]], positions[i], bases[i] + rises[i] / 2)
        alone[i] = rises[i] * ((last - first + 1) / _NARROW_POINTS) ** 0.5 > needed[i]
    by_row: dict[int, list[_Maximum]] = defaultdict(list)
    figures = (values[alone].tolist() for values in (positions, heights, bases, depths, scatters))
    for row, maximum in zip(rows[alone].tolist(), map(_Maximum, *figures), strict=True):
        by_row[row].append(maximum)
    return {
        row: [own[0].position] if len(own) == 1 else _without_ripples(own, signal[row, : combined.count[row]])
        for row, own in by_row.items()
    }


def _without_ripples(maxima: list[_Maximum], signal: Array) -> list[int]:
    return [maximum.position for maximum in maxima if not _is_ripple(maximum, maxima, signal)]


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


def _bases(heights: list[float], valleys: list[float]) -> Array:
    """For each maximum, the level to which one must descend to reach a higher one. A valley follows each."""
    before = _lowest_since_higher(heights, [np.inf, *valleys], ties=True)
    after = _lowest_since_higher(heights[::-1], valleys[::-1], ties=False)
    return np.maximum(before, after[::-1])


def _lowest_since_higher(heights: list[float], valleys: list[float], *, ties: bool) -> list[float]:
    unbeaten: list[tuple[float, float]] = []
    lowest = []
    for height, valley in zip(heights, valleys, strict=False):
        while unbeaten and (unbeaten[-1][0] < height if ties else unbeaten[-1][0] <= height):
            if (passed := unbeaten.pop()[1]) < valley:
                valley = passed
        unbeaten.append((height, valley))
        lowest.append(valley)
    return lowest


def _scatter_near(combined: Combined, rows: Indices, positions: Indices) -> Array:
    first = np.maximum(positions - _SCATTER_REACH_POINTS, 0)
    last = np.minimum(positions + _SCATTER_REACH_POINTS, combined.count[rows] - 1)
    around = cut(combined.joint, rows, first, last)
    return scatter(around, columns(around) <= (last - first - 2)[:, None])
