"""Whether a recorded area follows from the raw trace, the recorded bounds and the recorded baseline or fit.

This is arithmetic that every later version must repeat, so it uses nothing of the peak finder. A new kind of
integration adds its case here, and records whatever that needs.
"""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Fit, IonPeak, Peak
from confirm_app.engine.run import Values

SECONDS_A_MINUTE = 60
TOLERANCE = 1e-7  # of the area above zero, since a small peak on a high baseline is a difference of large numbers


class Signal(NamedTuple):
    """One ion as the data file has it. The times ascend."""

    rt_min: Values
    intensity: Values


def area_fault(peak: Peak, position: int, signal: Signal) -> str:
    """Empty if the area of the ion at that position follows from the signal, and for a fitted peak its drop's too."""
    ion = peak.ions[position]
    if peak.fit:
        fault = _fit_fault(peak.fit, position, ion, signal)
        return fault or ((fault := area_fault(peak.fit.drop, position, signal)) and f"{fault} (by the plain drop)")
    if ion is None or ion.from_spectrum:
        return ""
    start_min, end_min = ion.bounds_min
    if not (len(signal.rt_min) and signal.rt_min.item(0) <= start_min <= end_min <= signal.rt_min.item(-1)):
        return f"bounds_min is recorded as {start_min!r} to {end_min!r}, where the data file has no trace"
    rt_min, intensity = between(signal, start_min, end_min)
    above_zero = trapezoids(rt_min, intensity)
    below_baseline = sum(ion.baseline) / 2 * (end_min - start_min) * SECONDS_A_MINUTE
    if curve := ion.curved_baseline:
        if not _ascends([time for time, _ in curve]) or (curve[0][0], curve[-1][0]) != ion.bounds_min:
            return "curved_baseline does not run from bound to bound"
        below_baseline = trapezoids(rt_min, np.interp(rt_min, *np.array(curve).T))
    area = above_zero - below_baseline
    if abs(area - ion.area) <= TOLERANCE * max(abs(above_zero), abs(below_baseline)):
        return ""
    return f"area is recorded as {ion.area!r}, but the data file gives {area!r}"


def _fit_fault(fit: Fit, position: int, ion: IonPeak | None, signal: Signal) -> str:
    """The amplitudes must be the least-squares solution with none negative, and the area that of the first shape.

    At that solution, no more of any shape would lower the sum of squares, and nor would less of one that is used.
    """
    own = fit.ions[position] if position < len(fit.ions) else None
    if own is None:
        return "area is recorded without its fit" if ion else ""
    lengths = {len(shape) for shape in fit.shapes}
    is_whole = lengths == {len(fit.rt_min)} and len(own.amplitudes) == len(fit.shapes) and min(own.amplitudes) >= 0
    if not (is_whole and _ascends(fit.rt_min) and _ascends([time for time, _ in own.baseline])):
        return "area is recorded with a fit that is incomplete"
    rt_min, intensity = (values.astype(np.float64) for values in signal)
    inside = (rt_min >= fit.rt_min[0]) & (rt_min <= fit.rt_min[-1])
    rt_min, intensity = rt_min[inside], intensity[inside]
    shapes = np.array([np.interp(rt_min, fit.rt_min, shape) for shape in fit.shapes])
    residual = intensity - np.interp(rt_min, *np.array(own.baseline).T) - np.array(own.amplitudes) @ shapes
    for shape, amplitude in zip(shapes, own.amplitudes, strict=True):
        left = abs(shape @ residual) if amplitude else shape @ residual
        if left > TOLERANCE * (np.abs(shape) @ np.abs(intensity)) or (amplitude and not shape.any()):
            return f"area uses the amplitudes {own.amplitudes!r}, which are not the best fit to the data file"
    area = own.amplitudes[0] * trapezoids(np.array(fit.rt_min), np.array(fit.shapes[0]))
    if ion and abs(area - ion.area) > TOLERANCE * abs(area):
        return f"area is recorded as {ion.area!r}, but its fit gives {area!r}"
    return ""


def _ascends(times: list[float]) -> bool:
    return len(times) > 1 and bool((np.diff(times) > 0).all())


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
