"""A curved baseline for a narrow peak on a hump, on a ramp or beside a dip.

The peak's feet are where its flanks stop flattening out, whatever their slope. A polynomial through the trace beyond
the feet is carried on under the peak. All ions share the feet, so no ratio is favoured. The curve is used only where
it describes that trace closely and a straight line does not: a tail, a shoulder or a neighbour is no background.

Arrays have one value for each scan. Lengths in scans are counted in `sigma`, the peak's standard deviation.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from confirm_app.engine.measurement import IonPeak, Polyline
from confirm_app.engine.peaks.measuring import Reading
from confirm_app.engine.peaks.rows import Indices, scatter_of, smoothed
from confirm_app.engine.peaks.sites import Site
from confirm_app.engine.traces import Array, Trace

RAISED = 0.02  # of the height: a baseline nearer than this to the trace's lowest point needs no second look
HEAVY_FEET = 1.25  # area over height x width at half height; a normal peak has 1.06, one that includes a hump far more
FLATTENED = 0.02  # of the steepest slope: a flank that loses less than this over one sigma has reached its foot
FARTHEST_FOOT = 7  # sigmas from the apex; even a long tail has flattened out by then
FLANK_SIGMAS = 5  # of trace beyond each foot; a shoulder would rise and fall within it, which the curve cannot follow
DEGREE = 5  # follows two thirds of a wave's period
CLOSE = 0.025  # of the background's own swing: how closely the curve must describe it, beyond the noise
STRAIGHT = 0.004  # of the height: a background this near to a line is straight, and what lies above it is a tail
DIP = 0.1  # of the height
WORTHWHILE = 0.02  # of the area: a curve that changes less is not used
NO_TAIL = 0.25  # of the area: no tail holds so much, so the straight baseline must have taken in a hump
BROAD = 11  # sigmas at half height, nearly five times the peak's width; anything narrower is a neighbour or a shoulder
BROAD_IF_ALIKE = 16  # where the ions cannot tell the background from a distorted foot of the peak itself
SAME_PATTERN = 1.25
ROUGH = 0.1  # of the height: the feet of a peak cannot be found among scatter above this
_REACHES = (8, 25)  # sigmas from the apex: where the background's top is looked for, and its foot
_CORNERS = 9  # of the recorded polyline, which then stays within 0.1 % of the height of the curve


class _Support(NamedTuple):
    """The scans that a polynomial is fitted to."""

    scans: Indices
    degree: int
    is_curved: bool
    is_dip: bool = False


def on_its_background(site: Site, reading: Reading) -> Site | None:
    """The site with new bounds and a curve for each ion. None where the straight baseline serves."""
    ions = [(site.member.traces[i], ion) for i in reading.strong if (ion := reading.ions[i]) and not ion.truncated]
    if not ions:
        return None
    tallest = max(ions, key=lambda pair: pair[1].height)
    if not _looks_untidy(site, *tallest):
        return None
    rt_min = site.member.grid_min
    signal = np.sum([np.interp(rt_min, trace.rt_min, trace.intensity) for trace, _ in ions], axis=0)
    apex = int(np.abs(rt_min - tallest[1].rt_min).argmin())
    sigma = _core_sigma(signal, apex)
    if not (feet := sigma and _feet(signal, apex, sigma)):
        return None
    first, last = feet
    height = signal[apex] - np.interp(apex, feet, signal[[first, last]])
    support = _support(rt_min, signal, first, last, sigma, height) if height > 0 else None
    if support is None:
        return None
    inside = slice(first, last + 1)
    curve = _polynomial(rt_min[support.scans], signal[support.scans], support.degree, rt_min[inside])
    area = 60 * np.trapezoid(signal[inside] - curve, rt_min[inside])
    if area <= 0 or abs(sum(ion.area for _, ion in ions) / area - 1) < (WORTHWHILE if support.is_curved else NO_TAIL):
        return None
    member, support_min, bounds_min = site.member, rt_min[support.scans], (rt_min.item(first), rt_min.item(last))
    if not all(member.covers(ion, (support_min[0], support_min[-1])) or ion in member.triggered for ion in member.ions):
        return None  # a curve under some ions and a line under others would bend their ratios
    curves = {
        ion: _curve(member.traces[ion], support_min, support.degree, bounds_min)
        for ion in member.ions
        if ion not in member.triggered
    }
    if not support.is_dip:
        background = np.r_[signal[:first], curve, signal[last + 1 :]]
        least = BROAD_IF_ALIKE if _has_the_peaks_pattern(site, reading, curves) else BROAD
        if _breadth(background, apex, sigma) < least * sigma:
            return None
    return site._replace(bounds_min=bounds_min, footing_min=bounds_min, curves=curves)


def _breadth(background: Array, apex: int, sigma: float) -> float:
    """In scans: the width at half height of the highest background beside the peak. Infinite if it does not end."""
    level = smoothed(background, round(sigma))
    near, far = (np.arange(max(apex - (n := round(k * sigma)), 0), min(apex + n + 1, len(level))) for k in _REACHES)
    top = near[level[near].argmax()]
    low = far[level[far] < (level[top] + level[far].min()) / 2]
    before, after = low[low < top], low[low > top]
    return float(after[0] - before[-1] - 1) if len(before) and len(after) else np.inf


def _has_the_peaks_pattern(site: Site, reading: Reading, curves: dict[int, Polyline]) -> bool:
    """Whether the background stands in the same proportion to the peak on every ion, as a part of the peak would."""
    shares = [
        (max(level for _, level in curves[position]) - site.member.traces[position].intensity.min()) / ion.height
        for position in reading.strong
        if (ion := reading.ions[position]) and position in curves
    ]
    return bool(max(shares) < SAME_PATTERN * min(shares))


def _looks_untidy(site: Site, trace: Trace, ion: IonPeak) -> bool:
    """A quick test that nearly all tidy peaks fail."""
    if site.footing_min != site.bounds_min or ion.area > HEAVY_FEET * 60 * ion.height * (ion.fwhm_min or 0):
        return True
    noise = min(1.5 * (ion.noise or 0), 5 * RAISED * ion.height)  # a wavy background inflates the measured noise
    return bool(max(ion.baseline) - trace.intensity.min() > RAISED * ion.height + noise)


def _core_sigma(signal: Array, apex: int) -> float:
    """From the top alone, which no background widens. 0 if the top is not clear, or has too few scans.

    The height of the apex above a chord, over the chord's reach, is largest at a reach of 1.585 sigma.
    """
    reach = np.arange(1, min(apex, len(signal) - 1 - apex))
    if not len(reach):
        return 0.0
    level = smoothed(signal, 2)
    noise = scatter_of(signal[max(apex - 10, 0) : apex + 11])
    sharpness = (level[apex] - (level[apex - reach] + level[apex + reach]) / 2 - 2 * noise) / reach
    return reach[sharpness.argmax()] / 1.585 if sharpness.max() > 0 and sharpness.argmax() > 1 else 0.0


def _feet(signal: Array, apex: int, sigma: float) -> tuple[int, int] | None:
    level, ahead, reaches = smoothed(signal, max(round(0.6 * sigma), 1)), max(round(sigma), 1), []
    for flank in (level[apex::-1], level[apex:]):
        steepness = -np.diff(flank[: round((FARTHEST_FOOT + 1) * sigma) + 1])
        if len(steepness) < 4 * sigma:
            return None
        steepest = int(steepness[: round(2 * sigma) + 1].argmax())
        start = steepest + ahead
        eased = steepness[start:-ahead] - steepness[start + ahead :] < FLATTENED * steepness[steepest]
        if not eased.any():
            return None
        # Beside a dip the flank steepens again, and the foot is its flattest point.
        start += int(eased.argmax())
        reaches.append(start + int(steepness[start : start + ahead // 2 + 1].argmin()))
    return apex - reaches[0], apex + reaches[1]


def _support(rt_min: Array, signal: Array, first: int, last: int, sigma: float, height: float) -> _Support | None:
    length = max(round(FLANK_SIGMAS * sigma), DEGREE + 1)
    before, after = np.arange(max(first - length, 0), first + 1), np.arange(last, min(last + length + 1, len(signal)))
    if 2 * min(len(before), len(after)) <= length + 2:
        return None
    noise = 1.5 * max(scatter_of(signal[before]), scatter_of(signal[after]))
    if noise > ROUGH * height:
        return None

    def misfit(scans: Indices, degree: int) -> float:
        return float(np.std(signal[scans] - _polynomial(rt_min[scans], signal[scans], degree, rt_min[scans])))

    both = np.r_[before, after]
    if misfit(both, DEGREE) < noise + CLOSE * misfit(both, 1) * 12**0.5 and misfit(both, 1) > 2 * noise:
        far = np.r_[before[: len(before) // 2], after[len(after) // 2 :]]
        if (is_curved := misfit(far, 1) > noise + STRAIGHT * height) or misfit(both, DEGREE) < noise:
            return _Support(both, DEGREE, is_curved)
    for calm, dipping, foot in ((before, after, last), (after, before, first)):
        line = _polynomial(rt_min[calm], signal[calm], 1, rt_min[[foot]]).item()
        # A shoulder also makes a flank steepen again, but its foot lies high above the other side.
        is_dip = signal[dipping].min() < min(line, signal[calm].min()) - DIP * height - 2 * noise
        if is_dip and misfit(calm, 1) < noise + STRAIGHT * height and abs(signal[foot] - line) < DIP * height:
            return _Support(np.sort(np.r_[calm, foot]), 2, is_curved=True, is_dip=True)
    if misfit(both, 1) <= 2 * noise:
        return _Support(both, 1, is_curved=False)
    return None


def _polynomial(rt_min: Array, levels: Array, degree: int, wanted_min: Array) -> Array:
    """The least-squares polynomial, at the wanted times."""
    middle_min, span_min = rt_min.mean(), np.ptp(rt_min) or 1.0
    powers, wanted = (polynomial.polyvander((times - middle_min) / span_min, degree) for times in (rt_min, wanted_min))
    return wanted @ np.linalg.lstsq(powers, levels, rcond=None)[0]


def _curve(trace: Trace, support_min: Array, degree: int, bounds_min: tuple[float, float]) -> Polyline:
    corners_min = np.linspace(*bounds_min, _CORNERS)
    levels = _polynomial(support_min, np.interp(support_min, trace.rt_min, trace.intensity), degree, corners_min)
    return list(zip(corners_min.tolist(), levels.tolist(), strict=True))
