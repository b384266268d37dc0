"""The peaks of many library spectra in order of m/z, so that a search reads only those near its own."""

import hashlib
import math
from array import array
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from confirm_app.engine.checks.ions import UNIT_TOLERANCE_DA, mz_tolerance_da
from confirm_app.engine.library.hits import Unknown, compound_key, is_unit_mass
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.engine.traces import Array

SPECTRUM_ROW = np.dtype(
    [("id", "<i8"), ("compound", "<i8"), ("precursor_mz", "<f8"), ("total", "<f8"), ("sign", "<i4"), ("unit", "<i4")]
)
_SIGNS = {"positive": 1, "negative": -1, None: 0}
_ROOM = 1e-6  # relative, for what single precision rounds away


class SpectrumIndex(NamedTuple):
    spectra: np.ndarray  # of SPECTRUM_ROW
    # These three have a value for each peak.
    mz: np.ndarray
    owner: np.ndarray  # its spectrum's position
    root: np.ndarray  # the square root of its share of its spectrum's intensity

    @classmethod
    def of(cls, entries: Iterable[tuple[int, LibrarySpectrum]]) -> Self:
        rows, counts, masses, shares = [], [], array("f"), array("f")
        for entry_id, entry in entries:
            mzs, heights = zip(*entry.peaks, strict=True)
            total, precursor_mz = sum(heights), entry.precursor_mz or math.nan
            masses.extend(mzs)
            shares.extend([height / total for height in heights])
            counts.append(len(mzs))
            unit = is_unit_mass(mzs)
            rows.append((entry_id, compound_code(entry.name), precursor_mz, 0, _SIGNS[entry.polarity], unit))
        spectra, mz, root = np.array(rows, SPECTRUM_ROW), np.asarray(masses, "<f4"), np.sqrt(shares, dtype="<f4")
        owner = np.repeat(np.arange(len(rows), dtype="<i4"), counts)
        spectra["total"] = np.bincount(owner, np.square(root, dtype=float), len(rows))
        order = mz.argsort(kind="stable")
        return cls(spectra, mz[order], owner[order], root[order])

    def ceilings(self, unknown: Unknown) -> Array:
        """For each spectrum, a figure that its forward match factor cannot exceed. It is 0 for another kind of scan.

        Every pair of peaks within tolerance counts here, where the factor takes only the nearest.
        """
        shared, alike, unit = np.zeros(len(self.spectra)), self._alike(unknown), self.spectra["unit"] > 0
        for accurate, wanted in ((True, ~unit), (False, unit)) if unknown.accurate else ((False, True),):
            if (chosen := alike & wanted).any():
                shared[chosen] = self._shared(unknown, accurate)[chosen]
        if not shared.any():
            return shared
        totals = np.maximum(self._totals(unknown), np.finfo(float).eps)
        return np.minimum(100 * shared**2 / totals * (1 + _ROOM), 100)

    def _alike(self, unknown: Unknown) -> np.ndarray:
        precursors = self.spectra["precursor_mz"]
        if unknown.precursor_mz is not None:
            stage = np.abs(precursors - unknown.precursor_mz) < UNIT_TOLERANCE_DA
        else:  # libraries of EI spectra often give the molecular ion as a precursor
            stage = np.isnan(precursors) | unknown.ei
        return stage & (self.spectra["sign"] * _SIGNS[unknown.polarity] >= 0)

    def _shared(self, unknown: Unknown, accurate: bool) -> Array:
        shared, total = np.zeros(len(self.spectra)), sum(height for _, height in unknown.peaks)
        for mz, height in unknown.peaks:
            reach = mz_tolerance_da(mz, accurate) + mz * _ROOM
            near = self._between(mz - reach, mz + reach)
            np.add.at(shared, self.owner[near], self.root[near].astype(float) * math.sqrt(height / total))
        return shared

    def _totals(self, unknown: Unknown) -> Array:
        """Within the scan range."""
        totals, inside = self.spectra["total"].copy(), self._between(*(unknown.scan_range or (0, math.inf)))
        for outside in (slice(inside.start), slice(inside.stop, None)):
            totals -= np.bincount(self.owner[outside], np.square(self.root[outside], dtype=float), len(totals))
        return totals

    def _between(self, low: float, high: float) -> slice:
        # With keys of another type, numpy would convert the whole array.
        return slice(self.mz.searchsorted(np.float32(low)), self.mz.searchsorted(np.float32(high), "right"))


def compound_code(name: str) -> int:
    return int.from_bytes(hashlib.blake2b(compound_key(name).encode(), digest_size=8).digest(), signed=True)
