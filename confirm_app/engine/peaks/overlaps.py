"""Separates overlapping peaks by fitting, and refuses a fit that the traces do not bear out.

A fit never sees the reference. It is used only if it is close, its components lie apart, their areas hardly depend
on their shapes, and each ion's own trace bulges where the fit gives that ion a peak. Otherwise the drop stays.

Array axes: K components, I ions, N scans.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Interval, IonFit, IonPeak, Polyline
from confirm_app.engine.peaks.components import (
    APEX,
    LOG_SIGMA,
    MODEL_ERROR,
    Components,
    areas_of,
    best_amplitudes,
    fit_components,
    jaggedness,
    shapes_of,
)
from confirm_app.engine.peaks.measuring import DETECTION_SNR, Measured, Reading
from confirm_app.engine.peaks.noise import RMS_IN_PEAK_TO_PEAK
from confirm_app.engine.peaks.rows import Mask, levels_at, scatter_of, smoothed
from confirm_app.engine.peaks.sites import Site
from confirm_app.engine.peaks.stack import Member
from confirm_app.engine.traces import Array, Trace

FWHM_SIGMAS = 2.355
OVERLAP = 0.04  # of the lower peak's height: a drop through a valley below this misplaces under 2 % of its area
STEADY_SNR = 20  # below it, noise alone moves an ion's apex and width by as much as the next two
APEX_OFF = 0.15  # of the width at half height: from here on, an ion may hide a neighbour
WIDTH_OFF = 0.15  # the same for area over height
MOST_COMPONENTS = 4  # more leave the shapes too much freedom
FEWEST_SCANS = 3  # across the width at half height; fewer do not show a shape
WIDTH_RATIO = 3.5  # a component this much wider than another is background
HEIGHT_RATIO = 200  # beside a peak this much taller, the error of its shape is larger than the small one
TOO_JAGGED = 0.1  # of the signal, from scan to scan: such a trace cannot show whether a shape is right
POOR = 0.04  # of an ion's amplitude: the misfit under its peak, beyond the noise
NOT_UNIQUE = 0.04  # of an ion's area: the standard deviation that the freedom of the shapes leaves
UNEVEN = 0.04  # between the ions, in the share of their amplitudes that a line under the peak would leave
BULGE = 0.25  # of what the component alone would give; a neighbour's flank is hollow, and gives less than none
EXACT = 0.01  # of its amplitude; a shoulder needs no bulge if the fit is this close, and at its apex
DOMINANT = 2  # it is this many times as high as the neighbours
HIDDEN_GAIN = 3  # a component with no maximum of its own must divide the sum of squares by this
OTHER_PATTERN = 1.2  # and differ this much in its ions' proportions, or it may be a distortion of the same peak
HIDDEN_REACH = 3  # widths beyond the bounds, which take in the far flank of a neighbour that lies outside them
FILTERED = 3  # an instrument's own filter makes noise this much larger than its scatter from scan to scan
FOOT = 0.005  # of the height: where a fitted peak's bounds are shown
_MOST_SAMPLES = 400  # of a recorded shape


class Separation(NamedTuple):
    """One component of a fit, as a peak."""

    site: Site  # its curves hold the baseline and the neighbours
    rt_min: list[float]
    shapes: list[list[float]]  # its own first
    ions: list[IonFit | None]
    lacking: list[int]  # ions on which it has nothing that the misfit could not explain
    hides_another: bool = False  # its site holds a further component, which is unsound


def overlapping(peaks: Sequence[Measured]) -> Iterator[range]:
    """The runs of sites that share signal, and lone sites whose ions suggest a hidden neighbour."""
    ends = [i + 1 for i, pair in enumerate(pairwise(peaks)) if not _share_signal(*pair)]
    for first, end in pairwise([0, *ends, len(peaks)] if peaks else []):
        if end - first > 1 or _hides_neighbour(peaks[first][1]):
            yield range(first, end)


def _strong_ions(reading: Reading) -> list[tuple[int, IonPeak]]:
    return [(position, ion) for position in reading.strong if (ion := reading.ions[position])]


def _share_signal(earlier: Measured, later: Measured) -> bool:
    valley_min = earlier[0].bounds_min[1]
    if valley_min != later[0].bounds_min[0] or earlier[0].curves or later[0].curves:
        return False
    return bool(earlier[1].strong and later[1].strong) and (is_high_at(earlier, 1) or is_high_at(later, 0))


def is_high_at(peak: Measured, bound: int) -> bool:
    """Whether an ion has not come down at the peak's start (0) or end (1). A skim's line does not count as down."""
    site, reading = peak
    for position, ion in _strong_ions(reading):
        trace = site.member.traces[position]
        level = np.interp(site.bounds_min[bound], trace.rt_min, trace.intensity) - min(ion.baseline)
        if level > OVERLAP * ion.height + (ion.noise or 0):
            return True
    return False


def _hides_neighbour(reading: Reading) -> bool:
    if not reading.strong or len(reading.ions) < 2:
        return False
    if reading.misshapen or reading.unresolved:
        return True
    ions = [ion for _, ion in _strong_ions(reading) if ion.snr is None or ion.snr >= STEADY_SNR]
    if len(ions) < 2:
        return False
    times, widths_s = [ion.rt_min for ion in ions], [ion.area / ion.height for ion in ions]
    apart = 60 * (max(times) - min(times)) / min(widths_s) / APEX_OFF
    wider = (max(widths_s) / min(widths_s) - 1) / WIDTH_OFF
    return max(apart, wider) > (0.5 if reading.shouldered else 1)  # a shoulder that all ions share alike is no sign


def separate(group: Sequence[Measured], room_min: Interval) -> list[list[Separation]]:
    """For each site, the components that replace it; none where the fit is unsound.

    `room_min` is the stretch around the group that is free of other peaks.
    """
    window = _Window.around(group, room_min)
    if window is None or window.error > TOO_JAGGED:
        return [[] for _ in group]
    fit = window.fit(window.start)
    if len(group) < MOST_COMPONENTS - 1 and np.mean(fit.misfit**2) > HIDDEN_GAIN:
        fit = window.with_hidden(fit) or fit
    if len(fit.parameters) < 2 or not window.lie_apart(fit):
        return [[] for _ in group]
    parts = window.separations(fit, [site for site, _ in group])
    by_site = [[part for drop, part in parts if drop == place] for place in range(len(group))]
    # Beside an unsound component, only one that has every ion is safe to use: the analyte may be the other.
    return [
        [part._replace(hides_another=not all(own)) for part in own if part and (all(own) or not part.lacking)]
        for own in by_site
    ]


class _Window:
    """The scans that are fitted. `time` runs in the narrowest peak's sigmas from the first of them."""

    def __init__(self, member: Member, scans: slice, leads: list[IonPeak], noise: Array) -> None:
        self.member, self.rt_min, self.noise = member, member.grid_min[scans], noise
        sigmas_min = [min(ion.fwhm_min or np.inf, ion.area / ion.height / 60) / FWHM_SIGMAS for ion in leads]
        self.sigma_min = min(sigmas_min)
        self.time = self._time_of(self.rt_min)
        self.traces = [member.traces[ion] for ion in member.ions]
        self.signals = np.array([np.interp(self.rt_min, trace.rt_min, trace.intensity) for trace in self.traces])
        self.error = max(jaggedness(self.signals), MODEL_ERROR)
        self.start = np.zeros((len(leads), 5))
        self.start[:, APEX] = self._time_of(np.array([ion.rt_min for ion in leads]))
        self.start[:, LOG_SIGMA] = np.log(np.minimum(np.array(sigmas_min) / self.sigma_min, 2))

    def _time_of(self, rt_min: Array) -> Array:
        return (rt_min - self.rt_min[0]) / self.sigma_min

    @classmethod
    def around(cls, group: Sequence[Measured], room_min: Interval) -> "_Window | None":
        member = group[0][0].member
        ions = [ion for _, reading in group for ion in reading.ions if ion]
        if len(group) > MOST_COMPONENTS or member.triggered or any(ion.saturated or ion.truncated for ion in ions):
            return None
        leads = [_narrowest(reading) for _, reading in group]
        if max(ion.height for ion in ions) > HEIGHT_RATIO * min(ion.height for ion in leads):
            return None
        # One width of baseline on each side tells a tail from a slope.
        margin_min = min(ion.area / ion.height / 60 for ion in leads)
        # The neighbour of an ion that forms no peak, or does not come down, may lie outside the bounds altogether.
        is_open = any(reading.misshapen for _, reading in group) or (len(group) == 1 and group[0][1].unresolved)
        reach_min = margin_min * (HIDDEN_REACH if is_open else 1)
        start_min = max(group[0][0].bounds_min[0] - reach_min, room_min[0])
        end_min = min(group[-1][0].bounds_min[1] + reach_min, room_min[1])
        scans = slice(member.grid_min.searchsorted(start_min), member.grid_min.searchsorted(end_min, "right"))
        rt_min = member.grid_min[scans]
        if margin_min * len(rt_min) < FEWEST_SCANS * (end_min - start_min) or not (np.diff(rt_min) > 0).all():
            return None
        if not all(member.covers(ion, (rt_min.item(0), rt_min.item(-1))) for ion in member.ions):
            return None
        tallest = max(ion.height for ion in ions)
        noise = [max(_noise(member, ion, group), 1e-4 * tallest) for ion in member.ions]
        return cls(member, scans, leads, np.array(noise))

    def fit(self, start: Array) -> Components:
        fit = fit_components(self.time, self.signals, self.noise, start, self.error)
        order = fit.parameters[:, APEX].argsort()
        return fit._replace(
            parameters=fit.parameters[order], amplitudes=fit.amplitudes[:, order], area_spread=fit.area_spread[:, order]
        )

    def with_hidden(self, fit: Components) -> Components | None:
        """A fit with one more component, if that is clearly better and the new one is another substance."""
        excess = np.array([smoothed(row, 2) for row in fit.misfit])
        worst = self.time[(excess**2).sum(axis=0).argmax()]
        split = np.abs(self.start[:, APEX] - worst).argmin()
        trials = []
        likelier = 1 if worst > self.start[split, APEX] else -1
        for side in (likelier, -likelier):  # the misfit shows which peak hides it, but not reliably on which flank
            start = np.concatenate([self.start, self.start[[split]]])
            start[-1, APEX] += 2.5 * side * np.exp(start[-1, LOG_SIGMA])
            trials.append(self.fit(start))
            if np.mean(trials[-1].misfit ** 2) < HIDDEN_GAIN:
                break
        best = min(trials, key=lambda trial: np.sum(trial.misfit**2))
        if HIDDEN_GAIN * np.sum(best.misfit**2) > np.sum(fit.misfit**2):
            return None
        nearest = np.abs(best.parameters[:, APEX, None] - self.start[:, APEX]).argmin(axis=1)
        for first in np.flatnonzero(np.diff(nearest) == 0).tolist():
            pair = np.maximum(best.amplitudes[:, first : first + 2], 0)
            shares = pair / np.maximum(pair.sum(axis=0), self.noise.min())
            shares += 3 * self.noise[:, None] / max(pair.sum(axis=0).min(), self.noise.min())  # noise has none
            if (proportions := shares[:, 0] / shares[:, 1]).max() < OTHER_PATTERN * proportions.min():
                return None
        return best

    def lie_apart(self, fit: Components) -> bool:
        """Closer than half a width and one scan, signal is the peak's own, and must not be taken off it."""
        widths = areas_of(shapes_of(fit.parameters, self.time), self.time)
        apexes, scan = fit.parameters[:, APEX], self.time[-1] / (len(self.time) - 1)
        apart = np.diff(apexes) > np.maximum(widths[1:], widths[:-1]) / 2 + scan
        inside = apexes[0] > 0 and apexes[-1] < self.time[-1]
        return bool(inside and apart.all() and widths.max() < WIDTH_RATIO * widths.min())

    def separations(self, fit: Components, sites: list[Site]) -> list[tuple[int, Separation | None]]:
        """For each component, the site that holds its apex, and the component as a peak unless it is unsound."""
        sampled_min = np.unique(np.concatenate([trace.rt_min for trace in self.traces]))
        sampled_min = sampled_min[(sampled_min >= self.rt_min[0]) & (sampled_min <= self.rt_min[-1])]
        if len(sampled_min) > _MOST_SAMPLES:
            sampled_min = np.linspace(self.rt_min[0], self.rt_min[-1], _MOST_SAMPLES)
        shapes = shapes_of(fit.parameters, self._time_of(sampled_min)).round(5)
        ends_min = self.rt_min[[0, -1]].tolist()
        ions = [
            _Ion(trace, sampled_min, shapes, list(zip(ends_min, levels.tolist(), strict=True)), noise)
            for trace, levels, noise in zip(self.traces, fit.baseline, self.noise.tolist(), strict=True)
        ]
        areas = np.abs(fit.amplitudes) * areas_of(shapes_of(fit.parameters, self.time), self.time)
        is_unique = fit.area_spread <= NOT_UNIQUE * areas
        drops = np.searchsorted([site.bounds_min[1] for site in sites[:-1]], sampled_min[shapes.argmax(axis=1)])
        return [
            (drop, self._separation(own, ions, is_unique[:, own], sampled_min, shapes, sites[drop]))
            for own, drop in enumerate(drops.tolist())
        ]

    def _separation(
        self, own: int, ions: "list[_Ion]", is_unique: Mask, sampled_min: Array, shapes: Array, drop: Site
    ) -> Separation | None:
        lacking = [i for i, ion in enumerate(ions) if ion.lacks(own)]
        shown = [i for i, ion in enumerate(ions) if i not in lacking and not ion.is_faint(own)]
        if not shown or not all(is_unique[i] and ions[i].bears_out(own) for i in shown):
            return None
        # A neighbour's tail may be longer than its shape can be. It would then add to some ions and not to others.
        shares, errors = np.array([ions[i].share_above_chord(own) for i in shown]).T
        if (shares - errors).max() - (shares + errors).min() > UNEVEN:
            return None
        order = [own, *(other for other in range(len(shapes)) if other != own)]
        fits: list[IonFit | None] = [None] * len(self.member.traces)
        curves = {}
        for position, ion in zip(self.member.ions, ions, strict=True):
            fits[position], curves[position] = IonFit(ion.amplitudes[order].tolist(), ion.baseline), ion.under(own)
        above = np.flatnonzero(shapes[own] >= FOOT)
        bounds_min = sampled_min.item(max(above[0] - 1, 0)), sampled_min.item(min(above[-1] + 1, len(sampled_min) - 1))
        footing_min = sampled_min.item(0), sampled_min.item(-1)
        site = drop._replace(bounds_min=bounds_min, footing_min=footing_min, curves=curves, is_fitted=True)
        lacking = [self.member.ions[i] for i in lacking]
        return Separation(site, sampled_min.tolist(), shapes[order].tolist(), fits, lacking)


class _Ion:
    """One ion's own scans, with the amplitudes that are recorded: plain least squares, none of them negative."""

    def __init__(self, trace: Trace, sampled_min: Array, shapes: Array, baseline: Polyline, noise: float) -> None:
        inside = (trace.rt_min >= sampled_min[0]) & (trace.rt_min <= sampled_min[-1])
        self.rt_min, self.baseline, self.noise = trace.rt_min[inside], baseline, noise
        self.line = levels_at(baseline, self.rt_min)
        self.net = trace.intensity[inside] - self.line
        self.shapes = np.array([np.interp(self.rt_min, sampled_min, shape) for shape in shapes])
        self.amplitudes = best_amplitudes(self.shapes, self.net)
        self.residual = self.net - self.amplitudes @ self.shapes

    def under(self, own: int) -> Polyline:
        """The baseline and the neighbours."""
        return list(zip(self.rt_min.tolist(), (self.line + self._neighbours(own)).tolist(), strict=True))

    def is_faint(self, own: int) -> bool:
        return bool(2 * self.amplitudes[own] < DETECTION_SNR * RMS_IN_PEAK_TO_PEAK * self.noise and self._is_free(own))

    def lacks(self, own: int) -> bool:
        """Under a neighbour, the fit's residual counts as noise too."""
        spread = max(
            np.ptp(self.residual[self.shapes[own] >= self.shapes[own].max() / 10]), RMS_IN_PEAK_TO_PEAK * self.noise
        )
        amplitude = self.amplitudes[own]
        return bool(amplitude == 0 or (2 * amplitude < DETECTION_SNR * spread and not self._is_free(own)))

    def bears_out(self, own: int) -> bool:
        shape, amplitude = self.shapes[own], self.amplitudes[own]
        top = np.flatnonzero(shape >= shape.max() / 2)
        reach = max(len(top) // 4, 1)
        misfit = np.sqrt(np.average(smoothed(self.residual, reach) ** 2, weights=shape))
        if misfit > POOR * amplitude + self.noise:
            return False
        apex = shape.argmax()
        if misfit < EXACT * amplitude and amplitude > DOMINANT * self._neighbours(own)[apex]:
            return True
        scans = [max(top[0] - 1, 0), shape.argmax(), min(top[-1] + 1, len(shape) - 1)]

        def bulge(values: Array) -> float:
            left, middle, right = smoothed(values, reach)[scans]
            return middle - np.interp(scans[1], scans[::2], [left, right]).item()

        return bulge(self.net) > BULGE * bulge(amplitude * shape)

    def share_above_chord(self, own: int) -> tuple[float, float]:
        """How much of the amplitude remains if any straight line may lie under the peak, and its standard error."""
        near = self.shapes[own] >= self.shapes[own].max() / 20
        terms = np.array([self.shapes[own][near], np.ones(near.sum()), self.rt_min[near] - self.rt_min[near].mean()])
        solver = np.linalg.pinv(terms.T)
        change, amplitude = solver @ self.residual[near], self.amplitudes[own]
        error = max(self.noise, scatter_of(self.residual[near])) * np.linalg.norm(solver[0])
        return 1 + change[0] / amplitude, error / amplitude

    def _neighbours(self, own: int) -> Array:
        return self.amplitudes @ self.shapes - self.amplitudes[own] * self.shapes[own]

    def _is_free(self, own: int) -> bool:
        """Whether the neighbours stay within the noise, or far below it, under its top."""
        under = self._neighbours(own)[self.shapes[own] >= self.shapes[own].max() / 2].max()
        return bool(under < max(self.noise, OVERLAP * self.amplitudes[own]))


def _narrowest(reading: Reading) -> IonPeak:
    """The ion least likely to hide a neighbour."""
    return min((ion for _, ion in _strong_ions(reading)), key=lambda ion: ion.area / ion.height)


def _noise(member: Member, position: int, group: Sequence[Measured]) -> float:
    """An ion's standard deviation, in the noise region of the group's first peak that has one."""
    trace = member.traces[position]
    regions_min = (ion.noise_region_min for _, reading in group if (ion := reading.ions[position]))
    start_min, end_min = next(filter(None, regions_min), (-np.inf, np.inf))
    values = trace.intensity[(trace.rt_min >= start_min) & (trace.rt_min <= end_min)].astype(np.float64)
    # The region may hold a neighbour's foot, which raises its spread but not its scatter.
    return min(float(values.std()), FILTERED * scatter_of(values) or np.inf) if len(values) > 1 else 0.0
