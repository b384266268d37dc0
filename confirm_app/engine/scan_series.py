"""Looking through all the scans of a run: the chromatogram of any m/z, and the spectrum of any peak."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from confirm_app.engine.checks.ions import ACCURATE_TOLERANCE_PPM, UNIT_TOLERANCE_DA, mz_tolerance_da
from confirm_app.engine.library.hits import is_unit_mass
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import Polarity, Record, Settings
from confirm_app.engine.peaks.averaging import average
from confirm_app.engine.peaks.spectra import strongest_peaks
from confirm_app.engine.traces import Array, ScanSeries

FEWEST_SCANS = 7  # of a peak and its feet
LONGEST_PAUSE_MIN = 0.1  # between two scans of a precursor that is followed over time
VALLEY = 0.1  # a rise by this share of the descent so far is the next peak
FOOT = 0.02  # of the peak's height
FOOT_IN_HALF_WIDTHS = 4


class SeriesInfo(Record, frozen=True):
    """Scans that belong in one chromatogram. Product-ion scans of all precursors are one series."""

    name: str
    polarity: Polarity | None = None
    products: bool = False
    accurate: bool = False


class Series(NamedTuple):
    info: SeriesInfo
    scans: ScanSeries
    total: Array  # the sum of each scan
    precursors: Array | None  # of each scan

    def reach_da(self, mz: float) -> float:
        """A mass that is given without decimals stands for the whole unit."""
        return mz_tolerance_da(mz, self.info.accurate and not is_unit_mass([mz]))

    def extracted(self, masses: Sequence[float]) -> Array:
        """A trace for each mass."""
        traces = np.zeros((len(masses), len(self.total)))
        edges = np.array([(mz - self.reach_da(mz), mz + self.reach_da(mz)) for mz in masses])
        for scan in range(len(self.total)) if masses else ():
            mz, intensity = self.scans.read(scan)
            traces[:, scan] = [intensity[start:end].sum() for start, end in mz.searchsorted(edges).tolist()]
        return traces

    def same_precursor(self, precursor_mz: float) -> np.ndarray:
        """The positions of its scans."""
        if self.precursors is None:
            return np.arange(len(self.total))
        reach = self.reach_da(precursor_mz) if self.info.accurate else UNIT_TOLERANCE_DA
        return np.flatnonzero(np.abs(self.precursors - precursor_mz) <= reach)


class Picked(NamedTuple):
    rt_min: float
    spectrum: Spectrum
    scans_min: list[float]
    background_min: list[float]


def pick_peak(
    series: Series,
    guide: Array,
    rt_min: float,
    settings: Settings,
    *,
    within_min: float = 0,
    background_min: float | None = None,
    precursor_mz: float | None = None,
) -> Picked:
    """The peak of the trace `guide` at that time, or the tallest that near to it. Its background is at its feet."""
    times = series.scans.rt_min
    rows = series.same_precursor(precursor_mz) if precursor_mz else np.empty(0, int)
    rows = rows if len(rows) else np.arange(len(times))
    distance = np.abs(times[rows] - rt_min)
    near = rows[distance <= max(within_min, distance.min())]
    apex = int(near[guide[near].argmax()])
    if series.precursors is not None:
        rows = _unbroken(series.same_precursor(float(series.precursors[apex])), times, apex)
    scans, background = np.array([apex]), np.empty(0, int)
    if len(rows) >= FEWEST_SCANS:
        scans, background = (rows[part] for part in _top_and_feet(guide[rows], int(rows.searchsorted(apex)), settings))
    if background_min is not None:
        others = np.setdiff1d(rows, scans)
        nearest = np.abs(times[others] - background_min).argsort(kind="stable")
        background = np.sort(others[nearest[: settings.background_scans or 1]])
    apex = int(scans[guide[scans].argmax()])
    read, tolerance_ppm = series.scans.read, ACCURATE_TOLERANCE_PPM if series.info.accurate else None
    mz, intensity = average([read(i) for i in scans], [read(i) for i in background], tolerance_ppm)
    kept, numbers = strongest_peaks(intensity), series.scans.scan_numbers
    spectrum = Spectrum(
        list(zip(mz[kept].tolist(), intensity[kept].tolist(), strict=True)),
        None if series.precursors is None else round(float(series.precursors[apex]), 4),
        series.scans.scan_range,
        numbers[scans].tolist(),
        numbers[background].tolist(),
    )
    return Picked(float(times[apex]), spectrum, times[scans].tolist(), times[background].tolist())


def _unbroken(rows: np.ndarray, times: Array, row: int) -> np.ndarray:
    stretches = np.split(rows, np.flatnonzero(np.diff(times[rows]) > LONGEST_PAUSE_MIN) + 1)
    return next(stretch for stretch in stretches if row in stretch)


def _top_and_feet(trace: Array, start: int, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    smooth, top = np.convolve(np.pad(trace, 1, mode="edge"), [0.25, 0.5, 0.25], mode="valid"), start
    while smooth[higher := max(top - 2, 0) + int(smooth[max(top - 2, 0) : top + 3].argmax())] > smooth[top]:
        top = higher
    noise = float(np.median(np.abs(np.diff(trace))))
    first, last = top - _foot(smooth[top::-1], noise), top + _foot(smooth[top:], noise)
    inside = np.arange(first + 1, last) if first < top < last else np.array([top])
    scans = np.sort(inside[np.abs(inside - top).argsort(kind="stable")[: settings.spectrum_scans]])
    feet: list[int] = []
    for foot, step, count in (
        (first, -1, -(-settings.background_scans // 2)),
        (last, 1, settings.background_scans // 2),
    ):
        # A run that starts or ends within the peak has no background on that side.
        if 0 < foot < len(trace) - 1 and foot != top:
            around = [i for i in range(foot - step, foot + step * (count + 1), step) if 0 <= i < len(trace)]
            feet += sorted((i for i in around if i not in scans), key=trace.item)[:count]
    return scans, np.array(sorted(feet), int)


def _foot(side: Array, noise: float) -> int:
    """From the top outward: how many scans away the trace has levelled off, or has reached a valley."""
    lowest = np.minimum.accumulate(side)
    rises = np.flatnonzero(side - lowest > np.maximum(VALLEY * (side[0] - lowest), 2 * noise))
    side = side[: rises[0]] if len(rises) else side
    height = side[0] - side.min()
    half, foot = (int(np.argmax(side - side.min() <= share * height)) for share in (0.5, FOOT))
    return min(foot + half // 2, FOOT_IN_HALF_WIDTHS * half, len(side) - 1 if not len(rises) else int(side.argmin()))
