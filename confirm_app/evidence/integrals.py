"""Whether a recorded area follows from the raw trace, the recorded bounds and the recorded baseline.

This is arithmetic that every later version must repeat, so it uses nothing of the peak finder. A new kind of
integration adds its case here, and records whatever that needs.
"""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Peak
from confirm_app.engine.run import Values

SECONDS_A_MINUTE = 60
TOLERANCE = 1e-7  # of the area above zero, since a small peak on a high baseline is a difference of large numbers


class Signal(NamedTuple):
    """One ion as the data file has it. The times ascend."""

    rt_min: Values
    intensity: Values


def area_fault(peak: Peak, position: int, signal: Signal) -> str:
    """Empty if the area of the ion at that position follows from the signal."""
    ion = peak.ions[position]
    if ion is None or ion.from_spectrum:
        return ""
    start_min, end_min = ion.bounds_min
    if not (len(signal.rt_min) and signal.rt_min.item(0) <= start_min <= end_min <= signal.rt_min.item(-1)):
        return f"bounds_min is recorded as {start_min!r} to {end_min!r}, where the data file has no trace"
    rt_min, intensity = between(signal, start_min, end_min)
    above_zero = trapezoids(rt_min, intensity)
    below_baseline = sum(ion.baseline) / 2 * (end_min - start_min) * SECONDS_A_MINUTE
    area = above_zero - below_baseline
    if abs(area - ion.area) <= TOLERANCE * max(abs(above_zero), abs(below_baseline)):
        return ""
    return f"area is recorded as {ion.area!r}, but the data file gives {area!r}"


def between(signal: Signal, start_min: float, end_min: float) -> Signal:
    """The scans between two times, with a first and a last point interpolated at those times."""
    first = int(signal.rt_min.searchsorted(np.float64(start_min), "right")) - 1
    last = max(int(signal.rt_min.searchsorted(np.float64(end_min))), first)
    rt_min, intensity = (values[first : last + 1].astype(np.float64) for values in signal)
    intensity[0], intensity[-1] = np.interp((start_min, end_min), rt_min, intensity)
    rt_min[0], rt_min[-1] = start_min, end_min
    return Signal(rt_min, intensity)


def trapezoids(rt_min: Values, intensity: Values) -> float:
    """In intensity x seconds."""
    return float((rt_min[1:] - rt_min[:-1]) @ (intensity[1:] + intensity[:-1])) / 2 * SECONDS_A_MINUTE
