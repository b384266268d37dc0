"""Arithmetic on many traces at once, a row each.

Rows are padded by repeating their last point. No function here lets the amount of padding change a result, not even
in the last digit, so an analyte's figures never depend on the other rows.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from confirm_app.engine.measurement import Polyline
from confirm_app.engine.run import Values
from confirm_app.engine.traces import Array

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

SCATTER_GAIN = 0.8 * 70**0.5  # the mean size of the fourth differences of normal noise, in standard deviations


def columns(values: Array | Mask) -> Indices:
    return np.arange(values.shape[1])


def at(values: Array, positions: Indices) -> Array:
    """One value from each row."""
    return values.take(np.arange(0, values.size, values.shape[1]) + positions)


def cut(values: Array, rows: Indices, first: Indices, last: Indices) -> Array:
    """The points from `first` to `last` of the given rows."""
    offsets = rows * values.shape[1]
    places = (offsets + first)[:, None] + np.arange(max(int((last - first).max()), 0) + 1)
    return values.take(np.minimum(places, (offsets + last)[:, None], out=places))


def padded(traces: Sequence[Values], count: Indices) -> Array:
    """A row for each. `count` has their lengths."""
    shortest, width = count.min(), count.max()
    if shortest == width:
        return np.concatenate(traces, dtype=np.float64).reshape(-1, width)
    points, values = np.concatenate(traces), np.empty((len(count), width))
    values[:, shortest:] = points[count.cumsum() - 1, None]
    own = np.ones(values.shape, dtype=bool)
    own[:, shortest:] = np.arange(shortest, width) < count[:, None]
    values[own] = points
    return values


def total(values: Array, count: Indices) -> Array:
    """The sum of each row's first `count` values."""
    edges = np.arange(0, values.size, values.shape[1]).repeat(2)
    edges[1::2] += np.maximum(count, 0)
    return np.add.reduceat(values.ravel(), edges[:-1] if edges[-1] == values.size else edges)[::2] * (count > 0)


def first_true(mask: Mask, default: Indices | int) -> Indices:
    first = mask.argmax(axis=1)
    return np.where((first > 0) | mask[:, 0], first, default)


def last_true(mask: Mask, default: Indices | int) -> Indices:
    from_end = mask[:, ::-1].argmax(axis=1)
    return np.where((from_end > 0) | mask[:, -1], mask.shape[1] - 1 - from_end, default)


def run_around(mask: Mask, position: Indices) -> tuple[Indices, Indices]:
    """The nearest false column before and after a position; -1 and the width where there is none."""
    rows, width = mask.shape
    false = np.ones((rows, width + 2), dtype=bool)
    np.logical_not(mask, out=false[:, 1:-1])
    edges = np.flatnonzero(false)
    origin = np.arange(1, false.size, width + 2)
    own = origin + position
    return edges.take(edges.searchsorted(own, "right") - 1) - origin, edges.take(edges.searchsorted(own)) - origin


def run_length(mask: Mask, position: Indices) -> Indices:
    before, after = run_around(mask, position)
    return np.maximum(after - before - 1, 0)


def quantiles(values: Array, count: Indices, *shares: float) -> list[Array]:
    """Of each row's first `count` values. The array is overwritten."""
    shortest = max(int(count.min()), 0)
    values[:, shortest:][columns(values)[shortest:] >= count[:, None]] = np.inf
    values.sort(axis=1)
    return [at(values, (share * np.maximum(count - 1, 0)).astype(np.intp)) for share in shares]


def smooth(values: Array, reach: Indices, last: Indices) -> Array:
    """A triangular moving average over 2 x reach - 1 points; a reach of 1 changes nothing."""
    (rows, width), margin = values.shape, int(reach.max())
    if margin == 1:
        return values
    start, beyond = values[:, :1], columns(values) > last[:, None]
    sums = np.zeros((rows, width + 2 * margin + 1))
    sums[:, margin + 1 :] = at(values, last)[:, None] - start
    np.copyto(sums[:, margin + 1 : -margin], values - start, where=~beyond)
    sums.cumsum(axis=1, out=sums).cumsum(axis=1, out=sums)
    # The second difference of a double running sum is the triangle's weighted sum.
    shifted = np.ndarray((rows, 2 * margin + 2, width), buffer=sums, strides=(*sums.strides, sums.itemsize))
    own = np.arange(rows)
    smoothed = shifted[own, margin + reach]
    smoothed += shifted[own, margin - reach]
    smoothed -= 2 * shifted[:, margin]
    smoothed /= (reach**2.0)[:, None]
    smoothed += start
    smoothed[reach == 1] = values[reach == 1]
    np.copyto(smoothed, at(smoothed, last)[:, None], where=beyond)
    return smoothed


def smooth_lightly(values: Array, count: Indices | None = None) -> Array:
    """Weights 1, 2, 1. Padded rows need their `count`, or their padding would differ from their last point."""
    flat, smoothed = values.ravel(), np.empty(values.shape)
    np.add(flat[:-2], flat[2:], out=smoothed.ravel()[1:-1])  # as one long row, whose seams are mended next
    inner = min(1, values.shape[1] - 1)
    smoothed[:, 0], smoothed[:, -1] = values[:, 0] + values[:, inner], values[:, -1 - inner] + values[:, -1]
    smoothed += 2 * values
    smoothed *= 0.25
    if count is not None and count.min() < values.shape[1]:
        np.copyto(smoothed, at(smoothed, count - 1)[:, None], where=columns(values) >= count[:, None])
    return smoothed


def scatter(values: Array, counted: Mask) -> Array:
    """The standard deviation of the counted points about a smooth curve. Each needs two more on either side."""
    if values.shape[1] < 5:
        return np.zeros(len(values))
    counted = counted[:, 2:-2]
    summed = total(np.abs(np.diff(values, 4, axis=1)) * counted, last_true(counted, -1) + 1)
    return ratio(summed, counted.sum(axis=1)) / SCATTER_GAIN


def smoothed(values: Array, reach: int) -> Array:
    """`smooth` for a single trace."""
    weights = (reach - np.abs(np.arange(1 - reach, reach))) / reach**2
    extended = values.take(np.arange(1 - reach, len(values) + reach - 1), mode="clip")  # the ends are repeated
    return np.convolve(extended, weights, "valid")


def scatter_of(values: Array) -> float:
    """`scatter` for a single trace."""
    return float(np.abs(np.diff(values, 4)).mean() / SCATTER_GAIN) if len(values) > 4 else 0.0


def levels_at(line: Polyline, rt_min: Array | Sequence[float]) -> Array:
    corners = np.array(line)
    return np.interp(np.asarray(rt_min), corners[:, 0], corners[:, 1])


def ratio(numerator: Array, denominator: Array | Indices) -> Array:
    """Zero where the denominator is."""
    return np.divide(numerator, denominator, out=np.zeros(numerator.shape), where=denominator != 0)
