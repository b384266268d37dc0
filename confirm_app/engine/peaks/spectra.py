"""The spectrum of a peak in each MS stage, and what it says of the analyte's ions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Interval, Spectrum
from confirm_app.engine.method import Analyte, Ion, Settings
from confirm_app.engine.peaks.averaging import average, with_precursor_summed
from confirm_app.engine.peaks.stack import Member
from confirm_app.engine.traces import Array, Extraction, IonSource, ScanSeries

MOST_PEAKS = 100  # of the weak ones: every peak from STRONG up, and every diagnostic ion, is kept
STRONG = 0.05  # of the strongest; no standard looks at a lower peak
MOST_STRONG_PEAKS = 1000  # bounds the size of a stored result
WEAKEST = 0.005  # of the strongest; half of the lowest abundance that a standard judges
AROUND_DA = 2  # beyond any neighbour of a precursor that a standard asks about
FEWEST_NOISE_CENTROIDS = 5  # fewer have no lower quartile apart from the ions themselves


class StageScans(NamedTuple):
    ions: list[int]
    series: ScanSeries
    of_precursors: bool  # the masses in its spectra are those of precursors


class SpectralIon(NamedTuple):
    intensity: float
    mz: float | None


def stages_of(extraction: Extraction, analyte: Analyte, member: Member) -> list[StageScans]:
    alike: dict[tuple[object, ...], list[int]] = {}
    for number, trace in enumerate(member.traces):
        source = trace.source
        if source.acquisition not in ("srm", "sim") and not source.absent:
            ion = analyte.ions[number]
            precursor_mz = None if scans_precursors(source) else ion.precursor_mz
            alike.setdefault((source, ion.polarity, precursor_mz, ion.collision_energy), []).append(number)
    return [
        StageScans(ions, series, scans_precursors(member.traces[ions[0]].source))
        for ions in alike.values()
        if (series := extraction.scans(member.position, ions[0])) is not None
    ]


def scans_precursors(source: IonSource) -> bool:
    return source.acquisition in ("precursor_scan", "neutral_loss")


def tolerance_da(ion: Ion, settings: Settings, mz: float) -> float:
    return mz * ion.tolerance_ppm * 1e-6 if ion.tolerance_ppm else settings.unit_tolerance_da


def scans_within(rt_min: Array, bounds_min: Interval) -> range:
    return range(rt_min.searchsorted(bounds_min[0]), rt_min.searchsorted(bounds_min[1], "right"))


def apex_scans(rt_min: Array, apex_min: float, bounds_min: Interval, count: int) -> list[int]:
    """The scans within the bounds that lie nearest the apex, the nearest first."""
    inside = scans_within(rt_min, bounds_min)
    distance = np.abs(rt_min[inside.start : inside.stop] - apex_min)
    return (distance.argsort(kind="stable")[:count] + inside.start).tolist()


def background_scans(rt_min: Array, footing_min: Interval, peaks_min: Sequence[Interval], count: int) -> list[int]:
    """The nearest scans outside the peak that lie in no other, from both sides in turn, up to a peak's width away."""
    inside, width_min = scans_within(rt_min, footing_min), footing_min[1] - footing_min[0]
    near = scans_within(rt_min, (footing_min[0] - width_min, footing_min[1] + width_min))
    ranked: list[tuple[int, int]] = []
    for side in (range(inside.start - 1, near.start - 1, -1), range(inside.stop, near.stop)):
        free = (scan for scan in side if not any(start <= rt_min.item(scan) <= end for start, end in peaks_min))
        ranked += zip(range(count), free, strict=False)
    return [scan for _, scan in sorted(ranked)[:count]]


def stage_spectrum(
    stage: StageScans, analyte: Analyte, settings: Settings, scans: list[int], background: list[int]
) -> tuple[Spectrum, dict[int, SpectralIon]]:
    series, ions = stage.series, [analyte.ions[number] for number in stage.ions]
    tolerance_ppm = max(ion.tolerance_ppm or 0 for ion in ions) or None
    centroids = average([series.read(i) for i in sorted(scans)], [series.read(i) for i in background], tolerance_ppm)
    precursor_mz = None if stage.of_precursors else ions[0].precursor_mz
    if precursor_mz is not None and tolerance_ppm is None:
        centroids = with_precursor_summed(centroids, precursor_mz, settings.unit_tolerance_da)
    mz, intensity = centroids
    kept, found = strongest_peaks(intensity), {}
    for number, ion in zip(stage.ions, ions, strict=True):
        centre = (ion.precursor_mz or ion.mz) if stage.of_precursors else ion.mz
        reach = tolerance_da(ion, settings, centre)
        own = slice(mz.searchsorted(centre - reach), mz.searchsorted(centre + reach, "right"))
        kept[own] = True
        matches = list(zip(mz[own].tolist(), intensity[own].tolist(), strict=True))
        amount = sum(height for _, height in matches)
        found[number] = SpectralIon(float(amount), sum(m * h for m, h in matches) / amount if matches else None)
    numbers = series.scan_numbers
    spectrum = Spectrum(
        list(zip(mz[kept].tolist(), intensity[kept].tolist(), strict=True)),
        precursor_mz,
        series.scan_range,
        numbers[sorted(scans)].tolist(),
        numbers[sorted(background)].tolist(),
    )
    return spectrum, found


def peaks_around(series: ScanSeries, ion: Ion, scans: list[int], background: list[int]) -> list[tuple[float, float]]:
    """Of the averaged, subtracted spectrum, however weak they are beside the rest of it."""
    mz, intensity = average([series.read(i) for i in scans], [series.read(i) for i in background], ion.tolerance_ppm)
    near = np.abs(mz - ion.mz) <= AROUND_DA
    return list(zip(mz[near].tolist(), intensity[near].tolist(), strict=True))


def spectral_noise(intensity: Array) -> float | None:
    """The lower quartile of a spectrum's centroids, if it has enough of them."""
    return float(np.sort(intensity)[len(intensity) // 4]) if len(intensity) >= FEWEST_NOISE_CENTROIDS else None


def strongest_peaks(intensity: Array) -> np.ndarray:
    if not len(intensity):
        return np.zeros(0, dtype=bool)
    highest = intensity.max()
    kept = intensity >= WEAKEST * highest
    if kept.sum() <= MOST_PEAKS:
        return kept
    count = min(max(int((intensity >= STRONG * highest).sum()), MOST_PEAKS), MOST_STRONG_PEAKS)
    return intensity >= np.partition(intensity, -count)[-count]


Stage = StageScans  # the released name
