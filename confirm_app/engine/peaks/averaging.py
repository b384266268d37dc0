"""Averages centroided scans and subtracts the background."""

from collections.abc import Sequence

import numpy as np

from confirm_app.engine.traces import Array

Centroids = tuple[Array, Array]

UNIT_GAP_DA = 0.3  # at unit resolution, centroids closer than this are one ion
_NOMINAL_SPACING = 1.0005  # the usual mass defect of organic ions
_NOMINAL_EDGE = 0.35  # a nominal mass takes centroids from this far below it


def average(scans: Sequence[Centroids], background: Sequence[Centroids], tolerance_ppm: float | None) -> Centroids:
    """The mean of the scans less the mean of the background, in ascending m/z. Only positive remainders are kept."""
    every = [*scans, *background]
    mz = np.concatenate([scan[0] for scan in every], dtype=np.float64)
    if not len(mz):
        return mz, mz
    signed = [scan[1] / len(scans) for scan in scans] + [scan[1] / -len(background) for scan in background]
    order = _ascending(mz)
    mz, intensity = mz.take(order), np.concatenate(signed).take(order)
    starts = np.empty(len(mz), dtype=bool)
    starts[0] = True
    starts[1:] = mz[1:] > mz[:-1] * (1 + tolerance_ppm * 1e-6) if tolerance_ppm else _unit_breaks(mz)
    group = starts.cumsum() - 1
    net = np.bincount(group, intensity).astype(np.float64, copy=False)
    kept = np.flatnonzero(net > 0)
    weight = np.maximum(intensity, 0)
    return np.bincount(group, weight * mz).take(kept) / np.bincount(group, weight).take(kept), net.take(kept)


def with_precursor_summed(spectrum: Centroids, precursor_mz: float, tolerance_da: float) -> Centroids:
    """An ion trap can split a strong precursor into several centroids."""
    mz, intensity = spectrum
    first, end = mz.searchsorted(precursor_mz - tolerance_da), mz.searchsorted(precursor_mz + tolerance_da, "right")
    if end - first < 2:
        return spectrum
    summed = intensity[first:end].sum()
    centre = (mz[first:end] * intensity[first:end]).sum() / summed
    return np.r_[mz[:first], centre, mz[end:]], np.r_[intensity[:first], summed, intensity[end:]]


def _ascending(mz: Array) -> np.ndarray:
    """A quicker argsort for positive numbers: by radix, on the halves of their single-precision bits (0.1 ppm)."""
    return np.lexsort(mz.astype("<f4").view("<u2").reshape(-1, 2).T.copy())


def _unit_breaks(mz: Array) -> np.ndarray:
    """At gaps; and where centroids run on without one for most of a mass unit, between nominal masses."""
    gaps = np.diff(mz) > UNIT_GAP_DA
    firsts = np.flatnonzero(np.r_[True, gaps])
    sizes = np.diff(np.r_[firsts, len(mz)])
    chained = (mz[firsts + sizes - 1] - mz[firsts] > 1 - UNIT_GAP_DA).repeat(sizes)
    return gaps | (chained[1:] & (np.diff(np.floor(mz / _NOMINAL_SPACING + _NOMINAL_EDGE)) > 0))
