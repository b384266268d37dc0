"""A store, as the engine reads it."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import IO, Self

import numpy as np
from numpy.typing import NDArray

from confirm_app.engine.matching.transitions import Transition
from confirm_app.engine.method import Ion
from confirm_app.engine.run import Range
from confirm_app.engine.traces import Array, RunInfo, ScanSeries, SuspectWindow, Trace
from confirm_app.readers.extraction.store import Extracted, StoreReader

_SCANS_KEPT = 16

Unlisted = Mapping[int, Sequence[Transition]]  # by the analyte's position


class StoredExtraction:
    """Owns the file. The arrays that it returns must not be changed."""

    def __init__(
        self, file: IO[bytes], in_memory: Sequence[list[Extracted]] = (), unlisted: Unlisted | None = None
    ) -> None:
        """`in_memory` has the traces that were just extracted, which need not be read back.

        `unlisted` is known only then too: the store does not keep the transitions that the method does not list.
        """
        self.unlisted = unlisted or {}
        self._file = file
        self._store = StoreReader(file)
        self._analyte = in_memory.__getitem__ if in_memory else self._store.analyte

    @property
    def info(self) -> RunInfo:
        return self._store.info

    def traces(self, analyte: int) -> list[Trace]:
        traces: list[Trace] = []
        stored_times = None
        for ion in self._analyte(analyte):
            rt_min = traces[-1].rt_min if ion.rt_min is stored_times else _doubles(ion.rt_min)
            stored_times = ion.rt_min
            traces.append(Trace(rt_min, ion.intensity, ion.source, ion.measured_mz))
        return traces

    def scans(self, analyte: int, ion: int) -> "StoredScans | None":
        trace = self._analyte(analyte)[ion]
        if trace.scan_rows is None:
            return None
        return StoredScans(self._store, self._store.scan_table(trace.scan_rows), trace.rt_min, trace.scan_range)

    @cached_property
    def places(self) -> Mapping[int, SuspectWindow]:
        return {position: SuspectWindow(*place) for position, place in self._store.places.items()}

    def companions(self, analyte: int) -> list[tuple[Ion, Trace, ScanSeries]]:
        if analyte not in self._store.companions:
            return []
        entry, ions = self._store.companions[analyte]
        found = zip(ions, self.traces(entry), (self.scans(entry, ion) for ion in range(len(ions))), strict=True)
        return [(ion, trace, series) for ion, trace, series in found if series]

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class StoredScans:
    def __init__(self, store: StoreReader, rows: np.ndarray, rt_min: Array, scan_range: Range | None) -> None:
        self._store = store
        self._rows = rows
        self.rt_min = rt_min
        self.scan_numbers: NDArray[np.int64] = rows["number"].astype(np.int64)
        self.scan_range = scan_range
        self._latest: dict[int, tuple[Array, Array]] = {}  # a peak's spectrum and its isotopes need the same scans

    def read(self, position: int) -> tuple[Array, Array]:
        if position not in self._latest:
            if len(self._latest) >= _SCANS_KEPT:
                self._latest.clear()
            mz, intensity = self._store.scan(self._rows[position])
            self._latest[position] = _doubles(mz), _doubles(intensity)
        return self._latest[position]


def _doubles(values: np.ndarray) -> Array:
    return values.astype(np.float64, copy=False)
