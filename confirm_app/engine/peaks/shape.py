"""Apex, height, width and form of each ion's peak, from its points above the baseline.

Arrays are rows x scans, or have one value for each row. A row is one ion at one region.
"""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.peaks.baseline import Window
from confirm_app.engine.peaks.rows import (
    Indices,
    Mask,
    at,
    columns,
    first_true,
    last_true,
    ratio,
    run_around,
    run_length,
    smooth,
)
from confirm_app.engine.peaks.shoulders import has_shoulder, largest_bulge
from confirm_app.engine.traces import Array

CUT_OFF = 0.1  # of the height, where the trace ends; below it a normal peak has lost under 2 % of its area
LEAST_FALL = 0.03  # of the height, on both sides of the apex; less is a ripple on a step or a flank
FLAT_TOP = 0.98  # a normal peak stays above this share of its height for 0.17 of its width at half height
FLAT_TOP_WIDTH = 0.4  # of that width: over twice a normal peak's


class Shape(NamedTuple):
    rt_min: Array
    height: Array
    fwhm_min: Array  # 0: neither flank comes down to half height
    fall: Array  # of the trace itself, on the side where it falls least; a side that is cut off does not count
    body_points: Indices  # consecutive scans above a fifth of the height
    foot_points: Indices  # and above a hundredth
    apex: Indices
    truncated: Mask
    box: Mask
    flat_top: Mask
    shoulder: Mask


def describe(peak: Window, net: Array, baseline: Array, reach: Indices, shoulder_noise: Array | None) -> Shape:
    """Given the noise, an ion without a maximum above it is described at its shoulder, if it has one."""
    smoothed = smooth(net, reach, peak.last)
    # Smoothing lowers and widens a peak; adding back the smoothed remainder undoes that.
    restored = smoothed + smooth(net - smoothed, reach, peak.last)
    apex = _apex(peak, restored)
    height = at(restored, apex)
    cut_start = peak.open_start & (net[:, 0] > CUT_OFF * height)
    cut_end = peak.open_end & (net[:, -1] > CUT_OFF * height)
    fall = _fall(smoothed + baseline, apex, cut_start, cut_end)
    before, after = np.maximum(apex - 1, 0), np.minimum(apex + 1, peak.last)
    left, right = at(restored, before), at(restored, after)
    shift = np.clip(ratio(right - left, 2 * (2 * height - left - right)), -0.5, 0.5) * (before < apex) * (apex < after)
    rt_min = at(peak.rt_min, apex)
    rt_min += np.abs(shift) * (at(peak.rt_min, np.where(shift > 0, after, before)) - rt_min)
    height = height + shift * (right - left) / 4
    if shoulder_noise is not None:
        knee, bulge = largest_bulge(peak, net, restored)
        shoulder = ~falls(fall, height, shoulder_noise) & falls(bulge, at(restored, knee), 2 * shoulder_noise)
        apex, fall = np.where(shoulder, knee, apex), np.where(shoulder, bulge, fall)
        rt_min = np.where(shoulder, at(peak.rt_min, knee), rt_min)
        height = np.where(shoulder, at(restored, knee), height)
    fwhm_min, fwhm_points = _width(peak, restored, apex, rt_min, height / 2)
    highest = np.where(np.abs(columns(net) - apex[:, None]) <= reach[:, None], net, -np.inf).argmax(axis=1)
    highest = np.minimum(highest, peak.last)
    level_points = ((net >= FLAT_TOP * net.max(axis=1)[:, None]) & peak.scanned).sum(axis=1)
    return Shape(
        rt_min,
        height,
        fwhm_min,
        fall,
        run_length((net > height[:, None] / 5) & peak.scanned, highest),
        run_length((net > height[:, None] / 100) & peak.scanned, highest),
        highest,
        cut_start | cut_end,
        _is_box(net, height, fwhm_points),
        level_points >= np.maximum(FLAT_TOP_WIDTH * fwhm_points + 1, 3),
        has_shoulder(peak, net, restored, apex, reach),
    )


def falls(fall: Array, height: Array, noise: Array) -> Mask:
    return fall > np.maximum(LEAST_FALL * height, noise / 2)


def _apex(peak: Window, smoothed: Array) -> Indices:
    """The highest maximum. A bound counts as one only where the trace ends there: else it is a neighbour's flank."""
    rising = np.empty(smoothed.shape, dtype=bool)
    rising[:, 0], rising[:, 1:] = peak.open_start, smoothed[:, 1:] > smoothed[:, :-1]
    maxima = rising & (columns(smoothed) < (peak.last + peak.open_end)[:, None])
    maxima[:, :-1] &= ~rising[:, 1:]
    first = np.where(maxima, smoothed, -np.inf).argmax(axis=1)
    # The apex of a clipped peak is the middle of its plateau.
    level = at(smoothed, first)[:, None]
    before, after = run_around(np.abs(smoothed - level) <= 1e-9 * np.abs(level), first)
    return (before + np.minimum(after, peak.last + 1)) // 2


def _width(peak: Window, values: Array, apex: Indices, rt_min: Array, level: Array) -> tuple[Array, Indices]:
    """A flank that does not come down to the level is taken to mirror the other."""
    before, after = run_around(values > level[:, None], apex)
    has_left, has_right = (before >= 0) & (before < apex), (after <= peak.last) & (after > apex)
    before, after = np.maximum(before, 0), np.minimum(after, peak.last)
    left = (rt_min - _crossing(peak, values, level, before, np.minimum(before + 1, peak.last))) * has_left
    right = (_crossing(peak, values, level, after, np.maximum(after - 1, 0)) - rt_min) * has_right
    return np.maximum(left + right, 0) * np.where(has_left & has_right, 1, 2), after - before - 1


def _crossing(peak: Window, values: Array, level: Array, below: Indices, above: Indices) -> Array:
    share = ratio(level - at(values, below), at(values, above) - at(values, below))
    return at(peak.rt_min, below) + share * (at(peak.rt_min, above) - at(peak.rt_min, below))


def _fall(trace: Array, apex: Indices, cut_start: Mask, cut_end: Mask) -> Array:
    offset, top = columns(trace) - apex[:, None], at(trace, apex)
    left = top - np.where(offset <= 0, trace, np.inf).min(axis=1)
    right = top - np.where(offset >= 0, trace, np.inf).min(axis=1)
    both = np.where(cut_start & cut_end, np.maximum(left, right), np.minimum(left, right))
    return np.where(cut_start == cut_end, both, np.where(cut_start, right, left))


def _is_box(net: Array, height: Array, fwhm_points: Indices) -> Mask:
    """Up in one scan and later down in one: two steps."""
    high, end = net > 0.8 * height[:, None], np.full(len(net), net.shape[1] - 1)
    before, after = np.maximum(first_true(high, end) - 1, 0), np.minimum(last_true(high, end) + 1, end)
    return (np.maximum(at(net, before), at(net, after)) < 0.1 * height) & (fwhm_points > 2)
