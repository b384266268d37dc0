"""Summing the signal in many m/z windows of many scans, with few calls into numpy."""

import numpy as np
from numpy.typing import NDArray

from confirm_app.engine.run import Values
from confirm_app.engine.traces import Array

BATCH_POINTS = 100_000
BATCH_SCANS = 200
HIT = np.dtype([("row", "i4"), ("intensity", "f8"), ("mz", "f8")])


class SignalTable:
    """Only windows with signal take memory."""

    def __init__(self, target_count: int) -> None:
        self._target_count = target_count
        self._waiting: list[tuple[NDArray[np.intp], NDArray[np.intp], Values, Values]] = []
        self._waiting_points = 0
        self._rows_done = 0
        self._loose: list[tuple[NDArray[np.intp], np.ndarray]] = []
        self._loose_hits = 0
        self._hits: list[list[np.ndarray]] = [[] for _ in range(target_count)]

    def add_row(self, targets: NDArray[np.intp], edges: Array, mz: Values, intensity: Values) -> None:
        """`edges` has the lowest and then the highest m/z for each of `targets`."""
        self._waiting.append((targets, mz.searchsorted(edges), mz, intensity))
        self._waiting_points += len(mz) + len(edges)
        if self._waiting_points > BATCH_POINTS or len(self._waiting) > BATCH_SCANS:
            self._sum_waiting()

    def signal(self, target: int, rows: NDArray[np.intp]) -> tuple[Array, Array]:
        """In each row the summed intensity, and the m/z of the strongest centroid or NaN."""
        self._sum_waiting()
        self._sort_loose()
        intensity, mz = np.zeros(len(rows)), np.full(len(rows), np.nan)
        if pieces := self._hits[target]:
            hits = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
            positions = hits["row"].searchsorted(rows)
            found = hits.take(positions, mode="clip")
            seen = found["row"] == rows
            np.copyto(intensity, found["intensity"], where=seen)
            np.copyto(mz, found["mz"], where=seen)
        return intensity, mz

    def _sum_waiting(self) -> None:
        if not self._waiting:
            return
        targets, edges, mz, intensity = zip(*self._waiting, strict=True)
        first_row, self._rows_done = self._rows_done, self._rows_done + len(targets)
        self._waiting, self._waiting_points = [], 0

        all_edges = np.concatenate(edges)
        counts = all_edges[1::2] - all_edges[::2]
        filled = np.flatnonzero(counts > 0)
        if not len(filled):
            return
        counts = counts[filled]
        scans = np.cumsum([len(some) for some in targets]).searchsorted(filled, side="right")
        starts = all_edges[2 * filled] + np.cumsum([0, *map(len, mz)])[scans]

        firsts = counts.cumsum() - counts
        points = np.repeat(starts - firsts, counts) + np.arange(counts.sum())
        heights = np.concatenate(intensity)[points].astype(np.float64)
        tallest = heights == np.repeat(np.maximum.reduceat(heights, firsts), counts)
        hits = np.empty(len(filled), HIT)
        hits["row"] = first_row + scans
        hits["intensity"] = np.add.reduceat(heights, firsts)
        hits["mz"] = np.concatenate(mz)[np.maximum.reduceat(points * tallest, firsts)]
        hits["mz"][hits["intensity"] <= 0] = np.nan

        self._loose.append((np.concatenate(targets)[filled], hits))
        self._loose_hits += len(hits)
        if self._loose_hits > 5 * BATCH_POINTS:
            self._sort_loose()

    def _sort_loose(self) -> None:
        if not self._loose:
            return
        targets, hits = (np.concatenate(column) for column in zip(*self._loose, strict=True))
        self._loose, self._loose_hits = [], 0
        ends = np.bincount(targets, minlength=self._target_count).cumsum()
        for pieces, piece in zip(self._hits, np.split(hits[targets.argsort(kind="stable")], ends[:-1]), strict=True):
            if len(piece):
                pieces.append(piece)
