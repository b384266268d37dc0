"""Chooses the scans and the number of components for a fit of overlapping peaks.

Array axes: K components, I ions, N scans.
"""

from collections.abc import Sequence

import numpy as np

from confirm_app.engine.measurement import Interval, IonPeak
from confirm_app.engine.peaks.components import (
    APEX,
    LOG_SIGMA,
    MODEL_ERROR,
    Components,
    areas_of,
    fit_components,
    jaggedness,
    shapes_of,
)
from confirm_app.engine.peaks.measuring import Measured, RegionMeasurement
from confirm_app.engine.peaks.overlaps import strong_ions
from confirm_app.engine.peaks.rows import scatter_of, smoothed
from confirm_app.engine.peaks.spectra import scans_within
from confirm_app.engine.peaks.stack import Member
from confirm_app.engine.traces import Array

FWHM_SIGMAS = 2.355  # of a normal peak
MOST_COMPONENTS = 4  # more leave the shapes too much freedom
FEWEST_SCANS = 3  # across the width at half height; fewer do not show a shape
FEWEST_IN_FIT = 10  # scans of each ion: two shapes alone have ten parameters
WIDTH_RATIO = 3.5  # a component this much wider than another is background
HEIGHT_RATIO = 200  # beside a peak this much taller, the error of its shape is larger than the small one
TOO_JAGGED = 0.1  # of the signal, from scan to scan: such a trace cannot show whether a shape is right
HIDDEN_GAIN = 3  # a component with no maximum of its own must divide the sum of squares by this
OTHER_PATTERN = 1.2  # and differ this much in its ions' proportions, or it may be a distortion of the same peak
HIDDEN_START = 2.5  # sigmas from the apex, where a shoulder usually lies
HIDDEN_REACH = 3  # widths beyond the bounds, which take in the far flank of a neighbour that lies outside them
FILTERED = 3  # an instrument's own filter makes noise this much larger than its scatter from scan to scan


class FitWindow:
    """The scans that are fitted. `time` runs in the narrowest peak's sigmas from the first of them."""

    def __init__(self, member: Member, scans: slice, leads: list[IonPeak], noise: Array) -> None:
        self.member, self.rt_min, self.noise = member, member.grid_min[scans], noise
        sigmas_min = [min(ion.fwhm_min or np.inf, ion.area / ion.height / 60) / FWHM_SIGMAS for ion in leads]
        self.sigma_min = min(sigmas_min)
        self.time = self.time_of(self.rt_min)
        self.traces = [member.traces[ion] for ion in member.ions]
        self.signals = np.array([np.interp(self.rt_min, trace.rt_min, trace.intensity) for trace in self.traces])
        self.error = max(jaggedness(self.signals), MODEL_ERROR)
        self.start = np.zeros((len(leads), 5))
        self.start[:, APEX] = self.time_of(np.array([ion.rt_min for ion in leads]))
        self.start[:, LOG_SIGMA] = np.log(np.minimum(np.array(sigmas_min) / self.sigma_min, 2))

    def time_of(self, rt_min: Array) -> Array:
        return (rt_min - self.rt_min[0]) / self.sigma_min

    @classmethod
    def around(cls, group: Sequence[Measured], room_min: Interval) -> "FitWindow | None":
        """None where the traces cannot show the peaks' shapes."""
        member = group[0][0].member
        ions = [ion for _, measured in group for ion in measured.ions if ion]
        if len(group) > MOST_COMPONENTS or member.triggered or any(ion.saturated or ion.truncated for ion in ions):
            return None
        leads = [_narrowest(measured) for _, measured in group]
        if max(ion.height for ion in ions) > HEIGHT_RATIO * min(ion.height for ion in leads):
            return None
        # One width of baseline on each side tells a tail from a slope.
        margin_min = min(ion.area / ion.height / 60 for ion in leads)
        # The neighbour of an ion that forms no peak, or does not come down, may lie outside the bounds altogether.
        is_open = any(measured.misshapen for _, measured in group) or (len(group) == 1 and group[0][1].unresolved)
        reach_min = margin_min * (HIDDEN_REACH if is_open else 1)
        start_min = max(group[0][0].bounds_min[0] - reach_min, room_min[0])
        end_min = min(group[-1][0].bounds_min[1] + reach_min, room_min[1])
        scans = slice(member.grid_min.searchsorted(start_min), member.grid_min.searchsorted(end_min, "right"))
        rt_min = member.grid_min[scans]
        if margin_min * len(rt_min) < FEWEST_SCANS * (end_min - start_min) or not (np.diff(rt_min) > 0).all():
            return None
        span_min = rt_min.item(0), rt_min.item(-1)
        for position in member.ions:
            own_scans = len(scans_within(member.traces[position].rt_min, span_min))
            if not member.covers(position, span_min) or own_scans < max(len(rt_min) / 2, FEWEST_IN_FIT):
                return None
        tallest = max(ion.height for ion in ions)
        noise = [max(_noise(member, ion, group), 1e-4 * tallest) for ion in member.ions]
        return cls(member, scans, leads, np.array(noise))

    def best_fit(self) -> Components | None:
        """A component for each region, and one more if a neighbour is hidden. None unless two or more lie apart."""
        if self.error > TOO_JAGGED:
            return None
        fit = self._fit(self.start)
        if len(self.start) < MOST_COMPONENTS - 1 and np.mean(fit.misfit**2) > HIDDEN_GAIN:
            fit = self._with_hidden(fit) or fit
        return fit if len(fit.parameters) > 1 and self._lie_apart(fit) else None

    def _fit(self, start: Array) -> Components:
        fit = fit_components(self.time, self.signals, self.noise, start, self.error)
        order = fit.parameters[:, APEX].argsort()
        return fit._replace(
            parameters=fit.parameters[order], amplitudes=fit.amplitudes[:, order], area_spread=fit.area_spread[:, order]
        )

    def _with_hidden(self, fit: Components) -> Components | None:
        """A fit with one more component, if that is clearly better and the new one is another substance."""
        excess = np.array([smoothed(row, 2) for row in fit.misfit])
        worst = self.time[(excess**2).sum(axis=0).argmax()]
        split = np.abs(self.start[:, APEX] - worst).argmin()
        trials = []
        likelier = 1 if worst > self.start[split, APEX] else -1
        for side in (likelier, -likelier):  # the misfit shows which peak hides it, but not reliably on which flank
            start = np.concatenate([self.start, self.start[[split]]])
            start[-1, APEX] += HIDDEN_START * side * np.exp(start[-1, LOG_SIGMA])
            trials.append(self._fit(start))
            if np.mean(trials[-1].misfit ** 2) < HIDDEN_GAIN:
                break
        best = min(trials, key=lambda trial: np.sum(trial.misfit**2))
        if HIDDEN_GAIN * np.sum(best.misfit**2) > np.sum(fit.misfit**2):
            return None
        nearest = np.abs(best.parameters[:, APEX, None] - self.start[:, APEX]).argmin(axis=1)
        halves = (best.amplitudes[:, first : first + 2] for first in np.flatnonzero(np.diff(nearest) == 0))
        return best if all(map(self._are_two_substances, halves)) else None

    def _are_two_substances(self, amplitudes: Array) -> bool:
        """Of I x 2. Three standard deviations are added to each, so that noise on an absent ion makes no difference."""
        amplitudes = np.maximum(amplitudes, 0)
        totals = np.maximum(amplitudes.sum(axis=0), self.noise.min())
        shares = amplitudes / totals + 3 * self.noise[:, None] / totals.min()
        proportions = shares[:, 0] / shares[:, 1]
        return bool(proportions.max() >= OTHER_PATTERN * proportions.min())

    def _lie_apart(self, fit: Components) -> bool:
        """Closer than half a width and one scan, signal is the peak's own, and must not be taken off it."""
        widths = areas_of(shapes_of(fit.parameters, self.time), self.time)
        apexes, scan = fit.parameters[:, APEX], self.time[-1] / (len(self.time) - 1)
        apart = np.diff(apexes) > np.maximum(widths[1:], widths[:-1]) / 2 + scan
        inside = apexes[0] > 0 and apexes[-1] < self.time[-1]
        return bool(inside and apart.all() and widths.max() < WIDTH_RATIO * widths.min())


def _narrowest(measured: RegionMeasurement) -> IonPeak:
    """The ion least likely to hide a neighbour."""
    return min((ion for _, ion in strong_ions(measured)), key=lambda ion: ion.area / ion.height)


def _noise(member: Member, position: int, group: Sequence[Measured]) -> float:
    """An ion's standard deviation, in the noise region of the group's first peak that has one."""
    trace = member.traces[position]
    regions_min = (ion.noise_region_min for _, measured in group if (ion := measured.ions[position]))
    start_min, end_min = next(filter(None, regions_min), (-np.inf, np.inf))
    values = trace.intensity[(trace.rt_min >= start_min) & (trace.rt_min <= end_min)].astype(np.float64)
    # The region may hold a neighbour's foot, which raises its spread but not its scatter.
    return min(float(values.std()), FILTERED * scatter_of(values) or np.inf) if len(values) > 1 else 0.0
