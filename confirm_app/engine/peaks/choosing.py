"""Which candidate is the analyte. Time, co-elution, width and size decide; ratios and tolerances are unknown here.

Each candidate gets penalty points, and the one with the fewest is chosen. One point is about a factor of e in odds.
"""

from collections.abc import Iterator
from math import log

from confirm_app.engine.measurement import Choice, Detection, Doubt, Guide, Peak
from confirm_app.engine.method import Analyte
from confirm_app.engine.peaks.measuring import is_seen
from confirm_app.engine.peaks.partners import is_whole, size

DISTANCE = 2.0  # x ln(1 + (distance / scale) squared), which grows slowly because times do sometimes jump
UNSHIFTED = 3.0  # for ignoring the drift of an analogue internal standard
UNDRIFTED = 1.0  # for ignoring that of the injection's other peaks, which may be interferences
MISSING_IONS = 6.0  # x the share of ions without a peak; one in three outweighs lying a width off
FAINT = 20.0  # no ion reaches S/N 3, so any real peak is better
LOW_SNR = 0.5  # x ln(CLEAR_SNR / S/N); slight, since an analyte may be weak
SMALL = 0.25  # x ln(largest area / area), twice that where no reference guides; slight, since an analyte may be a trace
UNDERSIZED = 3.0  # x ln(full size / size) for a standard, which was added in a known amount
WIDTH = 4.0  # x ln(ratio of widths at half height), beyond USUAL_WIDTH_RATIO
NO_TWIN = 2.0  # another candidate elutes with the labelled partner, and this one does not
CLEAR_SNR = 50  # above it, a better S/N says no more about which peak is the analyte
USUAL_WIDTH_RATIO = 1.4  # load and matrix change a width this much
USUAL_SIZE_RATIO = 3.0  # and recovery and suppression a standard's size
DOUBTFUL_WIDTH_RATIO = 1.5  # an equal isomer just short of leaving a shoulder gives this
HUMP_WIDTH_RATIO = 4.0  # only overload widens a peak so much, and that would make it taller than the reference
RIVAL_MARGIN = 3.0  # odds of 20 to 1
RIVAL_SIZE = 0.5  # a peak on all ions that is this large could be the analyte after a jump in time
NEAR_MISS_WINDOWS = 1.25  # a peak this near the window's edge may be the analyte in a run that drifted


def choose(detection: Detection, analyte: Analyte, guide: Guide) -> Choice:
    candidates = detection.candidates
    if not candidates:
        return Choice(None, detection.doubts)
    inside = [i for i, peak in enumerate(candidates) if _windows_off(peak, analyte, guide) <= 1 + 1e-9]
    eligible = [i for i in inside if not _is_hump(candidates[i], guide)]
    if not eligible:
        humps = [
            Doubt("width", f"The signal at {candidates[i].rt_min:.2f} min is too broad to be the analyte's peak.")
            for i in inside
        ]
        return Choice(None, [*detection.doubts, *(humps or _near_misses(candidates, analyte, guide))])
    if len(eligible) == 1:
        return Choice(eligible[0], _width_doubts(candidates[eligible[0]], guide))
    peaks = [candidates[i] for i in eligible]
    penalties = [_penalty(peak, peaks, analyte, guide) for peak in peaks]
    best = penalties.index(min(penalties))
    chosen = peaks[best]
    rivals = [
        f"{peak.rt_min:.2f}"
        for peak, penalty in zip(peaks, penalties, strict=True)
        if peak is not chosen and (penalty < penalties[best] + RIVAL_MARGIN or _could_replace(peak, chosen))
    ]
    doubts = [Doubt("rival", f"The search window also holds a peak at {', '.join(rivals)} min.")] if rivals else []
    return Choice(eligible[best], doubts + _width_doubts(chosen, guide))


def _could_replace(peak: Peak, chosen: Peak) -> bool:
    """Only time speaks against it. That is settled where the chosen peak alone elutes with the labelled partner."""
    if chosen.has_twin and not peak.has_twin:
        return False
    return (is_whole(peak) or not is_whole(chosen)) and size(peak.ions) > RIVAL_SIZE * size(chosen.ions)


def _is_hump(peak: Peak, guide: Guide) -> bool:
    if not (peak.fwhm_min and guide.reference_fwhm_min and guide.reference_height):
        return False
    return peak.fwhm_min > HUMP_WIDTH_RATIO * guide.reference_fwhm_min and peak.height < guide.reference_height


def _width_doubts(peak: Peak, guide: Guide) -> list[Doubt]:
    """An isomer too close to leave a shoulder still widens the peak, but it would not widen the labelled partner."""
    if peak.has_twin or not (peak.fwhm_min and guide.reference_fwhm_min):
        return []
    times = peak.fwhm_min / guide.reference_fwhm_min
    if 1 / DOUBTFUL_WIDTH_RATIO**2 < times < DOUBTFUL_WIDTH_RATIO:
        return []
    return [Doubt("width", f"The peak is {times:.1f} times as wide as in the reference.")]


def _windows_off(peak: Peak, analyte: Analyte, guide: Guide) -> float:
    """From the nearer of the method's time and the expected one, since the drift can mislead."""
    if analyte.rt_min is None or peak.has_fixed_bounds:
        return 0.0
    return min(abs(peak.rt_min - analyte.rt_min), abs(peak.rt_min - guide.expected_rt_min)) / analyte.rt_window_min


def _near_misses(candidates: list[Peak], analyte: Analyte, guide: Guide) -> Iterator[Doubt]:
    for peak in candidates:
        seen = [bool(ion and is_seen(ion)) for ion in peak.ions]
        if all(seen) and _windows_off(peak, analyte, guide) <= NEAR_MISS_WINDOWS:
            text = f"A peak on all ions lies just outside the search window, at {peak.rt_min:.2f} min."
            yield Doubt("outside_window", text)
        elif any(seen) and peak.bounds_min[0] < guide.expected_rt_min < peak.bounds_min[1]:
            yield Doubt(
                "outside_window",
                f"The peak at {peak.rt_min:.2f} min is outside the search window, but may hide the analyte.",
            )


def _penalty(peak: Peak, eligible: list[Peak], analyte: Analyte, guide: Guide) -> float:
    seen = [ion for ion in peak.ions if ion and is_seen(ion)]
    snr = max((ion.snr or CLEAR_SNR for ion in seen), default=None)
    points = FAINT if snr is None else LOW_SNR * log(max(CLEAR_SNR / snr, 1))
    # Whether a data-dependent scan was triggered says nothing about which peak is the analyte.
    points += MISSING_IONS * (len(peak.ions) - len(seen) - len(peak.unscanned)) / len(peak.ions)
    points += SMALL * log(max(map(_area, eligible)) / _area(peak)) * (1 if guide.reference_fwhm_min else 2)
    if not analyte.is_target:
        full_size = min(max(size(other.ions) for other in eligible), guide.reference_size or float("inf"))
        points += UNDERSIZED * max(log(full_size / size(peak.ions) / USUAL_SIZE_RATIO), 0)
    if not peak.has_twin and any(other.has_twin for other in eligible):
        points += NO_TWIN
    if guide.reference_fwhm_min and peak.fwhm_min:
        points += WIDTH * max(abs(log(peak.fwhm_min / guide.reference_fwhm_min)) - log(USUAL_WIDTH_RATIO), 0)
    return points + _lateness(peak, analyte, guide)


def _area(peak: Peak) -> float:
    return sum(ion.area for ion in peak.ions if ion) or 1.0


def _lateness(peak: Peak, analyte: Analyte, guide: Guide) -> float:
    if analyte.rt_min is None:
        return 0.0
    window_min = analyte.rt_window_min
    if guide.standard_fwhm_min:  # a labelled standard gives the time to within its own width
        scale_min = min(guide.standard_fwhm_min, window_min / 3)
    elif guide.reference_fwhm_min:
        scale_min = min(max(guide.reference_fwhm_min, window_min / 6), window_min / 3)
    else:  # a method's time is rougher than one measured in the same batch
        scale_min = window_min / 4

    def points(rt_min: float) -> float:
        return DISTANCE * log(1 + ((peak.rt_min - rt_min) / scale_min) ** 2)

    if guide.drift_known and analyte.internal_standard_kind == "analogue":
        return min(points(guide.expected_rt_min), UNSHIFTED + points(analyte.rt_min))
    if guide.injection_drift_min:
        return min(points(guide.expected_rt_min), UNDRIFTED + points(guide.expected_rt_min - guide.injection_drift_min))
    return points(guide.expected_rt_min)
