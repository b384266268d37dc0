"""What a library search is asked, and what it answers."""

import math
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from confirm_app.engine.checks.ions import ACCURATE_TOLERANCE_PPM, UNIT_TOLERANCE_DA, mz_tolerance_da
from confirm_app.engine.measurement import Interval, Spectrum
from confirm_app.engine.method import LibrarySpectrum, Polarity, Record
from confirm_app.engine.similarity import Peaks, match_factors

USUAL_START_MZ = 50.0  # full scans seldom start higher
_BEYOND_ANY_MZ = 1e6  # JSON has no infinity
FORMULA = (
    "A match factor is 100 times the squared cosine between the square roots of the intensities. The reverse factor "
    "ignores measured ions that the library spectrum lacks."
)


class Unknown(NamedTuple):
    """A measured spectrum, and how it was acquired."""

    peaks: Peaks
    precursor_mz: float | None = None
    polarity: Polarity | None = None
    accurate: bool = False
    scan_range: Interval | None = None
    ei: bool = False


class Hit(Record, frozen=True):
    entry: LibrarySpectrum  # a copy, so that a result outlives its library
    forward: float
    reverse: float
    accurate: bool = False  # the ions were paired at accurate mass
    rank: int | None = None  # None: it lies beyond the hits that were ranked
    entry_id: int | None = None


class Ranking(Record, frozen=True):
    """The best hits for one spectrum of a result, in the libraries as they were when it was judged."""

    spectrum: int  # its position among the peak's spectra
    precursor_mz: float | None
    libraries: dict[str, int]  # the number of spectra in each
    hits: list[Hit]  # the first few, then any that speak against the analyte
    own: Hit | None = None  # under the analyte's name or a synonym
    mz_range: Interval | None = None  # that the library spectra were cut to

    @property
    def listed(self) -> list[Hit]:
        if self.own is None or self.own in self.hits:
            return self.hits
        return sorted([*self.hits, self.own], key=lambda hit: hit.rank or math.inf)


def compared(unknown: Unknown, entry: LibrarySpectrum, entry_id: int | None = None) -> Hit:
    accurate = unknown.accurate and not is_unit_mass([mz for mz, _ in entry.peaks])
    tolerances = mz_tolerance_da(0, accurate), ACCURATE_TOLERANCE_PPM * accurate
    forward, reverse = match_factors(unknown.peaks, scanned(entry.peaks, unknown.scan_range), *tolerances)
    return Hit(entry, forward, reverse, accurate, entry_id=entry_id)


def compared_range(spectrum: Spectrum) -> Interval:
    """The scan range. Many netCDF files state none, though libraries hold masses far below where a scan starts."""
    lowest = min((mz - UNIT_TOLERANCE_DA for mz, _ in spectrum.peaks), default=0.0)
    return spectrum.scan_range or (min(lowest, USUAL_START_MZ), _BEYOND_ANY_MZ)


def scanned(peaks: Peaks, scan_range: Interval | None) -> Peaks:
    low, high = scan_range or (0, math.inf)
    return [peak for peak in peaks if low <= peak[0] <= high]


def is_unit_mass(masses: Sequence[float]) -> bool:
    """No mass has more than one decimal."""
    return all(abs(mz - round(mz, 1)) < 1e-6 for mz in masses)


def compound_key(name: str) -> str:
    """Spectra are of one compound if their names differ only in case and spacing. Signs tell stereoisomers apart."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())
