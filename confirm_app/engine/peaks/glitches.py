"""Single scans that are far too high or too low. They are mended for finding and shaping peaks, never for areas."""

import numpy as np

from confirm_app.engine.traces import Array

SPIKE = 5  # times as high as both neighbours, and as the noise; even a peak of four scans has a higher neighbour
DROPOUT = 3  # times as low as both neighbours; no valley between two peaks is that sharp
_SUPPORT = np.array([-3, -2, -1, 1, 2, 3])  # the scans around a dropout that must hold signal


def repaired(levels: Array, noise: Array | float) -> Array:
    """Of levels above a baseline: a spike is lowered to its higher neighbour, a dropout raised to its lower one."""
    higher = _of_neighbours(np.maximum, levels, np.inf)
    spikes = np.flatnonzero(levels > SPIKE * np.maximum(higher, noise))
    lower = _of_neighbours(np.minimum, levels, -np.inf)
    dropouts = np.flatnonzero(lower > DROPOUT * np.maximum(levels, DROPOUT * noise))
    if not (len(spikes) or len(dropouts)):
        return levels
    mended = levels.copy()
    mended.put(spikes, higher.take(spikes))
    # Only inside a peak, with three scans of signal on both sides: the gap between two spikes stays.
    rows, columns = np.divmod(dropouts, levels.shape[1])
    around = levels[rows[:, None], np.clip(columns[:, None] + _SUPPORT, 0, levels.shape[1] - 1)]
    inside = dropouts[around.min(axis=1) > np.maximum(lower.take(dropouts) / 5, levels.take(dropouts))]
    mended.put(inside, lower.take(inside))
    return mended


def _of_neighbours(pick: np.ufunc, levels: Array, at_ends: float) -> Array:
    flat, picked = levels.ravel(), np.empty(levels.shape, levels.dtype)
    pick(flat[:-2], flat[2:], out=picked.ravel()[1:-1])  # as one long row, whose seams are mended next
    picked[:, 0] = picked[:, -1] = at_ends
    return picked
