"""How three kinds of instrument record what elutes."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

import numpy as np

from confirm_app.simulation.chemistry import Compound, Elution
from confirm_app.simulation.mzml import write_mzml
from confirm_app.simulation.records import Array, Chromatogram, Spectrum

Injection = Sequence[tuple[Compound, list[Elution]]]

HRMS_RANGE = (100.0, 1000.0)
HRMS_RUN_MIN = 10.0
GC_RANGE = (40, 500)
_SRM_HALF_WINDOW_MIN = 0.75
_HRMS_THRESHOLD = 300.0
_HRMS_MASS_ERROR = 0.6e-6
_COLUMN_BLEED = {73: 900.0, 147: 300.0, 207: 1200.0, 281: 500.0}
_SCANS_AT_ONCE = 200


def record_srm(
    path: Path, injection: Injection, rng: np.random.Generator, points: int, started_at: datetime | None = None
) -> None:
    chromatograms = []
    for compound, elutions in injection:
        times_min = compound.rt_min + np.linspace(-_SRM_HALF_WINDOW_MIN, _SRM_HALF_WINDOW_MIN, points)
        baseline = rng.uniform(100, 300, (len(compound.heights), 1))
        traces = _counted(baseline + _signal(compound, elutions, times_min), rng)
        for ion, trace in zip(compound.analyte.ions, traces, strict=True):
            chromatograms.append(Chromatogram(ion, times_min, trace))
    write_mzml(path, chromatograms=chromatograms, started_at=started_at)


def record_hrms(path: Path, injection: Injection, rng: np.random.Generator, scans: int, centroids: int) -> None:
    """Thresholded centroids: an ion's trace is zero outside its peak, but for chance hits of noise."""

    def spectra() -> Iterator[Spectrum]:
        for rt_min, mz, signal in _scans(injection, np.linspace(0, HRMS_RUN_MIN, scans + 1)[1:]):
            seen = signal > _HRMS_THRESHOLD
            noise_count = max(centroids - int(seen.sum()), 0)
            measured = mz[seen] * rng.normal(1, _HRMS_MASS_ERROR, seen.sum())
            masses = np.concatenate([measured, rng.uniform(*HRMS_RANGE, noise_count)])
            noise = _HRMS_THRESHOLD + rng.exponential(150, noise_count)
            intensities = np.concatenate([_counted(signal[seen], rng), noise])
            order = np.argsort(masses)
            yield Spectrum(rt_min, masses[order], intensities[order], scan_range=HRMS_RANGE)

    write_mzml(path, spectra=spectra(), spectrum_count=scans, accurate_mass=True)


def record_gc(path: Path, injection: Injection, rng: np.random.Generator, scans: int | None) -> None:
    """Electron ionization at unit mass, over column bleed; four scans a second unless `scans` says otherwise."""
    start_min, end_min = 2.0, max(compound.rt_min for compound, _ in injection) + 1
    times_min = np.linspace(start_min, end_min, scans or round((end_min - start_min) * 240))
    masses = np.arange(GC_RANGE[0], GC_RANGE[1] + 1)
    background = np.array([_COLUMN_BLEED.get(int(mass), 60.0) for mass in masses])

    def spectra() -> Iterator[Spectrum]:
        for rt_min, mz, signal in _scans(injection, times_min):
            expected = background + np.bincount(np.rint(mz).astype(int) - GC_RANGE[0], signal, len(masses))
            measured = np.round(masses + rng.normal(0.05, 0.02, len(masses)), 2)
            yield Spectrum(rt_min, measured, _counted(expected, rng), scan_range=(GC_RANGE[0] - 0.5, GC_RANGE[1] + 0.5))

    write_mzml(path, spectra=spectra(), spectrum_count=len(times_min), ionization="ei")


def _scans(injection: Injection, times_min: Array) -> Iterator[tuple[float, Array, Array]]:
    """For each scan: its time, the m/z of all the method's ions, and their intensities."""
    mz = np.array([ion.mz for compound, _ in injection for ion in compound.analyte.ions])
    for start in range(0, len(times_min), _SCANS_AT_ONCE):
        block = times_min[start : start + _SCANS_AT_ONCE]
        signals = np.vstack([_signal(compound, elutions, block) for compound, elutions in injection])
        for rt_min, signal in zip(block, signals.T, strict=True):
            yield float(rt_min), mz, signal


def _signal(compound: Compound, elutions: list[Elution], times_min: Array) -> Array:
    return sum((elution.at(times_min) for elution in elutions), np.zeros((len(compound.heights), len(times_min))))


def _counted(expected: Array, rng: np.random.Generator) -> Array:
    """Counting noise, and a source that flickers by 1 %."""
    return np.maximum(rng.normal(expected, np.sqrt(expected + (0.01 * expected) ** 2)), 0)
