"""Whether a small peak could be a chance cluster of the spikes or counts that fill the trace around it.

The noise stretch of the S/N is short, and among sparse spikes it can be quiet by luck. This looks further.
"""

from collections.abc import Sequence

import numpy as np

from confirm_app.engine.measurement import Interval, IonPeak
from confirm_app.engine.peaks.measuring import is_seen
from confirm_app.engine.peaks.stack import Stack
from confirm_app.engine.traces import Array

STANDS_OUT = 4.5  # standard deviations; a peak of S/N 3 has about 6.5
STANDS_OUT_AVERAGED = 6  # stricter, because the surroundings hold fewer independent means than scans
_FEWEST_AVERAGED = 5  # scans across the top; a narrower one gains nothing over the middle one of five
_SURROUNDING_POINTS = 120  # on each side: several times the noise stretch, so that rare spikes show
_FEWEST_POINTS = 30  # fewer give no trustworthy upper quantile
_FEWEST_FOR_A_LINE = 8  # below this, the line itself takes up too much of the scatter
_STANDS_OUT_FROM_LINE = 6  # standard deviations; stricter, because few scans estimate them poorly
_UNAIDED_SNR = 6  # where the trace has next to nothing to compare with
_LAG = 4  # scans; an instrument's filter makes nearer ones alike
_SHARE = 0.92  # leaves room for one step or a few stray spikes
_DEVIATIONS_AT_SHARE = 1.75 * 6**0.5  # that quantile of the bends of normal noise, in standard deviations


def stands_out(stack: Stack, row: int, ion: IonPeak, peaks_min: Sequence[Interval], *, strong: bool) -> bool:
    """The ion's height against the bends (second differences) of the peak-free trace, which no slope affects."""
    count = stack.count[row]
    times, intensity = stack.rt_min[stack.clock[row], :count], stack.intensity[row, :count]
    rt_min, apex = ion.rt_min, int(np.abs(times - ion.rt_min).argmin())
    top = np.sort(intensity[max(apex - 2, 0) : apex + 3])
    # The middle one of five scans, which two spikes cannot raise.
    height = top.item(len(top) // 2) - float(np.interp(rt_min, ion.bounds_min, ion.baseline))
    free = np.ones(count, dtype=bool)
    for start_min, end_min in peaks_min:
        free &= (times < start_min) | (times > end_min)
    before = intensity[free & (times < rt_min)][-_SURROUNDING_POINTS:]
    after = intensity[free & (times > rt_min)][:_SURROUNDING_POINTS]
    sides = [bends for bends in (_bends(before), _bends(after)) if len(bends)]
    if sum(map(len, sides)) < _FEWEST_POINTS:
        if strong or free.sum() < _FEWEST_FOR_A_LINE:
            return strong or (ion.snr or 0) >= _UNAIDED_SNR
        return ion.height >= _STANDS_OUT_FROM_LINE * _deviation_from_line(times[free], intensity[free])
    if height >= STANDS_OUT * _deviation(np.concatenate(sides)):
        return True
    if is_seen(ion) and _outlasts_chance(height, ion, times, before, after):
        return True
    # One side may be far noisier than the peak's own surroundings, as after a step; the other must then be convincing.
    return any(len(bends) >= 2 * _FEWEST_POINTS and height >= 2 * STANDS_OUT * _deviation(bends) > 0 for bends in sides)


def _outlasts_chance(height: float, ion: IonPeak, times: Array, before: Array, after: Array) -> bool:
    """A top of many scans is compared with means of as many, in which noise averages out and a ripple does not."""
    scans = round((ion.fwhm_min or 0) * (len(times) - 1) / (times[-1] - times[0]))
    if scans < _FEWEST_AVERAGED:
        return False
    means = [np.convolve(side, np.ones(scans) / scans, "valid") for side in (before, after) if len(side) > 3 * scans]
    bends = np.concatenate([[], *(_bends(side, scans) for side in means)])
    return len(bends) >= 2 * _FEWEST_POINTS and height >= STANDS_OUT_AVERAGED * _deviation(bends) > 0


def _deviation_from_line(times: Array, values: Array) -> float:
    """For a short trace, in which a smoothed ripple can fill the whole noise stretch."""
    time, level = times - times.mean(), values - values.mean()
    residual = level - time * (time @ level) / (time @ time or 1)
    return float(residual @ residual / (len(values) - 2)) ** 0.5


def _bends(values: Array, lag: int = _LAG) -> Array:
    return np.abs(values[2 * lag :] + values[: -2 * lag] - 2 * values[lag:-lag])


def _deviation(bends: Array) -> float:
    return float(np.sort(bends)[int(_SHARE * len(bends))]) / _DEVIATIONS_AT_SHARE
