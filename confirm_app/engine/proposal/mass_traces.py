"""The strongest centroids of a series of scans, sorted into a trace for each mass."""

from array import array
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from confirm_app.engine.proposal.components import MIN_POINTS, Bump, Component, components_of
from confirm_app.engine.run import Values, ascending
from confirm_app.engine.traces import Array

CENTROIDS_KEPT = 60  # of each scan
MAX_TRACES = 1000
NOISY_CENTROIDS, NOISE_FACTOR = 15, 2.5  # among so many centroids, the median one is noise
ACCURATE_PPM = 10.0
NOMINAL_SHIFT_DA = 0.2  # unit-resolution masses are rounded from 0.3 below to 0.7 above


class MassTraces:
    def __init__(self) -> None:
        self._times = array("d")
        self._scans: list[tuple[Values, Values]] = []
        self._traces: list[tuple[Values, Values]] = []

    def add(self, rt_min: float, mz: Values, intensity: Values) -> None:
        kept = np.argsort(-intensity, kind="stable")[:CENTROIDS_KEPT]
        kept = kept[(intensity[kept] > 0) & (mz[kept] > 0)]
        self._times.append(rt_min)
        self._scans.append((mz[kept], intensity[kept]))

    def __len__(self) -> int:
        return len(self._times)

    def trace(self, bump: Bump) -> tuple[Values, Values]:
        return self._traces[bump.trace]

    def peaks(self, bumps: Sequence[Bump]) -> list[tuple[float, float]]:
        return [(self.found[0][bump.trace], bump.height) for bump in bumps]

    def spectrum_within(self, bump: Bump) -> list[tuple[float, float]]:
        """Of the scan nearest the apex, if it is on the peak: m/z and intensity, the strongest first."""
        nearest = int(np.abs(np.asarray(self._times) - bump.rt_min).argmin())
        if abs(self._times[nearest] - bump.rt_min) > bump.fwhm_min:
            return []
        mz, intensity = self._scans[nearest]
        clear = intensity > (NOISE_FACTOR * np.median(intensity) if len(mz) >= NOISY_CENTROIDS else 0)
        return list(zip(mz[clear].tolist(), intensity[clear].tolist(), strict=True))

    @cached_property
    def is_accurate(self) -> bool:
        """Whether the base peak keeps its mass from scan to scan, without being rounded to a coarse grid."""
        base_mz = np.array([mz[0] for mz, _ in self._scans if len(mz)], dtype=np.float64)
        steps = np.abs(np.diff(base_mz))
        same_ion = steps < 0.3
        if not same_ion.any() or np.mean(np.abs(base_mz - base_mz.round(2)) < 1e-4) > 0.9:
            return False
        return bool(np.median(steps[same_ion] / base_mz[1:][same_ion]) * 1e6 < ACCURATE_PPM / 2)

    @cached_property
    def found(self) -> tuple[list[float], list[Component]]:
        """The mass of each trace, and the components among the traces."""
        rows = np.repeat(np.arange(len(self)), [len(mz) for mz, _ in self._scans])
        if len(rows) < MIN_POINTS:
            return [], []
        mz, intensity = (np.concatenate(column).astype(np.float64) for column in zip(*self._scans, strict=True))
        groups = [group for group in self._groups(mz) if len(group) >= 3]
        groups = sorted(groups, key=lambda group: -np.partition(intensity[group], -3)[-3])[:MAX_TRACES]
        times = np.asarray(self._times)
        self._traces = [self._trace(times, rows[group], intensity[group]) for group in groups]
        masses = [float(np.average(mz[group], weights=intensity[group] ** 2)) for group in groups]
        return masses, components_of(self._traces)

    def _trace(self, times: Array, rows: np.ndarray, intensity: Array) -> tuple[Values, Values]:
        summed = np.asarray(np.bincount(rows, intensity, len(times)), np.float64)
        if np.mean([len(mz) <= 1 for mz, _ in self._scans[:100]]) > 0.9:  # a scan for each mass, so no zeros between
            return ascending(times[summed > 0], summed[summed > 0])
        return ascending(times, summed)

    def _groups(self, mz: Array) -> list[np.ndarray]:
        order = mz.argsort()
        if self.is_accurate:
            breaks = np.diff(mz[order]) > mz[order][1:] * ACCURATE_PPM * 1e-6 / 2
        else:
            breaks = np.diff(np.round(mz[order] - NOMINAL_SHIFT_DA)) > 0
        return np.split(order, np.flatnonzero(breaks) + 1)
