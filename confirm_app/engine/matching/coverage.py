"""Which ions of a method a scan could have seen, and where on its m/z axis."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from confirm_app.engine.matching.targets import Target
from confirm_app.engine.method import Polarity, Settings
from confirm_app.engine.run import Range, ScanEvent
from confirm_app.engine.traces import Array

Mask = NDArray[np.bool_]
POINT_RANGE_DA = 1.0  # a range this narrow is one monitored mass


class Covered(NamedTuple):
    targets: NDArray[np.intp]
    windows: Array  # a row for each target: lowest and highest m/z


class Coverage:
    def __init__(self, targets: Sequence[Target], settings: Settings) -> None:
        ions = [target.ion for target in targets]
        self._settings = settings
        self._mz = np.array([ion.mz for ion in ions], dtype=np.float64)
        self._precursor_mz = np.array([ion.precursor_mz or np.nan for ion in ions], dtype=np.float64)
        self._has_precursor = ~np.isnan(self._precursor_mz)
        self._excluded = {
            "positive": np.array([ion.polarity == "negative" for ion in ions], dtype=bool),
            "negative": np.array([ion.polarity == "positive" for ion in ions], dtype=bool),
        }
        self._windows = mz_windows(targets)
        # Precursor-ion and neutral-loss scans have the precursor on their axis.
        self._scanned_mz = np.where(self._has_precursor, self._precursor_mz, self._mz)
        tolerances = np.array([target.tolerance_da for target in targets])
        self._scanned_windows = self._scanned_mz[:, None] + tolerances[:, None] * [-1, 1]
        self._in_reach = lru_cache(maxsize=1024)(self._reach)

    def of(self, event: ScanEvent) -> Covered:
        on_precursors = event.acquisition in ("precursor_scan", "neutral_loss")
        wanted = self.by_stage(event) & self._in_reach(event.polarity, event.mz_ranges, on_precursors)
        (targets,) = wanted.nonzero()
        return Covered(targets, (self._scanned_windows if on_precursors else self._windows)[targets])

    def _reach(self, polarity: Polarity | None, mz_ranges: tuple[Range, ...], on_precursors: bool) -> Mask:
        """The targets of this polarity within these ranges, whatever the kind of scan."""
        mz, windows = (self._scanned_mz, self._scanned_windows) if on_precursors else (self._mz, self._windows)
        inside = np.full(len(mz), not mz_ranges)
        for low, high in mz_ranges:
            inside |= (low <= mz) & (mz <= high)
            if high - low <= POINT_RANGE_DA:
                inside |= (windows[:, 0] <= (low + high) / 2) & ((low + high) / 2 < windows[:, 1])
        return inside & ~self._excluded[polarity] if polarity else inside

    def by_stage(self, event: ScanEvent) -> Mask:
        """The targets for which this is the right kind of scan, whatever its polarity and range."""
        tolerance_da = self._settings.unit_tolerance_da
        match event.acquisition:
            case "full_scan" if event.collision_energy:
                return np.ones_like(self._has_precursor)  # all-ion fragmentation, stored as MS1
            case "full_scan" | "sim":
                return ~self._has_precursor
            case "product_scan" if event.isolation:
                return (event.isolation[0] <= self._precursor_mz) & (self._precursor_mz <= event.isolation[1])
            case "product_scan" if event.fixed_mz is not None:
                return np.abs(self._precursor_mz - event.fixed_mz) <= tolerance_da
            case "product_scan":
                return self._has_precursor
            case "precursor_scan" | "neutral_loss":
                fixed = self._mz if event.acquisition == "precursor_scan" else self._precursor_mz - self._mz
                matching = self._has_precursor & (np.abs(fixed - (event.fixed_mz or np.nan)) <= tolerance_da)
                return matching | (~self._has_precursor & (self._settings.acquisition == event.acquisition))
        return np.zeros_like(self._has_precursor)


def mz_windows(targets: Sequence[Target]) -> Array:
    """Where the windows of an analyte's ions overlap they are cut halfway, so that no signal counts twice."""
    windows = np.array([(t.ion.mz - t.tolerance_da, t.ion.mz + t.tolerance_da) for t in targets]).reshape(-1, 2)
    for _, group in groupby(range(len(targets)), key=lambda index: targets[index].analyte):
        ordered = sorted(group, key=lambda index: (targets[index].ion.precursor_mz is None, targets[index].ion.mz))
        for lower, upper in pairwise(ordered):
            one, other = targets[lower], targets[upper]
            same_stage = (one.ion.precursor_mz is None) == (other.ion.precursor_mz is None)
            if same_stage and not indistinct(one, other) and windows[lower, 1] > windows[upper, 0]:
                windows[lower, 1] = windows[upper, 0] = (one.ion.mz + other.ion.mz) / 2
    return windows


def indistinct(one: Target, other: Target) -> bool:
    return abs(one.ion.mz - other.ion.mz) < max(one.tolerance_da, other.tolerance_da)
