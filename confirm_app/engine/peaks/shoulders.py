"""A second peak on a flank, too close to have a maximum of its own.

A clean flank steepens once and flattens once, so a pause between two steep parts shows a shoulder.
Arrays are rows x scans.
"""

import numpy as np

from confirm_app.engine.peaks.baseline import Window
from confirm_app.engine.peaks.rows import Indices, Mask, at, columns, ratio, scatter
from confirm_app.engine.traces import Array

SHOULDER = 0.1  # a flank levels off and steepens again by this share of its steepest slope
_SURE = 10  # times the noise of the slope; high, because every scan of the flank is a chance for a false alarm


def has_shoulder(peak: Window, net: Array, smoothed: Array, apex: Indices, reach: Indices) -> Mask:
    if net.shape[1] < 2:
        return np.zeros(len(net), dtype=bool)
    slope, top = np.diff(smoothed, axis=1), at(smoothed, apex)[:, None]
    rising, high = columns(slope) < apex[:, None], smoothed[:, 1:] > top / 10
    steepness = np.where(rising, slope, -slope)
    # Most peaks have no point at which a flank is less steep than on both sides of it.
    slack = (steepness[:, 1:-1] < steepness[:, :-2]) & (steepness[:, 1:-1] <= steepness[:, 2:]) & high[:, 1:-1]
    slack &= (rising[:, :-2] == rising[:, 2:]) & (columns(slope)[2:] < peak.last[:, None])
    shouldered = np.logical_or.reduce(slack, axis=1)
    if shouldered.any():
        own = np.flatnonzero(shouldered)
        pause = np.maximum(*(_pause(steepness[own] * flank, high[own]) for flank in (rising[own], ~rising[own])))
        counted = (smoothed[own] > top[own] / 10) & (columns(net) <= peak.last[own, None] - 2)
        slope_noise = scatter(net[own], counted) / reach[own] ** 1.5
        shouldered[own] = pause > np.maximum(SHOULDER * np.abs(slope[own]).max(axis=1), _SURE * slope_noise)
    return shouldered


def _pause(steepness: Array, high: Mask) -> Array:
    """How much less steep a flank gets between two steeper parts."""
    before, after = np.maximum.accumulate(steepness, axis=1), np.maximum.accumulate(steepness[:, ::-1], axis=1)[:, ::-1]
    rim = np.minimum(before, after)
    return np.where(high & (rim > 0), rim - steepness, 0.0).max(axis=1)


def largest_bulge(peak: Window, net: Array, restored: Array) -> tuple[Indices, Array]:
    """The point that lies highest above the chord between the bounds, and by how much."""
    elapsed_min = peak.rt_min - peak.rt_min[:, :1]
    chord = net[:, :1] + ratio(net[:, -1] - net[:, 0], elapsed_min[:, -1])[:, None] * elapsed_min
    inner = (columns(net) > 0) & (columns(net) < peak.last[:, None])
    above = np.where(inner, np.minimum(restored, net) - chord, 0.0)
    return above.argmax(axis=1), above.max(axis=1)
