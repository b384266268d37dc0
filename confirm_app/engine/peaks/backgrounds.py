"""A curved baseline for a narrow peak on a hump, on a ramp or beside a dip.

The peak's feet are where its flanks stop flattening out, whatever their slope. A polynomial through the trace beyond
the feet is carried on under the peak. All ions share the feet and the degree, so no ratio is favoured. The curve is
used only under a background that is smooth and far broader than the peak: a tail, a shoulder or a neighbour is none.

Array axes: I ions, N scans. Lengths in scans are counted in `sigma`, the peak's standard deviation.
"""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Polyline
from confirm_app.engine.peaks.measuring import RegionMeasurement
from confirm_app.engine.peaks.rows import Indices, scatter_of, smoothed
from confirm_app.engine.peaks.sites import PeakRegion
from confirm_app.engine.traces import Array

HEAVY_FEET = 1.25  # area over height x width at half height; a normal peak has 1.06, one that includes a hump far more
# Of the steepest slope: a flank that loses less than this over one sigma has reached its foot. The second is for a
# background that itself bends more than the first.
FLATTENED = (0.02, 0.06)
NEAREST_FOOT = 3.2  # sigmas from the apex; noise can make a flank seem flat before a normal peak has ended
FARTHEST_FOOT = 7  # even a long tail has flattened out by then
FLANK_SIGMAS = 5  # of trace beyond each foot; a shoulder would rise and fall within it, which the curve cannot follow
DEGREES = (3, 5)  # the lower one carries less noise under the peak; the higher follows two thirds of a wave's period
CLOSE = 0.03  # of the background's own swing: how closely the curve must describe it, beyond the noise
UNSURE = 0.08  # of the height, beyond the noise; a tail of the peak itself moves the curve less
ROUGH = 0.1  # of the height: the feet of a peak cannot be found among scatter above this
SMOOTH = 2  # a curve describes a background this much better than a line does, but not a row of small peaks
CURVED = 0.02  # of the height: a background nearer than this to a line is straight, and what lies above it is a tail
BROAD = 9  # sigmas at half height, four times the peak's width; anything narrower is a neighbour or a shoulder
BROAD_IF_ALIKE = 16  # where the ions cannot tell the background from a distorted foot of the peak itself
SAME_PATTERN = 1.25  # between the ions, in the background's height over the peak's
DIP = 0.1  # of the height: how far a dip must sink below the baseline, and how near the foot must be to it
WORTHWHILE = 0.02  # of an ion's area: a curve that changes less is not used
NO_TAIL = 0.4  # of every ion's area: no tail holds so much, so the straight baseline must have taken in a hump
_NEAR_SIGMAS, _AROUND_SIGMAS, _FAR_SIGMAS = 8, 16, 25  # from the apex: to a background's top, its bend and its foot
_CORNERS = 9  # of the recorded polyline, which then stays within 0.1 % of the height of the curve


class _Support(NamedTuple):
    """The scans that the polynomials are fitted to."""

    first: int  # the peak's feet
    last: int
    scans: Indices
    degree: int


def on_its_background(region: PeakRegion, measured: RegionMeasurement) -> PeakRegion | None:
    """The region with new bounds and a curve for each ion. None where the straight baseline serves."""
    member, ions = region.member, {i: ion for i in measured.clear if (ion := measured.ions[i]) and not ion.truncated}
    if not ions:
        return None
    tallest = max(ions.values(), key=lambda ion: ion.height)
    is_heavy = tallest.area > HEAVY_FEET * 60 * tallest.height * (tallest.fwhm_min or 0)
    is_joined = region.footing_min != region.bounds_min
    if not (measured.raised or is_heavy or is_joined):
        return None
    rt_min = member.grid_min
    signals = np.array([np.interp(rt_min, member.traces[i].rt_min, member.traces[i].intensity) for i in ions])
    apex, areas = int(np.abs(rt_min - tallest.rt_min).argmin()), np.array([ion.area for ion in ions.values()])
    if not (sigma := _core_sigma(summed := signals.sum(axis=0), apex)):
        return None
    around, support = _Surroundings(rt_min, signals, apex, sigma), None
    level = smoothed(summed, max(round(0.6 * sigma), 1))
    for feet in dict.fromkeys(_feet(level, apex, sigma, flattened) for flattened in FLATTENED):
        if feet and not support:
            support = around.on_hump(*feet, areas if is_joined else None) or around.beside_dip(*feet)
    if support is None or around.change(support, areas).max() < WORTHWHILE:
        return None
    support_min, bounds_min = rt_min[support.scans], (rt_min.item(support.first), rt_min.item(support.last))
    continuous = [ion for ion in member.ions if ion not in member.triggered]
    if not all(member.covers(ion, (support_min[0], support_min[-1])) for ion in continuous):
        return None  # a curve under some ions and a line under others would bend their ratios
    corners_min, curves = np.linspace(*bounds_min, _CORNERS), dict[int, Polyline]()
    for position in continuous:
        levels = np.interp(support_min, member.traces[position].rt_min, member.traces[position].intensity)
        [curve] = _polynomials(support_min, levels[None], support.degree, corners_min)
        curves[position] = list(zip(corners_min.tolist(), curve.tolist(), strict=True))
    return region._replace(bounds_min=bounds_min, footing_min=bounds_min, curves=curves)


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


def _feet(level: Array, apex: int, sigma: float, flattened: float) -> tuple[int, int] | None:
    ahead, reaches = max(round(sigma), 1), []
    for flank in (level[apex::-1], level[apex:]):
        steepness = -np.diff(flank[: round((FARTHEST_FOOT + 1) * sigma) + 1])
        if len(steepness) < 4 * sigma:
            return None
        steepest = int(steepness[: round(2 * sigma) + 1].argmax())
        start = steepest + ahead
        eased = steepness[start:-ahead] - steepness[start + ahead :] < flattened * steepness[steepest]
        if not eased.any():
            return None
        # Beside a dip the flank steepens again, and the foot is its flattest point.
        start += int(eased.argmax())
        reaches.append(start + int(steepness[start : start + ahead // 2 + 1].argmin()))
    return apex - reaches[0], apex + reaches[1]


class _Surroundings:
    """The I x N signals of the ions that show the peak."""

    def __init__(self, rt_min: Array, signals: Array, apex: int, sigma: float) -> None:
        self._rt_min, self._signals, self._apex, self._sigma = rt_min, signals, apex, sigma

    def on_hump(self, first: int, last: int, areas: Array | None) -> _Support | None:
        """`areas` are the ions' present ones, if the peak shares its straight baseline with another maximum."""
        least = round(NEAREST_FOOT * self._sigma)
        first, last = min(first, self._apex - least), max(last, self._apex + least)
        if not (flanks := self._flanks(first, last)):
            return None
        outer = self._within(_AROUND_SIGMAS)
        outer = outer[(outer < first - len(flanks[0]) // 2) | (outer > last + len(flanks[1]) // 2)]
        from_line = self._misfit(outer, 1)
        bends = from_line > SMOOTH * self._misfit(outer, DEGREES[-1] + 2)
        if areas is None and not bends.any():
            return None
        both, noise = np.concatenate(flanks), self._noise(flanks)
        curves = self._fitted(both, DEGREES[-1], both)
        if (np.std(self._signals[:, both] - curves, axis=1) > 1.3 * noise + CLOSE * np.ptp(curves, axis=1)).any():
            return None
        degree = DEGREES[0] if (self._misfit(both, DEGREES[0]) <= 1.2 * noise).all() else DEGREES[-1]
        support, backgrounds = _Support(first, last, both, degree), self._signals.copy()
        backgrounds[:, first : last + 1] = self._fitted(both, degree, np.arange(first, last + 1))
        heights = self._signals[:, self._apex] - backgrounds[:, self._apex]
        if heights.min() <= 0 or noise.sum() > ROUGH * heights.sum():
            return None
        is_curved = (bends & (from_line > noise + CURVED * heights)).any()
        if not is_curved and (areas is None or self.change(support, areas).min() < NO_TAIL):
            return None
        # A background that a further term would carry under the peak at another level is not known there.
        further = self._fitted(both, degree + 2, np.array([self._apex]))[:, 0]
        if (np.abs(further - backgrounds[:, self._apex]) > 3 * noise + UNSURE * heights).any():
            return None
        levels = np.array([smoothed(row, round(self._sigma)) for row in backgrounds])
        rises = levels[:, self._within(_NEAR_SIGMAS)].max(axis=1) - levels[:, self._within(_FAR_SIGMAS)].min(axis=1)
        shares = rises / heights
        least_breadth = BROAD_IF_ALIKE if shares.max() < SAME_PATTERN * shares.min() else BROAD
        breadths = [self._breadth(level) for level in levels[rises > 2 * noise + CURVED * heights]]
        return support if min(breadths, default=0) >= least_breadth * self._sigma else None

    def beside_dip(self, first: int, last: int) -> _Support | None:
        """The calm side's trace is carried on to the other foot."""
        if not (flanks := self._flanks(first, last)):
            return None
        signal, noise = self._signals.sum(axis=0), float(np.linalg.norm(self._noise(flanks)))
        height = signal[self._apex] - max(signal[first], signal[last])
        if noise >= ROUGH * height:
            return None
        depth = DIP * height + 3 * noise
        for calm, dipping, foot in ((*flanks, last), (*flanks[::-1], first)):
            if signal[dipping].min() >= signal[calm].min() - depth:
                continue
            line = self._fitted(calm, 1, np.array([foot])).sum()
            is_calm = self._misfit(calm, 1).sum() < 2 * noise + CURVED * height
            is_dip = signal[dipping].min() < line - depth
            # A shoulder also makes a flank steepen again, but its foot lies high above the other side.
            if is_calm and is_dip and abs(signal[foot] - line) < DIP * height:
                return _Support(first, last, np.sort(np.r_[calm, foot]), 2)
        return None

    def change(self, support: _Support, areas: Array) -> Array:
        """The share by which each ion's area above the straight baseline differs from that above the curve."""
        inside = np.arange(support.first, support.last + 1)
        net = self._signals[:, inside] - self._fitted(support.scans, support.degree, inside)
        above = 60 * np.asarray(np.trapezoid(net, self._rt_min[inside]))
        return np.abs(areas / above - 1) if above.min() > 0 else np.zeros(len(areas))

    def _breadth(self, level: Array) -> float:
        """In scans: the width at half height of the highest background beside the peak. Infinite if it does not end."""
        near, far = self._within(_NEAR_SIGMAS), self._within(_FAR_SIGMAS)
        top = near[level[near].argmax()]
        while top in far[1:-1] and max(level[top - 1], level[top + 1]) > level[top]:  # its top may lie further out
            top += 1 if level[top + 1] > level[top - 1] else -1
        low = far[level[far] < (level[top] + level[far].min()) / 2]
        before, after = low[low < top], low[low > top]
        return float(after[0] - before[-1] - 1) if len(before) and len(after) else np.inf

    def _within(self, sigmas: float) -> Indices:
        reach = round(sigmas * self._sigma)
        return np.arange(max(self._apex - reach, 0), min(self._apex + reach + 1, len(self._rt_min)))

    def _flanks(self, first: int, last: int) -> tuple[Indices, Indices] | None:
        """None where the trace ends too soon."""
        length = round(FLANK_SIGMAS * self._sigma)
        before = np.arange(max(first - length, 0), first + 1)
        after = np.arange(last, min(last + length + 1, len(self._rt_min)))
        return (before, after) if min(len(before), len(after)) > max(length / 2 + 1, DEGREES[-1]) else None

    def _noise(self, flanks: tuple[Indices, Indices]) -> Array:
        return np.array([max(scatter_of(signal[flank]) for flank in flanks) for signal in self._signals])

    def _fitted(self, scans: Indices, degree: int, wanted: Indices) -> Array:
        return _polynomials(self._rt_min[scans], self._signals[:, scans], degree, self._rt_min[wanted])

    def _misfit(self, scans: Indices, degree: int) -> Array:
        return np.std(self._signals[:, scans] - self._fitted(scans, degree, scans), axis=1)


def _polynomials(rt_min: Array, levels: Array, degree: int, wanted_min: Array) -> Array:
    """The least-squares polynomial through each row of levels, at the wanted times."""
    middle_min, span_min = rt_min.mean(), np.ptp(rt_min) or 1.0
    powers, wanted = (np.vander((times - middle_min) / span_min, degree + 1) for times in (rt_min, wanted_min))
    return (wanted @ np.linalg.lstsq(powers, levels.T, rcond=None)[0]).T
