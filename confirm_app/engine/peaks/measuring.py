"""Decides which ions show a peak at each region. Automatic and manual peaks are both measured here.

Every array has one value for each ion at each region, in the order of the regions. `contrast` is 2H/h whatever
the method's definition of S/N, so that the same peaks are found under both.
"""

from collections.abc import Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from confirm_app.engine.measurement import IonPeak
from confirm_app.engine.method import Settings
from confirm_app.engine.peaks.figures import Figures, figures_of
from confirm_app.engine.peaks.rows import Indices, Mask, ratio, run_length, scatter_of
from confirm_app.engine.peaks.shape import falls
from confirm_app.engine.peaks.sites import PeakRegion
from confirm_app.engine.peaks.stack import FEWEST_POINTS, Stack
from confirm_app.engine.traces import Array

DETECTION_SNR = 3  # as in every standard
NOISELESS_POINTS = 5  # consecutive scans that make a peak where there is no noise to compare it with
FAINT = 2.5  # 2H/h from which a region is kept as a candidate, so that a near miss is seen
FAINT_RMS = 5  # H/s from which it is, under that definition; noise alone reaches 3
STRONG = 10  # 2H/h from which noise no longer blurs a peak's shape
SURE_POINTS = 20  # consecutive scans of strong ions, added up; no cluster of spikes lasts so long
UNRESOLVED = 0.1  # of the height, at a bound; from there up a drop misplaces several per cent of the area
TILTED = 0.08  # of the height, between a baseline's two ends; this takes about a tenth off the area
RAISED = 0.02  # of the height, beyond the noise; a background below this changes an area by a few per cent at most
SATURATION_SNR = 30  # below it, a flat top is chance or counting
BLUNT = 0.5  # the width at 80 % of the height over that at 20 %; a normal peak has 0.37, a tailing one less
COARSEST_BELL = np.array([1, 0.25, 0.07, 0.005])  # the least shares of its tallest scans, if they lie 1.6 sigma apart
_MARKS = ("clear", "strong", "brief", "shouldered", "unresolved", "misshapen", "noise_within", "blunt", "raised")


class RegionMeasurement(NamedTuple):
    """All ions at one region, in the method's order."""

    ions: list[IonPeak | None]
    beyond_chance: bool  # so many scans are so far above the noise that it needs no further test
    clear: list[int]  # a well-formed peak above the noise
    strong: list[int]  # and far above it
    brief: list[int]  # far above the noise, over too few scans
    shouldered: list[int]
    unresolved: list[int]  # still high at a bound
    misshapen: list[int]  # signal above the noise that is no peak: a spike, a step, a neighbour's flank
    noise_within: list[int]  # no peak-free stretch, so the noise is the scatter on the peak
    scans: list[int]  # above a hundredth of the height, for each ion
    blunt: Sequence[int] = ()  # the top is far broader than a normal peak's
    raised: Sequence[int] = ()  # the baseline lies well above the trace's lowest point, so it may be no straight line

    def without(self, ions: Sequence[int]) -> "RegionMeasurement":
        left = [None if position in ions else ion for position, ion in enumerate(self.ions)]
        marks: dict[str, Any] = {name: [ion for ion in getattr(self, name) if ion not in ions] for name in _MARKS}
        return self._replace(ions=left, **marks)


Measured = tuple[PeakRegion, RegionMeasurement]


def is_seen(ion: IonPeak) -> bool:
    return (ion.from_spectrum or ion.points >= NOISELESS_POINTS) if ion.snr is None else ion.snr >= DETECTION_SNR


def measure(
    stack: Stack, sites: Sequence[PeakRegion], settings: Settings, *, shoulders: bool = False
) -> list[RegionMeasurement]:
    """With `shoulders`, a bulge on a flank counts as a peak although it has no maximum of its own."""
    figures = figures_of(stack, sites, settings, shoulders=shoulders)
    peak, shape, spread = figures.peak, figures.shape, figures.noise.peak_to_peak
    noiseless = spread <= 1e-9 * np.abs(peak.intensity).max(axis=1)
    contrast = np.where(noiseless, np.inf, ratio(2 * shape.height, spread))
    snr, noise, noticed = contrast, spread, contrast >= FAINT
    if settings.noise == "rms":
        snr, noise = ratio(shape.height, figures.noise.rms), figures.noise.rms
        noticed |= snr >= FAINT_RMS
    points = run_length((peak.intensity > 0) & peak.scanned, shape.apex)
    present = (figures.area > 0) & (shape.height > 0) & (peak.scanned.sum(axis=1) >= FEWEST_POINTS)
    formed = _is_formed(figures, points, noiseless | figures.noise.sparse)
    kept = present & (formed | (~noiseless & (snr < DETECTION_SNR)))
    ions = _ion_peaks(figures, _optional(snr, ~noiseless), _optional(noise, ~noiseless), contrast, points)

    clear = present & formed & noticed & ~stack.triggered[figures.rows]
    strong = clear & (contrast >= STRONG)
    unformed, lasting = present & ~formed, shape.foot_points >= NOISELESS_POINTS
    brief = unformed & ~lasting & (contrast >= STRONG) & (shape.body_points >= 2) & (shape.foot_points >= FEWEST_POINTS)
    misshapen = unformed & lasting & (contrast >= 2 * DETECTION_SNR)
    # A neighbour's flank at one bound can lift the baseline right over an ion's peak.
    misshapen |= (
        ~present & _over_region(np.logical_or, strong, sites) & (np.ptp(peak.intensity, axis=1) > STRONG * spread)
    )
    edge = np.maximum(figures.net[:, 0] * ~peak.open_start, figures.net[:, -1] * ~peak.open_end)
    unresolved = clear & (edge > UNRESOLVED * shape.height + spread)
    unresolved |= _tilts_alone(figures, strong, sites)
    shouldered, noise_within = strong & shape.shoulder, figures.noise_within & kept
    marks = (
        clear,
        strong,
        brief,
        shouldered,
        unresolved,
        misshapen,
        noise_within,
        _is_blunt(figures),
        _is_raised(stack, figures, clear),
    )
    kept_ions = [ion if keep else None for ion, keep in zip(ions, kept.tolist(), strict=True)]
    return _readings(sites, kept_ions, np.minimum(shape.foot_points, points), shape.foot_points * strong, marks)


def _tilts_alone(figures: Figures, strong: Mask, regions: Sequence[PeakRegion]) -> Mask:
    """A baseline that climbs steeply on some ions and not on others is anchored on a neighbour of theirs."""
    tilt = ratio(
        np.abs(figures.baseline[1] - figures.baseline[0]) - figures.noise.peak_to_peak / 2, figures.shape.height
    )
    tilt[list(figures.curves)] = 0
    least = _over_region(np.minimum, np.where(strong, np.maximum(tilt, 0), np.inf), regions)
    return strong & (tilt > least + TILTED)


def _over_region(combine: np.ufunc, values: np.ndarray, regions: Sequence[PeakRegion]) -> np.ndarray:
    """For each row, the combination of the values of all its region's ions."""
    sizes = np.array([len(region.member.ions) for region in regions])
    return combine.reduceat(values, sizes.cumsum() - sizes).repeat(sizes)


def _is_formed(figures: Figures, points: Indices, thresholded: Mask) -> Mask:
    """A peak rises and falls over several scans, which a spike, a step and a neighbour's flank do not."""
    shape, noise = figures.shape, figures.noise.peak_to_peak
    # Noise can hide one of a peak's five scans.
    lasts = (shape.body_points >= FEWEST_POINTS) & (
        shape.foot_points >= NOISELESS_POINTS - (noise > shape.height / 100)
    )
    for row in np.flatnonzero(~lasts & (shape.body_points >= 2) & (2 * shape.height >= STRONG * noise)).tolist():
        scans = slice(figures.peak.last[row] + 1)
        lasts[row] = _is_coarse_bell(figures.peak.intensity[row, scans] - figures.baseline[0][row], noise[row])
    return falls(shape.fall, shape.height, noise) & lasts & ~shape.box & (~thresholded | (points >= NOISELESS_POINTS))


def _is_coarse_bell(net: Array, noise: float) -> bool:
    """A slow cycle may leave a large peak only four scans. Unlike a cluster of spikes, they rise once and fall once."""
    apex, tallest = int(net.argmax()), np.sort(net)[::-1][: len(COARSEST_BELL)]
    if len(tallest) < len(COARSEST_BELL) or (tallest < np.maximum(tallest[0] * COARSEST_BELL, noise / 3)).any():
        return False
    return bool((np.diff(net[: apex + 1]) > -1.5 * noise).all() and (np.diff(net[apex:]) < 1.5 * noise).all())


def _is_raised(stack: Stack, figures: Figures, clear: Mask) -> Mask:
    rise = np.maximum(*figures.baseline) - stack.intensity.min(axis=1)[figures.rows] - RAISED * figures.shape.height
    # A wavy background inflates the measured noise, but not the scatter from scan to scan.
    raised = clear & (rise > 0.8 * figures.noise.peak_to_peak)
    unsure = clear & ~raised & (rise > 2 * RAISED * figures.shape.height)
    for row in np.flatnonzero(unsure).tolist():
        own = figures.rows[row]
        raised[row] = rise[row] > 5 * scatter_of(stack.intensity[own, : stack.count[own]])
    return raised


def _is_blunt(figures: Figures) -> Mask:
    top = (figures.net > 0.8 * figures.shape.height[:, None]) & figures.peak.scanned
    return top.sum(axis=1) - 1 > BLUNT * figures.shape.body_points


def _optional(values: Array, known: Mask) -> list[float | None]:
    return (values if known.all() else np.where(known, values, np.array(None))).tolist()


def _ion_peaks(
    figures: Figures, snr: list[float | None], noise: list[float | None], contrast: Array, points: Indices
) -> list[IonPeak]:
    shape, rt_min = figures.shape, figures.peak.rt_min
    fields = (  # in IonPeak's order
        shape.rt_min.tolist(),
        figures.area.tolist(),
        shape.height.tolist(),
        snr,
        _pairs(rt_min[:, 0], rt_min[:, -1]),
        _pairs(*figures.baseline),
        points.tolist(),
        _optional(shape.fwhm_min, shape.fwhm_min > 0),
        noise,
        _pairs(figures.noise.start_min, figures.noise.end_min),
        _optional(figures.measured_mz, figures.measured_mz > 0),
        repeat(None),
        repeat(False),
        (shape.truncated & (contrast >= DETECTION_SNR)).tolist(),
        (shape.flat_top & (contrast >= SATURATION_SNR)).tolist(),
        map(figures.curves.get, range(len(rt_min))),
    )
    return list(map(IonPeak, *fields))


def _pairs(first: Array, second: Array) -> list[tuple[float, float]]:
    return list(zip(first.tolist(), second.tolist(), strict=True))


def _readings(
    regions: Sequence[PeakRegion],
    ions: list[IonPeak | None],
    scans: Indices,
    strong_scans: Indices,
    marks: Sequence[Mask],
) -> list[RegionMeasurement]:
    sizes = np.array([len(region.member.ions) for region in regions])
    sure = np.add.reduceat(strong_scans, sizes.cumsum() - sizes) >= SURE_POINTS
    measurements = [
        RegionMeasurement([None] * ions, is_sure, [], [], [], [], [], [], [], [0] * ions, [], [])
        for ions, is_sure in zip((len(region.member.traces) for region in regions), sure.tolist(), strict=True)
    ]
    owners = [
        (measured, ion) for measured, region in zip(measurements, regions, strict=True) for ion in region.member.ions
    ]
    for (measured, ion), found, count in zip(owners, ions, scans.tolist(), strict=True):
        measured.ions[ion], measured.scans[ion] = found, count
    for name, mark in zip(_MARKS, marks, strict=True):
        for row in np.flatnonzero(mark).tolist():
            measured, ion = owners[row]
            getattr(measured, name).append(ion)
    return measurements


Reading = RegionMeasurement  # the released name
