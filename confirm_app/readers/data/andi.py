"""ANDI-MS, the netCDF files that GC-MS software exports."""

import re
import tempfile
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Polarity
from confirm_app.engine.run import Range, Scan, ScanEvent, Values
from confirm_app.engine.traces import RunInfo
from confirm_app.readers.data.binary import finite, number
from confirm_app.readers.data.header import ionization_in, separation_in
from confirm_app.readers.data.netcdf import NetCdf
from confirm_app.readers.data.source import Source
from confirm_app.readers.limits import MB

BLOCK_POINTS = 100_000
MAX_SIM_IONS = 60
NEVER_WRITTEN = 9.9e36  # netCDF fills such places with a little more than this
NEVER_WRITTEN_INTEGER = -2_000_000_000  # and in integers with a little less than this


def read_andi(path: Path) -> Generator[Scan, None, RunInfo]:
    with seekable(path) as file:
        cdf = NetCdf(file)
        if "mass_values" in cdf.variables or "scan_index" in cdf.variables:  # else a UV or FID chromatogram
            yield from _scans(cdf)
        return _info(cdf)


@contextmanager
def seekable(path: Path) -> Iterator[IO[bytes]]:
    with Source(path) as source, tempfile.TemporaryFile() if source.packed else path.open("rb") as file:
        while source.packed and (block := source.read(MB)):
            file.write(block)
        yield file


def _scans(cdf: NetCdf) -> Iterator[Scan]:
    times_min = _scaled(cdf, "scan_acquisition_time") / _units_per_minute(cdf)
    starts, counts = (_scaled(cdf, name).clip(-1, 2**53).astype(np.int64) for name in ("scan_index", "point_count"))
    if not len(times_min) == len(starts) == len(counts):
        raise InputError("The lists of scan times, positions and lengths differ in length")
    points = _Points(cdf)
    if len(times_min) and times_min.min() < -1:
        raise InputError("The scans have no times")  # the standard writes -9999 for what is unknown
    stated = _said(cdf, "test_ionization_polarity")
    polarity: Polarity | None = "positive" if "positive" in stated else "negative" if "negative" in stated else None
    profile = "continuum" in _said(cdf, "experiment_type")
    sim = ScanEvent("sim", polarity=polarity, profile=profile)
    full_scan = ScanEvent("full_scan", polarity=polarity, mz_ranges=_mz_range(cdf), profile=profile)
    if "selected ion" in _said(cdf, "test_scan_function") or _repeats_masses(points, starts, counts):
        events = [sim, sim]
    else:  # SIM and full scans may take turns
        events = [sim if _repeats_masses(points, starts[turn::2], counts[turn::2]) else full_scan for turn in (0, 1)]
    for index, (rt_min, start, count) in enumerate(
        zip(times_min.tolist(), starts.tolist(), counts.tolist(), strict=True)
    ):
        yield Scan(events[index % 2], index + 1, rt_min, partial(points.read, start, count))


class _Points:
    """The masses and intensities of all scans, read a block at a time."""

    def __init__(self, cdf: NetCdf) -> None:
        self._cdf = cdf
        self._length = cdf.variables["mass_values"].length if "mass_values" in cdf.variables else 0
        self._start = 0
        self._mz: Values = np.empty(0)
        self._intensity: Values = np.empty(0)

    def read(self, start: int, count: int) -> tuple[Values, Values]:
        if count == 0:
            return np.empty(0), np.empty(0)
        if count < 0 or not self._start <= start <= self._start + len(self._mz) - count:
            size = count if count < 0 else max(count, min(BLOCK_POINTS, self._length - start))
            self._mz = _scaled(self._cdf, "mass_values", start, size)
            self._intensity = _scaled(self._cdf, "intensity_values", start, size)
            self._start = start
        part = slice(start - self._start, start - self._start + count)
        mz, intensity = self._mz[part], self._intensity[part]
        if not (0 <= mz.item(-1) < NEVER_WRITTEN and NEVER_WRITTEN_INTEGER < intensity.item(-1) < NEVER_WRITTEN):
            raise InputError("The export was not finished: some values were never written")
        return mz, intensity


def _scaled(cdf: NetCdf, name: str, start: int = 0, count: int | None = None) -> Values:
    values = finite(cdf.numbers(name, start, count))
    attributes = cdf.variables[name].attributes
    scale = number(str(attributes.get("scale_factor", 1)), "scale factor") or 1
    offset = number(str(attributes.get("add_offset", 0)), "offset")
    if scale == 1 and offset == 0:
        return values
    with np.errstate(over="ignore"):
        return finite(values.astype(np.float64) * scale + offset)


def _units_per_minute(cdf: NetCdf) -> int:
    unit = str(cdf.variables["scan_acquisition_time"].attributes.get("units", "")).lower()
    return 1 if unit.startswith("min") else 60_000 if unit.startswith("milli") else 60


def _mz_range(cdf: NetCdf) -> tuple[Range, ...]:
    """Many exports give the extent of each scan's signal instead. A range that was set is the same in all scans."""
    if "mass_range_min" not in cdf.variables or "mass_range_max" not in cdf.variables:
        return ()
    lows, highs = np.unique(cdf.numbers("mass_range_min")), np.unique(cdf.numbers("mass_range_max"))
    if len(lows) == len(highs) == 1 and 0 < lows[0] < highs[0] < NEVER_WRITTEN:
        return ((float(lows[0]), float(highs[0])),)
    return ()


def _repeats_masses(points: _Points, starts: np.ndarray, counts: np.ndarray) -> bool:
    """SIM runs are often exported as mass scans. Their scans list the same few masses again and again."""
    if len(counts) < 20 or not 0 < counts.max() <= MAX_SIM_IONS or np.mean(counts[1:] == counts[:-1]) < 0.9:
        return False
    samples = np.linspace(0, len(counts) - 2, 20).astype(int)
    pairs = [[points.read(int(starts[i]), int(counts[i]))[0] for i in (index, index + 1)] for index in samples]
    return sum(np.array_equal(one, other) for one, other in pairs) >= 18


def _said(cdf: NetCdf, attribute: str) -> str:
    return str(cdf.attributes.get(attribute, "")).lower()


def _info(cdf: NetCdf) -> RunInfo:
    ionization = ionization_in(_said(cdf, "test_ionization_mode"))
    stamp = re.fullmatch(
        r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)([+-]\d{4})?.*", _said(cdf, "experiment_date_time_stamp")
    )
    return RunInfo(
        format="ANDI netCDF",
        instrument=f"{cdf.text('instrument_mfr')} {cdf.text('instrument_model')}".strip()
        or cdf.text("instrument_name"),
        started_at="{}-{}-{}T{}:{}:{}{}".format(*stamp.groups("")) if stamp else "",
        separation=separation_in(_said(cdf, "test_separation_type"), ionization),
        ionization=ionization,
    )
