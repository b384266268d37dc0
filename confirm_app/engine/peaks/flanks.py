"""How far each peak reaches to either side of its apex.

Both flanks are treated alike: the first half of each array runs back from the apexes, the second half onward. So for
P peaks, `sunk` is 2P x steps from the apex, and tells how far the flank has fallen. Lengths are in scans.
"""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.peaks.combining import Combined
from confirm_app.engine.peaks.rows import Indices, at, columns, cut, first_true, ratio, scatter, smooth
from confirm_app.engine.traces import Array

FOOT = 0.01  # of the height; a normal peak has under 0.3 % of its area beyond it
LONGEST_FLANK = 7  # half widths; beyond them a tail cannot be told from a drifting baseline
HUMP_CONTRAST = 40  # times the scatter of its points; less would take the ripples on a jagged peak for peaks
_TOP_REACH_POINTS = 10  # on each side of the apex, for that scatter


class Flanks(NamedTuple):
    before: Indices  # points from the apex to the bound
    after: Indices
    width: Indices  # roughly, at half height
    prominence: Array  # the height above the higher of the lowest points on its two sides
    offset: Array  # between those two points


def measure_flanks(
    combined: Combined, signal: Array, rows: Indices, apex: Indices, room_before: Indices, room_after: Indices
) -> Flanks:
    """The room is the number of points up to the valley before the next peak, or to the end of the trace."""
    peaks = len(rows)
    room, direction = np.concatenate([room_before, room_after]), np.repeat([-1, 1], peaks)
    origin = _twice(rows * signal.shape[1] + apex)
    flanks = signal.take(origin[:, None] + direction[:, None] * np.minimum(np.arange(room.max() + 1), room[:, None]))
    sunk = _twice(np.maximum(flanks[:peaks, :2].max(axis=1), flanks[peaks:, :2].max(axis=1)))[:, None] - flanks
    drop = sunk.max(axis=1)
    prominence = np.minimum(drop[:peaks], drop[peaks:])
    # On a slope, one flank goes on falling long after the peak has ended.
    height = np.minimum(drop, 1.6 * _twice(prominence))
    height = np.minimum(height, _twice(_height_on_hump(combined, rows, apex, sunk, room, height)))
    # Counted, since a jagged flank crosses half height many times.
    low = first_true(sunk >= 0.85 * height[:, None], room)
    half = np.maximum(((sunk < height[:, None] / 2) & (columns(sunk) < low[:, None])).sum(axis=1), 1)
    width = half[:peaks] + half[peaks:]
    length = _lengths(sunk, height, np.maximum(half, _twice(width) // 4), room, _twice(combined.ions[rows]))
    return Flanks(length[:peaks], length[peaks:], width, prominence, np.abs(drop[:peaks] - drop[peaks:]))


def _twice(values: np.ndarray) -> np.ndarray:
    return np.concatenate([values, values])


def _lengths(sunk: Array, height: Array, half: Indices, room: Indices, ions: Indices) -> Indices:
    """A flank ends where it meets the line of the trace beyond it, or earlier where it runs level."""
    reach = np.maximum(half // 2, 1)
    near, far = np.minimum(LONGEST_FLANK * half, room), np.minimum((LONGEST_FLANK + 3) * half, room)
    sunk = sunk[:, : far.max() + 1]
    steps = columns(sunk)
    sunk = np.maximum.accumulate(np.where(steps < half[:, None], 0.0, smooth(sunk, reach, far)), axis=1)
    slope = ratio(at(sunk, far) - at(sunk, near), np.maximum(far - near, half))
    beyond = at(sunk, near)[:, None] - slope[:, None] * (near[:, None] - steps)
    noise = np.sqrt(ions / (2.0 + reach))  # each ion is in units of its own noise
    meets = beyond - sunk <= np.clip(1.5 * noise, FOOT * height, 0.1 * height)[:, None]
    starts = np.arange(0, sunk.size, len(steps))
    ahead = sunk.take(np.minimum((starts + (3 * half + 1) // 2)[:, None] + steps, (starts + far)[:, None]))
    level = ahead - sunk <= np.clip(1.5 * noise, FOOT * height / 4, 0.1 * height)[:, None]
    low = sunk >= 0.5 * height[:, None]
    return np.clip(first_true(meets | (level & low), near), np.minimum(half + 1, near), near)


def _height_on_hump(
    combined: Combined, rows: Indices, apex: Indices, sunk: Array, room: Indices, height: Array
) -> Array:
    """A narrow peak on a broad hump levels off on both sides long before half height. Infinite for any other."""
    peaks = len(rows)
    sunk = (sunk[:peaks] + sunk[peaks:]) / 2
    thrice = sunk[:, ::3]
    steps, whole = columns(thrice), (height[:peaks] + height[peaks:])[:, None] / 2
    once, twice = sunk[:, : len(steps)], sunk[:, ::2][:, : len(steps)]
    within = (steps >= 3) & (3 * steps <= np.minimum(room[:peaks], room[peaks:])[:, None])
    levelled = within & (twice < 1.5 * once) & (thrice < 0.6 * whole)
    if not levelled.any():
        return np.full(peaks, np.inf)
    first = np.maximum(apex - _TOP_REACH_POINTS, 0)
    last = np.minimum(apex + _TOP_REACH_POINTS, combined.count[rows] - 1)
    top = cut(combined.summed, rows, first, last)
    levelled &= once > HUMP_CONTRAST * scatter(top, columns(top) <= (last - first - 2)[:, None])[:, None]
    return np.where(levelled.any(axis=1), at(twice, levelled.argmax(axis=1)), np.inf)
