"""Telling whether the ions of a proposed analyte come from two compounds that elute almost together.

One compound's ions all have the same shape. If an ion's peak is the base ion's moved by a small time d, then
ion ≈ a (base − d · slope of base), so a linear fit gives d and its standard error. That finds a shift of a
fraction of one scan, which neither the apex nor a correlation shows.
"""

from collections.abc import Sequence

import numpy as np

from confirm_app.engine.method import Analyte
from confirm_app.engine.traces import Trace

MIN_SHIFT_IN_WIDTHS = 0.025  # of the width at half height; the ions of clean, strong peaks agree to about 0.01
MIN_SHIFT_IN_ERRORS = 4
MIN_SCANS = 7
SCANNED_RANGE_DA = 300  # a quadrupole takes one scan's time to cross about this, so far masses are read apart


def mixture_doubt(analyte: Analyte, traces: Sequence[Trace]) -> str:
    """A sentence for the analyst, or nothing. Only ions from the same scans as the first are compared."""
    base, base_mz = traces[0], analyte.ions[0].mz
    is_swept = base.source.acquisition == "full_scan"
    if not (is_swept or base.source.acquisition == "sim") or analyte.rt_min is None or len(base.rt_min) < MIN_SCANS:
        return ""
    scans, width_min = _across_peak(base, analyte.rt_min)
    if scans.stop - scans.start < MIN_SCANS:
        return ""
    scan_min, apart = float(np.median(np.diff(base.rt_min[scans]))), {}
    for ion, trace in zip(analyte.ions[1:], traces[1:], strict=True):
        if ion.precursor_mz is None and np.array_equal(trace.rt_min, base.rt_min):
            shift_min, error_min = _shift(base.part(scans), trace.part(scans))
            skew_min = scan_min * (min(1, abs(ion.mz - base_mz) / SCANNED_RANGE_DA) if is_swept else 1)
            if abs(shift_min) - skew_min > max(MIN_SHIFT_IN_WIDTHS * width_min, MIN_SHIFT_IN_ERRORS * error_min):
                apart[ion.label] = shift_min
    if not apart:
        return ""
    shifts = ", ".join(f"m/z {label} by {60 * shift_min:+.1f} s" for label, shift_min in apart.items())
    return (
        f"This may be two compounds, or an overloaded peak. Not all ions peak together with m/z "
        f"{analyte.ions[0].label}: {shifts}. Keep only the ions of one compound."
    )


def _across_peak(trace: Trace, rt_min: float) -> tuple[slice, float]:
    """The scans within one width of the middle of the peak, and that width at half height."""
    y, at = trace.intensity, int(np.abs(trace.rt_min - rt_min).argmin())
    low = np.flatnonzero(y < (y[at] + y.min()) / 2)
    start, end = low[low < at].max(initial=0), low[low > at].min(initial=len(y) - 1)
    width_min = float(trace.rt_min[end] - trace.rt_min[start]) * (end - start - 1) / max(end - start, 1)
    first, last = trace.rt_min.searchsorted([rt_min - width_min, rt_min + width_min])
    return slice(int(first), int(last)), width_min


def _shift(base: Trace, other: Trace) -> tuple[float, float]:
    """How much later the other ion elutes, and the standard error of that, in minutes."""
    shape, y = base.intensity.astype(np.float64), other.intensity.astype(np.float64)
    if not (np.ptp(shape) and np.ptp(y) and np.all(np.diff(base.rt_min) > 0)):
        return 0, np.inf
    shape /= np.ptp(shape)
    terms = np.column_stack([shape, np.gradient(shape, base.rt_min), np.ones_like(shape)])
    solver = np.linalg.pinv(terms)
    size, lead, _ = fitted = solver @ y
    scatter = np.sqrt(np.sum((y - terms @ fitted) ** 2) / (len(y) - terms.shape[1]))
    return (float(-lead / size), float(scatter * np.linalg.norm(solver[1]) / size)) if size > 0 else (0, np.inf)
