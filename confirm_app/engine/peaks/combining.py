"""One signal from all of an analyte's ions, on which its peaks are looked for."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from confirm_app.engine.peaks.glitches import repaired
from confirm_app.engine.peaks.rows import Indices, quantiles, smooth_lightly
from confirm_app.engine.peaks.stack import Member, Stack
from confirm_app.engine.traces import Array

# In standard deviations above a trace's lowest tenth. A peak of S/N 3 reaches about 8, smoothed noise under 4.
NOTICEABLE = 5.5


@dataclass(frozen=True, slots=True)
class Combined:
    """A row for each analyte that shows anything above its noise. Each ion enters in units of its own noise.

    `count` and `ions` have a value for each row. The other arrays are analytes x scans.
    """

    members: list[Member]
    rt_min: Array
    count: Indices
    ions: Indices
    summed: Array  # has the peaks' true shape
    joint: Array  # the sum of square roots, in which ions that rise together outweigh one tall ion
    strongest: Array  # the highest ion at each scan, lightly smoothed


def combine(stack: Stack) -> Combined | None:
    """None if no analyte of the stack rises above its noise."""
    heights = _normalized(stack.intensity)
    floor, highest, scale = _range_and_scale(heights, stack.count)
    sizes = np.array([len(one.rows) for one in stack.members])
    firsts, used = sizes.cumsum() - sizes, ~stack.triggered
    lively = np.logical_or.reduceat((highest - floor > NOTICEABLE * scale) & used, firsts)
    if not lively.any():
        return None
    members = list(compress(stack.members, lively.tolist()))
    rows, ions = np.flatnonzero(lively.repeat(sizes) & used), np.add.reduceat(used, firsts)[lively]
    grid_rows = np.array([one.grid_row for one in members])
    levels = heights.take(rows, axis=0)
    levels -= floor[rows, None]
    levels /= scale[rows, None]
    levels = repaired(np.maximum(levels, 0, out=levels), 1.0)
    _move_to_grid(levels, stack, rows, grid_rows.repeat(ions))
    starts = ions.cumsum() - ions
    summed, joint = np.zeros((2, len(members), levels.shape[1]))
    strongest = np.zeros(summed.shape, levels.dtype)
    for ion in range(ions.max()):
        having = slice(None) if ion < ions.min() else ions > ion
        level = levels[starts[having] + ion]
        summed[having] += level
        joint[having] += np.sqrt(level + 1) - 1
        strongest[having] = np.maximum(strongest[having], level)
    rt_min, count = stack.rt_min[stack.clock[grid_rows]], stack.count[grid_rows]
    return Combined(members, rt_min, count, ions, summed, joint, smooth_lightly(strongest.astype(np.float64), count))


def _normalized(intensity: Array) -> Array:
    """From 0 to 1, in single precision: enough for finding peaks, and several times as quick to sort."""
    lowest = intensity.min(axis=1, keepdims=True)
    heights = np.subtract(intensity, lowest, out=np.empty(intensity.shape, np.float32))
    span = heights.max(axis=1, keepdims=True)
    heights /= np.where(span > 0, span, 1)
    return heights


def _range_and_scale(heights: Array, count: Indices) -> tuple[Array, Array, Array]:
    """Each trace's low and highest levels, and a rough standard deviation of its noise, only for finding peaks."""
    floor, low, highest = quantiles(heights.copy(), count, 0.1, 0.35, 1.0)
    # The spread of the low values overrates noise on a slope; curvature overrates it among narrow peaks.
    scale = (low - floor) / 0.9
    if scale.any():
        scale = np.minimum(scale, _curvature_scale(heights, count))
    flat = np.flatnonzero(scale <= 1e-6 * (highest - floor))
    if len(flat):  # thresholded or counted data: the smallest step stands in for the noise
        above = heights[flat] - floor[flat, None]
        step = np.where(above > 0, above, np.inf).min(axis=1)
        span = (highest - floor)[flat]
        scale[flat] = np.where(span > 0, np.clip(step / 3, 1e-6 * span, span / 20), 1.0)
    return floor, highest, scale


def _curvature_scale(intensity: Array, count: Indices) -> Array:
    """From points some scans apart, since an instrument's own filter makes adjacent ones alike."""
    lags = 2 ** np.searchsorted([40, 80, 160], count, "right")
    scale = np.empty(len(count), intensity.dtype)
    for lag in set(lags.tolist()):
        rows = slice(None) if (lags == lag).all() else lags == lag
        values = intensity[rows]
        bends = values[:, 2 * lag :] + values[:, : -2 * lag]
        bends -= values[:, lag:-lag]
        bends -= values[:, lag:-lag]
        least, usual = quantiles(np.abs(bends, out=bends), count[rows] - 2 * lag, 0.1, 0.4)
        # For normal noise the two agree. In a trace crowded with peaks, only the quietest points tell the noise.
        scale[rows] = np.where(least > 0, np.minimum(usual / 0.524, 2.5 * least / 0.126), usual / 0.524) / 6**0.5
    return scale


def _move_to_grid(levels: Array, stack: Stack, rows: Indices, grid_rows: Indices) -> None:
    """Interpolates the ions that were sampled at times of their own.

    A qualifier that was acquired only while the longest trace was high shows no baseline or noise. It is left out.
    """
    clocks, grids = stack.clock[rows], stack.clock[grid_rows]
    apart = np.flatnonzero(clocks != grids)
    for position in apart[(stack.rt_min[clocks[apart]] != stack.rt_min[grids[apart]]).any(axis=1)].tolist():
        count, grid_min = stack.count[rows[position]], stack.rt_min[grids[position]]
        own_min = stack.rt_min[clocks[position], :count]
        covered = slice(grid_min.searchsorted(own_min[0]), grid_min.searchsorted(own_min[-1]))
        if 0 < 2 * (covered.stop - covered.start) < stack.count[grid_rows[position]] and (
            np.median(levels[rows.searchsorted(grid_rows[position]), covered]) > NOTICEABLE
        ):
            levels[position] = 0
        else:
            levels[position] = np.interp(grid_min, own_min, levels[position, :count])
