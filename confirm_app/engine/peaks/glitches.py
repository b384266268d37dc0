"""Single scans that are far too high or too low. They are mended for finding and shaping peaks, never for areas."""

import numpy as np

from confirm_app.engine.traces import Array

SPIKE = 5  # times as high as both neighbours, and as the noise
DROPOUT = 3  # times as low as both neighbours
_SUPPORT = np.array([-3, -2, -1, 1, 2, 3])


def repaired(levels: Array, noise: Array | float) -> Array:
    """Of levels above a baseline: a spike is lowered to its higher neighbour, a dropout raised to its lower one."""
    before, middle, after = levels[:, :-2], levels[:, 1:-1], levels[:, 2:]
    lifted, floor, loud = SPIKE * levels, DROPOUT * middle, levels > DROPOUT * (DROPOUT * noise)
    spike = (middle > lifted[:, :-2]) & (middle > lifted[:, 2:]) & (middle > SPIKE * noise)
    dropout = (before > floor) & (after > floor) & loud[:, :-2] & loud[:, 2:]
    if not (spike.any() or dropout.any()):
        return levels
    mended, higher, lower = levels.copy(), np.maximum(before, after), np.minimum(before, after)
    np.copyto(mended[:, 1:-1], higher, where=spike)
    # Only inside a peak, with three scans of signal on both sides: the gap between two spikes stays.
    rows, inner = np.divmod(np.flatnonzero(dropout), dropout.shape[1])
    around = levels[rows[:, None], np.clip(inner[:, None] + 1 + _SUPPORT, 0, levels.shape[1] - 1)]
    inside = around.min(axis=1) > np.maximum(lower[rows, inner] / 5, middle[rows, inner])
    mended[rows[inside], inner[inside] + 1] = lower[rows[inside], inner[inside]]
    return mended
