"""The file that keeps an extraction: arrays one after another, then an entry for each analyte, an index, and a footer.

Arrays are little-endian and keep the precision that the data file had.
"""

import os
import struct
from collections.abc import Mapping, Sequence
from functools import cache
from typing import IO

import numpy as np
from msgspec import DecodeError, Struct, msgpack

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from confirm_app.engine.run import Range
from confirm_app.engine.traces import IonSource, RunInfo

SIGNATURE = b"MSCONF01"
_FOOTER = struct.Struct("<Q8s")  # where the index starts, and the signature again
_DAMAGED = "The stored traces are damaged. Process the injection again"
_PADDING = np.zeros(1, np.float32)
_FLOATS: dict[int, np.dtype] = {4: np.dtype("<f4"), 8: np.dtype("<f8")}
SCAN_ROW = np.dtype(
    [("number", "<i8"), ("points", "<i8"), ("offset", "<i8"), ("mz_bytes", "<i4"), ("intensity_bytes", "<i4")]
)

Place = tuple[int, int, int]  # an array's offset from its analyte's start, its length, and the bytes of a value


Companions = tuple[int, list[Ion]]  # the entry, after those of the method's analytes, that has these ions' traces


class _IonEntry(Struct, array_like=True, gc=False):
    source: IonSource
    rt_min: Place
    intensity: Place
    measured_mz: Place | None
    scan_rows: Place | None
    scan_range: Range | None


class _Index(Struct, array_like=True):
    info: RunInfo
    scan_table_offset: int
    analytes: list[tuple[int, int, int]]  # offset, bytes of arrays, bytes of the entries that follow them
    places: dict[int, tuple[float, float]] = {}  # of the suspects, by position
    companions: dict[int, Companions] = {}  # by the position of the analyte that they go with


class Extracted(Struct, gc=False):
    """An ion's trace as the store keeps it."""

    source: IonSource
    rt_min: np.ndarray
    intensity: np.ndarray
    measured_mz: np.ndarray | None = None
    scan_rows: np.ndarray | None = None
    scan_range: Range | None = None

    @classmethod
    def absent(cls, reason: str, *, data_dependent: bool = False) -> "Extracted":
        return cls(IonSource(absent=reason, data_dependent=data_dependent), np.empty(0), np.empty(0))


_decode_entries = msgpack.Decoder(list[_IonEntry]).decode


class StoreWriter:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._offset = file.write(SIGNATURE)
        self._analytes: list[tuple[int, int, int]] = []
        self._scan_table = bytearray()

    def add_scan(self, number: int, mz: np.ndarray, intensity: np.ndarray) -> None:
        """Scans are given rows in the order in which they are added."""
        self._scan_table += struct.pack("<qqqii", number, len(mz), self._offset, mz.itemsize, intensity.itemsize)
        self._offset += sum(self._file.write(np.ascontiguousarray(values).data) for values in (mz, intensity))

    def _add_analyte(self, traces: Sequence[Extracted]) -> None:
        arrays: list[np.ndarray] = []
        size = 0

        def put(array: np.ndarray) -> Place:
            nonlocal size
            place = (size, len(array), array.itemsize)
            arrays.append(array)
            size += array.nbytes
            if size % 8:
                arrays.append(_PADDING)
                size += 4
            return place

        entries: list[_IonEntry] = []
        last = None
        for trace in traces:
            if last is not None and trace.rt_min is last.rt_min and trace.scan_rows is last.scan_rows:
                times, rows = entries[-1].rt_min, entries[-1].scan_rows
            else:
                times, rows = put(trace.rt_min), None if trace.scan_rows is None else put(trace.scan_rows)
            measured_mz = None if trace.measured_mz is None else put(trace.measured_mz)
            entries.append(_IonEntry(trace.source, times, put(trace.intensity), measured_mz, rows, trace.scan_range))
            last = trace
        encoded = msgpack.encode(entries)
        self._analytes.append((self._offset, size, len(encoded)))
        self._offset += self._file.write(b"".join([*map(np.ndarray.tobytes, arrays), encoded]))

    def finish(
        self,
        info: RunInfo,
        analytes: Sequence[Sequence[Extracted]],
        places: Mapping[int, tuple[float, float]] | None = None,
        companions: Mapping[int, Companions] | None = None,
    ) -> None:
        for traces in analytes:
            self._add_analyte(traces)
        index_offset = self._offset + self._file.write(self._scan_table)
        index = _Index(info, self._offset, self._analytes, dict(places or {}), dict(companions or {}))
        self._file.write(msgpack.encode(index))
        self._file.write(_FOOTER.pack(index_offset, SIGNATURE))


class StoreReader:
    """Reads only what is asked for."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        footer_offset = file.seek(0, os.SEEK_END) - _FOOTER.size
        footer = self._read(footer_offset, _FOOTER.size) if footer_offset > 0 else b""
        if not footer.endswith(SIGNATURE) or (index_offset := _FOOTER.unpack(footer)[0]) > footer_offset:
            raise InputError(_DAMAGED)
        try:
            self._index = msgpack.decode(self._read(index_offset, footer_offset - index_offset), type=_Index)
        except (DecodeError, UnicodeDecodeError):
            raise InputError(_DAMAGED) from None
        self.info, self.places, self.companions = self._index.info, self._index.places, self._index.companions

    def analyte(self, position: int) -> list[Extracted]:
        offset, array_bytes, entry_bytes = self._index.analytes[position]
        data = self._read(offset, array_bytes + entry_bytes)

        @cache  # ions that shared their times still do
        def floats(place: Place) -> np.ndarray:
            return np.frombuffer(data, _FLOATS[place[2]], place[1], place[0])

        return [
            Extracted(
                entry.source,
                floats(entry.rt_min),
                floats(entry.intensity),
                floats(entry.measured_mz) if entry.measured_mz else None,
                np.frombuffer(data, "<i4", entry.scan_rows[1], entry.scan_rows[0]) if entry.scan_rows else None,
                entry.scan_range,
            )
            for entry in _decode_entries(data[array_bytes:])
        ]

    def scan_table(self, rows: np.ndarray) -> np.ndarray:
        first, last = int(rows.min()), int(rows.max())
        offset = self._index.scan_table_offset + first * SCAN_ROW.itemsize
        return np.frombuffer(self._read(offset, (last - first + 1) * SCAN_ROW.itemsize), SCAN_ROW)[rows - first]

    def scan(self, row: np.void) -> tuple[np.ndarray, np.ndarray]:
        _, points, offset, mz_bytes, intensity_bytes = row.item()
        data = self._read(offset, points * (mz_bytes + intensity_bytes))
        mz = np.frombuffer(data, _FLOATS[mz_bytes], points)
        return mz, np.frombuffer(data, _FLOATS[intensity_bytes], points, mz.nbytes)

    def _read(self, offset: int, size: int) -> bytes:
        self._file.seek(offset)
        return self._file.read(size)
