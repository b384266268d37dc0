"""Each ion's points between its bounds, and the straight baseline under them.

Arrays have a row, or one value, for each ion at each region. Levels are intensities.
"""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.peaks.rows import Indices, Mask, at, columns, cut, ratio, total
from confirm_app.engine.peaks.stack import Stack
from confirm_app.engine.traces import Array

ANCHOR_SHARE = 5  # an anchor averages a fifth as many scans as the peak has: steady, yet close to the bound


class Window(NamedTuple):
    """The first and last point of a row lie on the bounds, interpolated, or at the trace's end if that comes first."""

    rt_min: Array
    intensity: Array
    first: Indices  # in the trace
    last: Indices  # in the window
    scanned: Mask  # a real scan, not interpolated and no padding
    open_start: Mask  # the trace holds nothing before the window
    open_end: Mask


def window(stack: Stack, rows: Indices, bounds_min: Array) -> Window:
    start_min, end_min = bounds_min.T
    after_start, end = stack.position_of(rows, np.nextafter(start_min, np.inf), end_min)
    final = stack.count[rows] - 1
    first = np.clip(after_start - 1, 0, final)
    last = np.clip(end, first, final) - first
    rt_min = cut(stack.rt_min, stack.clock[rows], first, first + last)
    intensity = cut(stack.intensity, rows, first, first + last)
    clipped = np.clip(rt_min, start_min[:, None], end_min[:, None])
    scanned = (clipped == rt_min) & (columns(rt_min) <= last[:, None])
    if (clipped != rt_min).any():
        start = _between(rt_min, intensity, clipped, np.zeros_like(last), np.minimum(last, 1))
        end_level = _between(rt_min, intensity, clipped, last, np.maximum(last - 1, 0))
        intensity = np.where(columns(rt_min) >= last[:, None], end_level[:, None], intensity)
        intensity[:, 0] = start
    return Window(clipped, intensity, first, last, scanned, first == 0, first + last == final)


def _between(rt_min: Array, intensity: Array, clipped: Array, outer: Indices, inner: Indices) -> Array:
    share = ratio(at(clipped, outer) - at(rt_min, outer), at(rt_min, inner) - at(rt_min, outer))
    return at(intensity, outer) + share * (at(intensity, inner) - at(intensity, outer))


def baseline_levels(stack: Stack, rows: Indices, peak: Window, footing_min: Array, noise: Array) -> tuple[Array, Array]:
    """At the window's two ends. With an anchor on one side only the line is level, and with none it is zero."""
    after_start, end = stack.position_of(rows, np.nextafter(footing_min[:, 0], np.inf), footing_min[:, 1])
    final, more = stack.count[rows] - 1, peak.last // ANCHOR_SHARE
    has_left, has_right = after_start > 1, end < final
    start, end = np.clip(after_start - 1, 0, final), np.minimum(end, final)
    left_min, left = _anchor(stack, rows, np.maximum(start - more, 0), start)
    right_min, right = _anchor(stack, rows, end, np.minimum(end + more, final))
    slope = ratio(right - left, right_min - left_min) * (has_left & has_right)
    level = np.where(has_left & has_right, left, np.minimum(left, right) * (has_left | has_right))
    level[stack.triggered[rows]] = slope[stack.triggered[rows]] = 0
    # The line may cut through noise, but not through the trace itself.
    start_level = np.minimum(level + slope * (peak.rt_min[:, 0] - left_min), peak.intensity[:, 0] + noise)
    end_level = np.minimum(level + slope * (peak.rt_min[:, -1] - left_min), peak.intensity[:, -1] + noise)
    return start_level, end_level


def _anchor(stack: Stack, rows: Indices, first: Indices, last: Indices) -> tuple[Array, Array]:
    """The middle and the mean level of a few points. Of three or more, a spike counts as the next highest."""
    values, points = cut(stack.intensity, rows, first, last), last - first + 1
    inside = columns(values) < points[:, None]
    ordered = np.sort(np.where(inside, values, np.inf), axis=1)
    trim = (points > 2).astype(np.intp)
    limited = np.clip(values, at(ordered, trim)[:, None], at(ordered, points - 1 - trim)[:, None])
    clocks = stack.clock[rows]
    return (stack.rt_min[clocks, first] + stack.rt_min[clocks, last]) / 2, total(limited, points) / points
