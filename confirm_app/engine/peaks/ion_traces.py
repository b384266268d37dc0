"""Whether an ion of a spectrum belongs to the peak: its own trace, and how well that follows the base ion's."""

import math

import numpy as np

from confirm_app.engine.errors import InputError
from confirm_app.engine.measurement import Interval
from confirm_app.engine.method import Method
from confirm_app.engine.peaks.spectra import scans_within, tolerance_da
from confirm_app.engine.peaks.stack import FEWEST_POINTS
from confirm_app.engine.traces import Extraction, Trace


def ion_trace(extraction: Extraction, method: Method, analyte_index: int, ion_index: int, mz: float) -> Trace:
    """The trace of any m/z in the scans of the given ion, at that ion's tolerance."""
    ion, series = method.analytes[analyte_index].ions[ion_index], extraction.scans(analyte_index, ion_index)
    if series is None:
        raise InputError(f"m/z {ion.label} was not acquired in scans, so no other ion can be traced", place="mz")
    if not (math.isfinite(mz) and mz > 0):
        raise InputError("the m/z must be a positive number", place="mz")
    reach = tolerance_da(ion, method.settings, mz)
    intensity, measured_mz = np.zeros(len(series.rt_min)), np.full(len(series.rt_min), np.nan)
    for scan in range(len(intensity)):
        masses, heights = series.read(scan)
        own = slice(masses.searchsorted(mz - reach), masses.searchsorted(mz + reach, "right"))
        if (summed := heights[own].sum()) > 0:
            intensity[scan], measured_mz[scan] = summed, (masses[own] * heights[own]).sum() / summed
    return Trace(series.rt_min, intensity, extraction.traces(analyte_index)[ion_index].source, measured_mz)


def coelution(trace: Trace, base_trace: Trace, bounds_min: Interval) -> float | None:
    """Pearson's correlation over the scans within the bounds. A level signal under a peak does not follow it: 0.

    None if nothing was measured: under three scans, no signal of the ion, or no rise and fall of the base ion.
    """
    inside = scans_within(trace.rt_min, bounds_min)
    if len(inside) < FEWEST_POINTS or not len(base_trace.rt_min):
        return None
    own = trace.intensity[inside.start : inside.stop].astype(np.float64)
    base = np.interp(trace.rt_min[inside.start : inside.stop], base_trace.rt_min, base_trace.intensity)
    if not own.any() or np.ptp(base) == 0:
        return None
    return float(np.corrcoef(own, base)[0, 1]) if np.ptp(own) > 0 else 0.0
