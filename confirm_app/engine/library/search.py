"""Ranking library spectra. The index only says which are worth scoring, so the answer is that of scoring them all."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from confirm_app.engine.library.hits import Hit, Unknown, compared
from confirm_app.engine.library.index import SpectrumIndex, compound_code
from confirm_app.engine.method import LibrarySpectrum

FETCHED_TOGETHER = 40


class SearchResult(NamedTuple):
    hits: list[Hit]  # the best spectrum of each compound, by the forward factor
    named: Hit | None  # the best under one of the names that were asked for


class Searcher:
    def __init__(
        self, indexes: Sequence[SpectrumIndex], fetch: Callable[[list[int]], Mapping[int, LibrarySpectrum]]
    ) -> None:
        """`fetch` leaves out the entries that have been removed since they were indexed."""
        self._indexes, self._fetch = indexes, fetch
        self._ids, self._compounds = (
            np.concatenate([np.empty(0, int), *(index.spectra[name] for index in indexes)])
            for name in ("id", "compound")
        )

    def holds(self, names: Collection[str]) -> bool:
        return bool(np.isin(self._compounds, [compound_code(name) for name in names]).any())

    def find(self, unknown: Unknown, count: int, names: Collection[str] = ()) -> SearchResult:
        unknown = unknown._replace(peaks=[peak for peak in unknown.peaks if peak[1] > 0])
        ceilings = np.concatenate([np.empty(0), *(index.ceilings(unknown) for index in self._indexes)])
        best = self._best(unknown, ceilings, count)
        hits = [replace(hit, rank=rank) for rank, hit in enumerate(best, 1)]
        codes = [compound_code(name) for name in names]
        named = [hit for hit in hits if compound_code(hit.entry.name) in codes]
        if codes and not named:
            named = self._best(unknown, ceilings * np.isin(self._compounds, codes), 1)
        return SearchResult(hits, named[0] if named else None)

    def _best(self, unknown: Unknown, ceilings: np.ndarray, count: int) -> list[Hit]:
        best: dict[int, Hit] = {}  # by compound, in order of rank
        waiting = np.flatnonzero(ceilings)
        while len(waiting):
            highest = np.argpartition(-ceilings[waiting], min(FETCHED_TOGETHER, len(waiting) - 1))[:FETCHED_TOGETHER]
            scored = [*best.values(), *self._scored(unknown, self._ids[waiting[highest]].tolist())]
            by_compound: dict[int, Hit] = {}
            for hit in sorted(scored, key=lambda hit: (-hit.forward, hit.entry_id)):
                by_compound.setdefault(compound_code(hit.entry.name), hit)
            best, waiting = dict(islice(by_compound.items(), count)), np.delete(waiting, highest)
            if len(best) == count:
                waiting = waiting[ceilings[waiting] >= min(hit.forward for hit in best.values())]
            for compound, hit in best.items():
                waiting = waiting[(self._compounds[waiting] != compound) | (ceilings[waiting] >= hit.forward)]
        return list(best.values())

    def _scored(self, unknown: Unknown, ids: list[int]) -> list[Hit]:
        hits = (compared(unknown, entry, entry_id) for entry_id, entry in self._fetch(ids).items())
        return [hit for hit in hits if hit.forward]
