"""Integrates every ion at every region, a row each.

The steps: cut out the scans between the bounds, measure the noise, take off the baseline, sum the trapezoids, and read
the shape from a smoothed copy. Arrays are rows x scans, or have one value for each row.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Polyline
from confirm_app.engine.method import Settings
from confirm_app.engine.peaks import noise as noises
from confirm_app.engine.peaks.baseline import Window, baseline_levels, window
from confirm_app.engine.peaks.glitches import repaired
from confirm_app.engine.peaks.rows import Indices, Mask, levels_at, ratio, total
from confirm_app.engine.peaks.shape import Shape, describe
from confirm_app.engine.peaks.sites import PeakRegion
from confirm_app.engine.peaks.stack import Stack
from confirm_app.engine.traces import Array

SMOOTHING_SHARE = 3  # the triangle reaches a third of the peak's width to either side; more would move a skewed apex


class Figures(NamedTuple):
    rows: Indices  # of the stack
    peak: Window
    net: Array  # above the baseline, with spikes and dropouts mended
    baseline: tuple[Array, Array]  # at the bounds
    area: Array
    shape: Shape
    noise: noises.Noise
    noise_within: Mask  # no peak-free stretch, so the noise is the scatter on the peak
    measured_mz: Array  # 0: none
    curves: Mapping[int, Polyline] = {}  # by row, from bound to bound


def figures_of(stack: Stack, sites: Sequence[PeakRegion], settings: Settings, *, shoulders: bool) -> Figures:
    sizes = np.array([len(region.member.ions) for region in sites])
    rows = np.array([row for region in sites for row in region.member.rows])
    places = np.array([(*s.bounds_min, *s.footing_min, *s.noise_before_min, *s.noise_after_min) for s in sites])
    bounds_min, footing_min, before_min, after_min = np.hsplit(places.repeat(sizes, axis=0), 4)
    _set_ions_apart(sites, bounds_min, footing_min)
    peak = window(stack, rows, bounds_min)
    noise = noises.measure_noise(stack, rows, before_min, after_min)
    within = noise.points < noises.FEWEST_NOISE_POINTS
    if within.any():
        noise.rms[within] = noises.lowest_scatter(stack, rows[within])
        noise.peak_to_peak[within] = noises.RMS_IN_PEAK_TO_PEAK * noise.rms[within]
        noise.start_min[within], noise.end_min[within] = peak.rt_min[within, 0], peak.rt_min[within, -1]
    start_level, end_level = baseline_levels(stack, rows, peak, footing_min, noise.peak_to_peak / 2)
    elapsed_min = peak.rt_min - peak.rt_min[:, :1]
    baseline = start_level[:, None] + ratio(end_level - start_level, elapsed_min[:, -1])[:, None] * elapsed_min
    curves, fitted = _follow_curves(sites, peak, baseline)
    for row, curve in curves.items():
        start_level[row], end_level[row] = curve[0][1], curve[-1][1]
    net = peak.intensity - baseline
    area = _area(peak, net)
    net = repaired(net, noise.rms[:, None])
    reach = _smoothing_reach(peak, net, sizes, settings)
    baseline = np.where(fitted[:, None], 0.0, baseline) if curves else baseline  # a fitted peak needs no maximum
    shape = describe(peak, net, baseline, reach, noise.peak_to_peak if shoulders else None)
    measured_mz = _measured_mz(sites, peak, net, shape.height)
    return Figures(rows, peak, net, (start_level, end_level), area, shape, noise, within, measured_mz, curves)


def _follow_curves(regions: Sequence[PeakRegion], peak: Window, baseline: Array) -> tuple[dict[int, Polyline], Mask]:
    """Writes the regions' curves into `baseline`. Returns them by row, cut to the bounds, and the fitted rows."""
    curves, fitted, first = {}, np.zeros(len(baseline), dtype=bool), 0
    for region in regions:
        for ion, curve in region.curves.items():
            row = first + region.member.ions.index(ion)
            start_min, end_min = peak.rt_min[row, [0, -1]]
            baseline[row], fitted[row] = levels_at(curve, peak.rt_min[row]), region.is_fitted
            inner = [corner for corner in curve if start_min < corner[0] < end_min]
            curves[row] = [(float(start_min), baseline.item(row, 0)), *inner, (float(end_min), baseline.item(row, -1))]
        first += len(region.member.ions)
    return curves, fitted


def _area(peak: Window, net: Array) -> Array:
    """By trapezoids, in intensity x seconds."""
    if net.shape[1] < 2:
        return np.zeros(len(net))
    return 30 * total(np.diff(peak.rt_min, axis=1) * (net[:, 1:] + net[:, :-1]), peak.last)


def _set_ions_apart(regions: Sequence[PeakRegion], bounds_min: Array, footing_min: Array) -> None:
    first = 0
    for region in regions:
        for ion, (start_min, end_min) in region.ion_bounds_min.items():
            row = first + region.member.ions.index(ion)
            bounds_min[row] = start_min, end_min
            footing_min[row] = min(start_min, region.footing_min[0]), max(end_min, region.footing_min[1])
        first += len(region.member.ions)


def _smoothing_reach(peak: Window, net: Array, sizes: Indices, settings: Settings) -> Indices:
    """All ions of a peak are smoothed over the same time, which follows from its area over its height."""
    if settings.smoothing_points is not None:
        return np.clip((settings.smoothing_points + 1) // 2, 1, np.maximum(peak.last, 1))
    step_min = ratio(peak.rt_min[:, -1] - peak.rt_min[:, 0], peak.last)
    starts = sizes.cumsum() - sizes
    area = np.add.reduceat(np.maximum(total(net * peak.scanned, peak.last + 1), 0) * step_min, starts)
    width_min = ratio(area, np.add.reduceat(np.maximum(net.max(axis=1), 0), starts)).repeat(sizes)
    reach = np.rint(ratio(width_min, step_min) / SMOOTHING_SHARE)
    return np.clip(reach, 1, np.maximum(peak.last, 1)).astype(np.intp)


def _measured_mz(regions: Sequence[PeakRegion], peak: Window, net: Array, height: Array) -> Array:
    """The mean over the scans above half height, weighted by intensity."""
    masses = [region.member.traces[ion].measured_mz for region in regions for ion in region.member.ions]
    if all(own is None for own in masses):
        return np.zeros(len(masses))
    mz = np.full(net.shape, np.nan)
    for row, own, first, last in zip(mz, masses, peak.first.tolist(), peak.last.tolist(), strict=True):
        if own is not None:
            row[: last + 1] = own[first : first + last + 1]
    used = peak.scanned & (net >= height[:, None] / 2) & (net > 0) & np.isfinite(mz)
    weight = total(net * used, peak.last + 1)
    return ratio(total(np.where(used, mz * net, 0.0), peak.last + 1), weight)
