"""Which candidate is the analyte. Time, co-elution, width and size decide; ratios and tolerances are unknown here."""

from collections.abc import Iterator
from math import log

from confirm_app.engine.measurement import Choice, Detection, Doubt, Guide, Peak
from confirm_app.engine.method import Analyte
from confirm_app.engine.peaks.measuring import is_seen

# Penalty points; the candidate with the fewest is chosen.
DISTANCE = 2.0  # x ln(1 + (distance / scale) squared)
UNSHIFTED = 3.0  # for ignoring the drift of an analogue internal standard
MISSING_IONS = 6.0  # x the share of ions without a peak
FAINT = 20.0  # no ion reaches S/N 3
LOW_SNR = 0.5  # x ln(CLEAR_SNR / S/N)
SMALL = 0.25  # x ln(largest area / area), twice that where no reference guides
WIDTH = 4.0  # x ln(ratio of widths at half height), beyond USUAL_WIDTH_RATIO
CLEAR_SNR = 50
USUAL_WIDTH_RATIO = 1.4
DOUBTFUL_WIDTH_RATIO = 1.5
RIVAL_MARGIN = 3.0
NEAR_MISS_WINDOWS = 1.25


def choose(detection: Detection, analyte: Analyte, guide: Guide) -> Choice:
    candidates = detection.candidates
    if not candidates:
        return Choice(None, detection.doubts)
    eligible = []
    for position, peak in enumerate(candidates):
        if _windows_off(peak, analyte, guide) <= 1 + 1e-9:
            eligible.append(position)
    if not eligible:
        return Choice(None, [*detection.doubts, *_near_misses(candidates, analyte, guide)])
    if len(eligible) == 1:
        return Choice(eligible[0], _width_doubts(candidates[eligible[0]], guide))
    area = {i: sum(ion.area for ion in candidates[i].ions if ion) or 1.0 for i in eligible}
    largest = max(area.values())
    penalty = {i: _penalty(candidates[i], analyte, guide, largest / area[i]) for i in eligible}
    best = min(eligible, key=penalty.__getitem__)
    rivals = [
        i for i in eligible if i != best and (penalty[i] < penalty[best] + RIVAL_MARGIN or area[i] > area[best] / 3)
    ]
    doubts = _width_doubts(candidates[best], guide)
    if not rivals:
        return Choice(best, doubts)
    times = ", ".join(f"{candidates[i].rt_min:.2f}" for i in rivals)
    return Choice(best, [Doubt("rival", f"The search window also holds a peak at {times} min."), *doubts])


def _width_doubts(peak: Peak, guide: Guide) -> list[Doubt]:
    """An isomer too close to leave a shoulder still widens the peak."""
    if not (peak.fwhm_min and guide.reference_fwhm_min):
        return []
    times = peak.fwhm_min / guide.reference_fwhm_min
    if 1 / DOUBTFUL_WIDTH_RATIO**2 < times < DOUBTFUL_WIDTH_RATIO:
        return []
    return [Doubt("width", f"The peak is {times:.1f} times as wide as in the reference.")]


def _windows_off(peak: Peak, analyte: Analyte, guide: Guide) -> float:
    """From the nearer of the method's time and the expected one, since the drift can mislead."""
    if analyte.rt_min is None:
        return 0.0
    return min(abs(peak.rt_min - analyte.rt_min), abs(peak.rt_min - guide.expected_rt_min)) / analyte.rt_window_min


def _near_misses(candidates: list[Peak], analyte: Analyte, guide: Guide) -> Iterator[Doubt]:
    for peak in candidates:
        seen = [bool(ion and is_seen(ion)) for ion in peak.ions]
        if all(seen) and _windows_off(peak, analyte, guide) <= NEAR_MISS_WINDOWS:
            text = f"A peak on all ions lies just outside the search window, at {peak.rt_min:.2f} min."
            yield Doubt("outside_window", text)
        elif any(seen) and peak.bounds_min[0] < guide.expected_rt_min < peak.bounds_min[1]:
            yield Doubt("outside_window", f"The peak at {peak.rt_min:.2f} min covers the expected time.")


def _penalty(peak: Peak, analyte: Analyte, guide: Guide, times_smaller: float) -> float:
    seen = [ion for ion in peak.ions if ion and is_seen(ion)]
    snr = max((ion.snr or CLEAR_SNR for ion in seen), default=None)
    points = FAINT if snr is None else LOW_SNR * log(max(CLEAR_SNR / snr, 1))
    # Whether a data-dependent scan was triggered says nothing about which peak is the analyte.
    points += MISSING_IONS * (len(peak.ions) - len(seen) - len(peak.unscanned)) / len(peak.ions)
    points += SMALL * log(times_smaller) * (1 if guide.reference_fwhm_min else 2)
    if guide.reference_fwhm_min and peak.fwhm_min:
        points += WIDTH * max(abs(log(peak.fwhm_min / guide.reference_fwhm_min)) - log(USUAL_WIDTH_RATIO), 0)
    return points + _lateness(peak, analyte, guide)


def _lateness(peak: Peak, analyte: Analyte, guide: Guide) -> float:
    if analyte.rt_min is None:
        return 0.0
    window_min = analyte.rt_window_min
    # A method's time is rougher than one measured in the same batch.
    scale_min = (
        min(max(guide.reference_fwhm_min, window_min / 6), window_min / 3)
        if guide.reference_fwhm_min
        else window_min / 4
    )
    points = DISTANCE * log(1 + ((peak.rt_min - guide.expected_rt_min) / scale_min) ** 2)
    if guide.drift_known and analyte.internal_standard_kind == "analogue":
        return min(points, UNSHIFTED + DISTANCE * log(1 + ((peak.rt_min - analyte.rt_min) / scale_min) ** 2))
    return points
