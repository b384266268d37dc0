"""What makes a negative unsound: the base ion was not acquired where it should be, or it elutes beside the others."""

from msgspec.structs import replace

from confirm_app.engine.batch.measuring import Measured, not_acquired
from confirm_app.engine.measurement import Peak
from confirm_app.engine.peaks.measuring import is_seen
from confirm_app.engine.table import Judgement, PeakTable

NEGATIVES = ("not_detected", "not_identified")


def with_unsound_negative(table: PeakTable, judgement: Judgement, sample: Measured) -> PeakTable | None:
    """The table with its base ion marked, to be judged again. None if the verdict stands."""
    base, peak, rt_min = judgement.base_ion, sample.peak, sample.expected_rt_min
    if base is None or judgement.verdict not in NEGATIVES:
        return None
    ion, fwhm_min = table.sample.ions[base], (table.reference.fwhm_min if table.reference else None) or 0.0
    is_there = peak is not None and peak.bounds_min[0] <= rt_min <= peak.bounds_min[1]
    if not sample.detection.was_acquired(base, span_min := (rt_min - fwhm_min, rt_min + fwhm_min)):
        if is_there and judgement.verdict == "not_identified":
            return None  # what was acquired of the peak speaks against the analyte
        ion = replace(ion, absent=not_acquired(span_min))
    elif peak and is_there and judgement.verdict == "not_detected" and _is_displaced(peak, base):
        ion = replace(ion, displaced=True)
    else:
        return None
    ions = [*table.sample.ions[:base], ion, *table.sample.ions[base + 1 :]]
    return replace(table, sample=replace(table.sample, ions=ions))


def _is_displaced(peak: Peak, position: int) -> bool:
    return position in peak.displaced and any(ion and is_seen(ion) for ion in peak.ions)
