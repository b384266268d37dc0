"""Where each peak starts and ends, on the sum of its ions."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from confirm_app.engine.peaks.combining import Combined
from confirm_app.engine.peaks.flanks import measure_flanks
from confirm_app.engine.peaks.rows import Indices, smooth_lightly
from confirm_app.engine.traces import Array

RIDER_HEIGHT = 0.1  # a peak this much lower, or
RIDER_WIDTH = 0.25  # this much narrower, than the one it touches is skimmed off it,
RIDER_SLOPE = 0.5  # if its ends differ by this share of its height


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
    lopsided: bool  # it starts and ends at quite different levels


def outline(combined: Combined, apexes: dict[int, list[int]]) -> dict[int, list[Outline]]:
    """The peaks of each row, in order of time."""
    signal = smooth_lightly(combined.summed)
    places = []
    for row, own in apexes.items():
        valleys = [left + int(signal[row, left:right].argmin()) for left, right in pairwise(own)]
        limits = pairwise([0, *valleys, int(combined.count[row]) - 1])
        places += [(row, apex, *limit) for apex, limit in zip(own, limits, strict=True)]
    rows, apex, low, high = np.array(places).T
    flanks = measure_flanks(combined, signal, rows, apex, apex - low, high - apex)
    lopsided = flanks.offset > RIDER_SLOPE * flanks.prominence
    figures = (apex, apex - flanks.before, apex + flanks.after, low, flanks.width, flanks.prominence, lopsided)
    shapes = map(_Shape._make, zip(*(figure.tolist() for figure in figures), strict=True))
    return {row: _joined([next(shapes) for _ in own], combined.rt_min[row], signal[row]) for row, own in apexes.items()}


def _joined(shapes: list[_Shape], rt_min: Array, signal: Array) -> list[Outline]:
    outlines = [Outline(shape.apex, rt_min.item(shape.first), rt_min.item(shape.last)) for shape in shapes]
    for position, (left, right) in enumerate(pairwise(shapes)):
        if right.first - left.last > max(2, min(left.width, right.width) // 2):
            continue
        valley_min = rt_min.item(right.valley)
        earlier = outlines[position]._replace(end_min=valley_min)
        later = outlines[position + 1]._replace(start_min=valley_min, joined=True)
        if _rides(left, right):
            start = _tangent(signal, right.valley, np.arange(left.first, left.apex))
            earlier = earlier._replace(
                rider=True, start_min=earlier.start_min if earlier.joined else rt_min.item(start)
            )
        if _rides(right, left):
            end = _tangent(signal, right.valley, np.arange(right.last, right.apex, -1))
            later = later._replace(rider=True, end_min=rt_min.item(end))
        outlines[position : position + 2] = earlier, later
    return outlines


def _tangent(signal: Array, valley: int, flank: Indices) -> int:
    """Where a line from the valley touches the far flank. Beyond it, a baseline would pass above a curved tail."""
    return flank.item(((signal[flank] - signal[valley]) / np.abs(flank - valley)).argmin())


def _rides(peak: _Shape, other: _Shape) -> bool:
    minor = peak.prominence < RIDER_HEIGHT * other.prominence or peak.width < RIDER_WIDTH * other.width
    return minor and peak.lopsided
