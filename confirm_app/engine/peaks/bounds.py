"""Where each peak starts and ends, on the sum of its ions.

Each flank is followed down to its foot. Peaks whose feet meet are split at their valley by a vertical drop, unless one
is a small rider on the other. `signal` is analytes x scans; other arrays have a value for each peak, in scans.
"""

from itertools import accumulate, chain, pairwise
from typing import NamedTuple

import numpy as np

from confirm_app.engine.peaks.combining import Combined
from confirm_app.engine.peaks.flanks import measure_flanks
from confirm_app.engine.peaks.rows import Indices, cut, ratio, smooth_lightly
from confirm_app.engine.traces import Array

RIDER_HEIGHT = 0.1  # a peak this much lower, or
RIDER_WIDTH = 0.25  # this much narrower, than the one it touches is skimmed off it,
RIDER_SLOPE = 0.5  # if its ends differ by this share of its height.
# A front rises steeply and puts little under a peak before it, so there a drop stays better for longer.
RIDER_SLOPE_ON_FRONT = 2.0


class Outline(NamedTuple):
    apex: int  # column of the combined signal
    start_min: float
    end_min: float
    joined: bool = False  # to the peak before it, at their valley
    rider: bool = False  # has a baseline of its own, on the flank of its neighbour


class _Shape(NamedTuple):
    apex: int
    first: int
    last: int
    valley: int  # before the apex
    width: int
    prominence: float
    lopsided: float  # the difference between the levels at its ends, over its prominence


def outline(combined: Combined, apexes: dict[int, list[int]]) -> dict[int, list[Outline]]:
    """The peaks of each row, in order of time."""
    signal = smooth_lightly(combined.summed, combined.count)
    rows = np.repeat(list(apexes), list(map(len, apexes.values())))
    apex = np.array(list(chain.from_iterable(apexes.values())))
    low, high = np.zeros_like(apex), combined.count[rows] - 1
    following = np.flatnonzero(rows[1:] == rows[:-1]) + 1  # peaks with another before them
    if len(following):
        left = apex[following - 1]
        low[following] = high[following - 1] = left + cut(signal, rows[following], left, apex[following] - 1).argmin(1)
    flanks = measure_flanks(combined, signal, rows, apex, apex - low, high - apex)
    first, last = apex - flanks.before, apex + flanks.after
    times_min = (combined.rt_min[rows, column].tolist() for column in (first, last))
    outlines = list(map(Outline, apex.tolist(), *times_min))

    gap = first[following] - last[following - 1]
    touching = gap <= np.maximum(2, np.minimum(flanks.width[following], flanks.width[following - 1]) // 2)
    lopsided = ratio(flanks.offset, flanks.prominence)
    figures = (apex, first, last, low, flanks.width, flanks.prominence, lopsided)
    for later in following[touching].tolist():
        pair, row = slice(later - 1, later + 1), rows[later]
        shapes = map(_Shape._make, zip(*(figure[pair].tolist() for figure in figures), strict=True))
        outlines[pair] = _joined(outlines[pair], list(shapes), combined.rt_min[row], signal[row])
    ends = accumulate(map(len, apexes.values()), initial=0)
    return {row: outlines[start:end] for row, (start, end) in zip(apexes, pairwise(ends), strict=True)}


def _joined(outlines: list[Outline], shapes: list[_Shape], rt_min: Array, signal: Array) -> tuple[Outline, Outline]:
    """Two peaks that touch."""
    left, right = shapes
    valley_min = rt_min.item(right.valley)
    earlier = outlines[0]._replace(end_min=valley_min)
    later = outlines[1]._replace(start_min=valley_min, joined=True)
    if _rides(left, right):
        start = _tangent(signal, right.valley, np.arange(left.first, left.apex))
        earlier = earlier._replace(rider=True, start_min=earlier.start_min if earlier.joined else rt_min.item(start))
    if _rides(right, left):
        end = _tangent(signal, right.valley, np.arange(right.last, right.apex, -1))
        later = later._replace(rider=True, end_min=rt_min.item(end))
    return earlier, later


def _tangent(signal: Array, valley: int, flank: Indices) -> int:
    """Where a line from the valley touches the far flank. Beyond it, a baseline would pass above a curved tail."""
    return flank.item(((signal[flank] - signal[valley]) / np.abs(flank - valley)).argmin())


def _rides(peak: _Shape, other: _Shape) -> bool:
    if peak.width < RIDER_WIDTH * other.width:
        return peak.lopsided > RIDER_SLOPE
    least = RIDER_SLOPE_ON_FRONT if peak.apex < other.apex else RIDER_SLOPE
    return peak.prominence < RIDER_HEIGHT * other.prominence and peak.lopsided > least
