"""What a standard may ask about a peak, besides its ions' figures."""

from msgspec.structs import replace

from confirm_app.engine.batch.measuring import Measured
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.measurement import Detection, Peak
from confirm_app.engine.peaks.measuring import is_seen
from confirm_app.engine.table import TablePeak

_OVERLAPPED = ("shoulder", "unresolved", "no_fit")  # kinds of doubt


def other_peaks_min(peak: Peak, detection: Detection) -> list[float]:
    """On its strongest ion. A shoulder has no apex, and takes the peak's own time."""
    base = max(range(len(peak.ions)), key=lambda place: ion.area if (ion := peak.ions[place]) else -1.0)
    rivals = [other.rt_min for other in detection.candidates if (ion := other.ions[base]) and is_seen(ion)]
    # Within bounds that were set by hand, the nearest candidate is the peak itself.
    start, end = peak.bounds_min
    own = min((time for time in rivals if start <= time <= end), key=lambda time: abs(time - peak.rt_min), default=None)
    is_overlapped = peak.fit or any(doubt.kind in _OVERLAPPED for doubt in peak.doubts)
    return [time for time in rivals if time != own] + [peak.rt_min] * bool(is_overlapped)


def with_corrections_noted(measured: Measured, decision: Decision) -> TablePeak:
    """Its table, with what is needed to weigh an analyst's decisions about single ions."""
    if (peak := measured.peak) is None:
        return measured.table
    ions = list(measured.table.ions)
    for place, own_min in decision.ion_bounds_min.items():
        apart_min = max(abs(own - common) for own, common in zip(own_min, peak.bounds_min, strict=True))
        ions[place] = replace(ions[place], bounds_apart_min=apart_min)
    for place in peak.displaced:
        if decision.base_ion not in (None, place) or any(ruling.ion == place for ruling in decision.left_out):
            ions[place] = replace(ions[place], displaced=True)
    return replace(measured.table, ions=ions)
