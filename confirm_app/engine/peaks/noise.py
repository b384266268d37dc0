"""The noise beside each peak, on the raw points.

A line is fitted through each stretch and taken off. Arrays have one value for each ion at each region, in intensities.
"""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.peaks.rows import Indices, Mask, at, columns, quantiles, ratio
from confirm_app.engine.peaks.sites import NOISE_POINTS
from confirm_app.engine.peaks.stack import Stack
from confirm_app.engine.traces import Array

FEWEST_NOISE_POINTS = 5  # a fitted line takes up two, and fewer than three left have no spread to speak of
DISTURBED = 3  # a stretch this many times noisier than the other holds a step or an unlisted peak
QUIET_FOOT = 0.01  # of a trace's range; if its three lowest levels lie this close, its noise is no larger
RMS_IN_PEAK_TO_PEAK = 4.0  # for normal noise over some 30 points


class Noise(NamedTuple):
    peak_to_peak: Array
    rms: Array
    start_min: Array
    end_min: Array
    points: Indices
    sparse: Mask  # mostly zeros: what is below the instrument's threshold was not recorded


def measure_noise(stack: Stack, rows: Indices, before_min: Array, after_min: Array) -> Noise:
    """Before the peak, where no tail disturbs, unless the stretch after it is longer or this one is disturbed."""
    both = _stretches(stack, np.tile(rows, 2), np.concatenate([before_min, after_min]))
    peaks = len(rows)
    size = np.minimum(both.points, NOISE_POINTS)
    spread = both.peak_to_peak
    comparable = 2 * size[peaks:] >= np.maximum(size[:peaks], 2 * FEWEST_NOISE_POINTS)
    later = (2 * size[:peaks] < size[peaks:]) | (size[:peaks] < FEWEST_NOISE_POINTS)
    later |= comparable & (spread[:peaks] > DISTURBED * spread[peaks:]) & (spread[peaks:] > 0)
    # A longer stretch spans more of the same noise. If it spans less, the shorter one lies on a neighbour's foot.
    later |= (
        (2 * both.points[peaks:] > 3 * both.points[:peaks]) & (spread[peaks:] < spread[:peaks]) & (spread[peaks:] > 0)
    )
    chosen = np.arange(peaks) + peaks * later
    return Noise(
        spread[chosen],
        both.rms[chosen],
        both.start_min[chosen],
        both.end_min[chosen],
        both.points[chosen],
        both.sparse[chosen],
    )


def lowest_scatter(stack: Stack, rows: Indices) -> Array:
    """For traces with no peak-free stretch: the standard deviation about a smooth curve, in their lower half."""
    values, count = stack.intensity[rows], stack.count[rows]
    before, middle, after = values[:, :-2], values[:, 1:-1], values[:, 2:]
    level = before + middle + after
    low = (level <= quantiles(level.copy(), count - 2, 0.5)[0][:, None]) & (columns(level) < count[:, None] - 2)
    bends = np.where(low, np.abs(before + after - 2 * middle), np.inf)
    bends.sort(axis=1)
    deviation = at(bends, low.sum(axis=1) // 2) / (0.6745 * 6**0.5)
    # In a trace of a few scans, even the lower half lies on the peak's flanks, whose curve is no noise.
    for row in np.flatnonzero(count < NOISE_POINTS).tolist():
        levels = np.unique(values[row])
        if len(levels) > 2 and levels[2] - levels[0] < (limit := QUIET_FOOT * (levels[-1] - levels[0])):
            deviation[row] = min(deviation[row], limit)
    return deviation


def _stretches(stack: Stack, rows: Indices, range_min: Array) -> Noise:
    first, end = stack.position_of(rows, range_min[:, 0], np.nextafter(range_min[:, 1], np.inf))
    points = np.maximum(end - first, 0)
    first = np.minimum(first, stack.count[rows] - 1)
    # The stretches differ much in length, so they lie end to end, not in rows. An empty one holds one point.
    sizes = np.maximum(points, 1)
    starts = sizes.cumsum() - sizes
    steps, width = np.arange(sizes.sum()), stack.rt_min.shape[1]
    rt_min = stack.rt_min.take((stack.clock[rows] * width + first - starts).repeat(sizes) + steps)
    values = stack.intensity.take((rows * width + first - starts).repeat(sizes) + steps)

    def sums(terms: Array) -> Array:
        return np.add.reduceat(terms, starts)

    time = rt_min - (sums(rt_min) / sizes).repeat(sizes)
    residual = values - (sums(values) / sizes).repeat(sizes)
    residual -= time * ratio(sums(time * residual), sums(time * time)).repeat(sizes)
    spread = np.maximum.reduceat(residual, starts) - np.minimum.reduceat(residual, starts)
    rms = np.sqrt(sums(residual * residual) / np.maximum(points - 2, 1))
    zeros = np.diff(np.flatnonzero(values == 0).searchsorted(np.append(starts, len(values))))
    return Noise(spread, rms, rt_min[starts], rt_min[starts + sizes - 1], points, 2 * zeros > sizes)
