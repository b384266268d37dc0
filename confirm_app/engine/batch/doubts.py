"""Doubts that neither the peak nor a check raises: about the traces that were used, and about the blanks."""

from confirm_app.engine.batch.measuring import Measured
from confirm_app.engine.checks.ions import has_peak
from confirm_app.engine.measurement import Doubt, Peak
from confirm_app.engine.peaks.measuring import DETECTION_SNR
from confirm_app.engine.table import PeakTable, TablePeak

NOTABLE_SHARE = 0.01  # of the sample's signal on that ion; less cannot move a ratio by much


def own_doubts(measured: Measured) -> list[Doubt]:
    """About its peak, and about the traces that it was looked for in."""
    caveats = [Doubt(*caveat) for source in measured.detection.sources for caveat in source.caveats]
    return [*measured.doubts, *caveats] if caveats else measured.doubts


def blank_doubts(table: PeakTable, peak: Peak, base: int) -> list[Doubt]:
    """The check of blanks looks at the base ion alone. `base` is its position."""
    causes = dict.fromkeys(_cause(blank.peak, table.sample, peak, base) for blank in table.batch.blanks or ())
    # No blank is named: doubts may be shown with this sample alone.
    return [Doubt("blank", f"A blank or negative control {cause}.") for cause in causes if cause]


def _cause(blank: TablePeak | None, sample: TablePeak, peak: Peak, base: int) -> str:
    if blank is None:
        return "could not be read, so it does not rule out contamination"
    if blank.ions[base].absent:
        return "has no trace of the base ion, so it does not rule out contamination"
    start, end = peak.bounds_min
    on_time = (pair for pair in zip(blank.ions, sample.ions, strict=True) if start <= (pair[0].rt_min or 0) <= end)
    if not has_peak(blank.ions[base], DETECTION_SNR) and any(
        has_peak(ion, DETECTION_SNR) and ion.abundance >= NOTABLE_SHARE * own.abundance for ion, own in on_time
    ):
        return "has a peak on a qualifier at this time, although none on the base ion"
    return ""
