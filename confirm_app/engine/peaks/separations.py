"""Turns the components of a fit into peaks, and refuses those that the traces do not bear out.

A component is used only if, on every ion that has it, the fit is close, the area hardly depends on the shapes, and the
ion's own trace bulges there. So a neighbour's flank cannot pass for an ion. No test sees the reference.

Array axes: K components, I ions, N scans.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Interval, IonFit, Polyline
from confirm_app.engine.peaks.components import (
    Components,
    areas_of,
    best_amplitudes,
    shapes_of,
)
from confirm_app.engine.peaks.fitting import FitWindow
from confirm_app.engine.peaks.measuring import DETECTION_SNR, Measured
from confirm_app.engine.peaks.noise import RMS_IN_PEAK_TO_PEAK
from confirm_app.engine.peaks.overlaps import OVERLAP
from confirm_app.engine.peaks.rows import levels_at, scatter_of, smoothed
from confirm_app.engine.peaks.sites import PeakRegion
from confirm_app.engine.traces import Array, Trace

POOR = 0.04  # of an ion's amplitude: the misfit under its peak, beyond the noise
NOT_UNIQUE = 0.04  # of an ion's area: the standard deviation that the freedom of the shapes leaves
UNEVEN = 0.04  # between the ions, in the share of their amplitudes that a line under the peak would leave
BURIED = 0.3  # of an ion's height: the most that may lie under its apex, where a neighbour's flank cannot be seen
BULGE = 0.25  # of what the component alone would give; a neighbour's flank is hollow, and gives less than none
EXACT = 0.01  # of its amplitude; a shoulder needs no bulge if the fit is this close
FOOT = 0.005  # of the height: where a fitted peak's bounds are shown
_MOST_SAMPLES = 400  # of a recorded shape


class Separation(NamedTuple):
    """One component of a fit, as a peak."""

    region: PeakRegion  # its curves hold the baseline and the neighbours
    rt_min: list[float]
    shapes: list[list[float]]  # its own first
    ions: list[IonFit | None]
    lacking: list[int]  # ions on which it has nothing that the misfit could not explain
    hides_another: bool = False  # its region holds a further component, which is unsound


def separate(group: Sequence[Measured], room_min: Interval) -> list[list[Separation]] | None:
    """For each region, the components that replace it: none where the fit is unsound. None if no two peaks were fitted.

    `room_min` is the stretch around the group that is free of other peaks.
    """
    window = FitWindow.around(group, room_min)
    if window is None or (fit := window.best_fit()) is None:
        return None
    recorded, regions = _Recorded(window, fit), [region for region, _ in group]
    by_region: list[list[Separation | None]] = [[] for _ in group]
    for own, shape in enumerate(recorded.shapes):
        place = sum(region.bounds_min[1] < recorded.rt_min[shape.argmax()] for region in regions[:-1])
        by_region[place].append(recorded.separation(own, regions[place]) if recorded.is_sound(own) else None)
    # Beside an unsound component, only one that has every ion is safe to use: the analyte may be the other.
    return [
        [part._replace(hides_another=not all(own)) for part in own if part and (all(own) or not part.lacking)]
        for own in by_region
    ]


class _Recorded:
    """A fit as it is stored: K x N shapes sampled at the ions' scans, and each ion's amplitudes."""

    def __init__(self, window: FitWindow, fit: Components) -> None:
        self._member, ends_min = window.member, window.rt_min[[0, -1]].tolist()
        rt_min = np.unique(np.concatenate([trace.rt_min for trace in window.traces]))
        rt_min = rt_min[(rt_min >= ends_min[0]) & (rt_min <= ends_min[1])]
        self.rt_min = rt_min if len(rt_min) <= _MOST_SAMPLES else np.linspace(ends_min[0], ends_min[1], _MOST_SAMPLES)
        self.shapes = shapes_of(fit.parameters, window.time_of(self.rt_min)).round(5)
        self._ions = [
            _Ion(trace, self.rt_min, self.shapes, list(zip(ends_min, levels, strict=True)), noise)
            for trace, levels, noise in zip(window.traces, fit.baseline.tolist(), window.noise.tolist(), strict=True)
        ]
        areas = np.abs(fit.amplitudes) * areas_of(shapes_of(fit.parameters, window.time), window.time)
        self._is_unique = fit.area_spread <= NOT_UNIQUE * areas  # I x K
        # Shapes that fit poorly where they can be seen are trusted less where they cannot.
        self._most_buried = BURIED / max(float(np.mean(fit.misfit**2)), 1)

    def is_sound(self, own: int) -> bool:
        shown = {i: ion for i, ion in enumerate(self._ions) if not (ion.lacks(own) or ion.is_faint(own))}
        if not shown or not all(self._is_unique[i, own] and ion.bears_out(own) for i, ion in shown.items()):
            return False
        if any(ion.under_apex(own) > self._most_buried * ion.amplitudes[own] for ion in shown.values()):
            return False
        # A neighbour's tail may be longer than its shape can be. It would then add to some ions and not to others.
        shares, errors = np.array([ion.share_above_chord(own) for ion in shown.values()]).T
        return bool((shares - errors).max() - (shares + errors).min() <= UNEVEN)

    def separation(self, own: int, drop: PeakRegion) -> Separation:
        order = [own, *(other for other in range(len(self.shapes)) if other != own)]
        ions = dict(zip(self._member.ions, self._ions, strict=True))
        fits = [
            IonFit(ion.amplitudes[order].tolist(), ion.baseline) if (ion := ions.get(position)) else None
            for position in range(len(self._member.traces))
        ]
        rt_min, above = self.rt_min.tolist(), np.flatnonzero(self.shapes[own] >= FOOT)
        region = drop._replace(
            bounds_min=(rt_min[max(above[0] - 1, 0)], rt_min[min(above[-1] + 1, len(rt_min) - 1)]),
            footing_min=(rt_min[0], rt_min[-1]),
            curves={position: ion.under(own) for position, ion in ions.items()},
            is_fitted=True,
        )
        lacking = [position for position, ion in ions.items() if ion.lacks(own)]
        return Separation(region, rt_min, self.shapes[order].tolist(), fits, lacking)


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

    def under_apex(self, own: int) -> float:
        return float(self._neighbours(own)[self.shapes[own].argmax()])

    def is_faint(self, own: int) -> bool:
        """Too weak to be tested or to count, and with no neighbour under it."""
        return bool(2 * self.amplitudes[own] < DETECTION_SNR * RMS_IN_PEAK_TO_PEAK * self.noise and self._is_free(own))

    def lacks(self, own: int) -> bool:
        """Under a neighbour, the fit's residual counts as noise too."""
        spread = max(
            np.ptp(self.residual[self.shapes[own] >= self.shapes[own].max() / 10]), RMS_IN_PEAK_TO_PEAK * self.noise
        )
        amplitude = self.amplitudes[own]
        return bool(amplitude == 0 or (2 * amplitude < DETECTION_SNR * spread and not self._is_free(own)))

    def bears_out(self, own: int) -> bool:
        """Whether the fit is close under this component, and the trace itself shows a peak there."""
        shape, amplitude = self.shapes[own], self.amplitudes[own]
        top = np.flatnonzero(shape >= shape.max() / 2)
        reach = max(len(top) // 4, 1)
        misfit = np.sqrt(np.average(smoothed(self.residual, reach) ** 2, weights=shape))
        if misfit > POOR * amplitude + self.noise:
            return False
        if misfit < EXACT * amplitude:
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
