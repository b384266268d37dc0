"""Searching the stored libraries with a spectrum."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import msgspec
from django.db.models import Max, QuerySet, TextField
from django.db.models.functions import Cast

from confirm_app import storage
from confirm_app.engine.batch.rankings import is_searchable, rankings_of, with_rankings
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.library.hits import Hit, Unknown
from confirm_app.engine.library.index import SpectrumIndex
from confirm_app.engine.library.search import Searcher
from confirm_app.engine.method import Analyte, LibrarySpectrum
from confirm_app.models import Library, LibraryEntry
from confirm_app.readers.libraries.index_file import read_index

_decode_peaks = msgspec.json.Decoder(list[tuple[float, float]]).decode


class LibrarySearch:
    """In all libraries, as they are at its first use. A file that is still being imported takes no part."""

    @cached_property
    def _loaded(self) -> tuple[Searcher, dict[str, int]]:
        indexes, sizes = [], {}
        for library in Library.objects.prefetch_related("indexes"):
            stored = library.indexes.all()
            last = max((index.last_entry for index in stored), default=0)
            rest = library.entries.filter(pk__gt=last).exclude(source_sha256__in=library.imports.values("sha256"))
            unindexed = SpectrumIndex.of(spectra_of(rest))
            if size := library.entries.filter(pk__lte=last).count() + len(unindexed.spectra):
                sizes[library.name] = size
                indexes += [*(read_index(storage.local_path(index.sha256)) for index in stored), unindexed]
        return Searcher(indexes, lambda ids: dict(spectra_of(LibraryEntry.objects.filter(pk__in=ids)))), sizes

    @property
    def sizes(self) -> dict[str, int]:
        """The number of spectra in each library that has any."""
        return self._loaded[1]

    def search(self, unknown: Unknown, count: int = 10) -> list[Hit]:
        return self._loaded[0].find(unknown, count).hits

    def ranked(self, outcome: Outcome, analyte: Analyte, before: Outcome | None = None) -> Outcome:
        """A newly judged outcome with its hits. It keeps those of `before` if its spectra are the same."""
        if not is_searchable(outcome):
            return outcome
        if before and is_searchable(before) and _spectra(before) == _spectra(outcome):
            return with_rankings(outcome, analyte, before.rankings)
        return with_rankings(outcome, analyte, rankings_of(outcome, analyte, *self._loaded)) if self.sizes else outcome


def _spectra(outcome: Outcome) -> object:
    return outcome.peak and outcome.peak.spectra


def unindexed_entries(library: Library) -> QuerySet[LibraryEntry]:
    return library.entries.filter(pk__gt=library.indexes.aggregate(last=Max("last_entry", default=0))["last"])


def spectra_of(entries: QuerySet[LibraryEntry]) -> Iterator[tuple[int, LibrarySpectrum]]:
    """As `LibraryEntry.spectrum`, with each one's id, and several times as quick."""
    optional = ("precursor_mz", "formula", "polarity", "inchikey", "cas")
    fields = ("pk", "name", "text", "library__name", "library__origin", *optional)
    rows: Iterable[tuple] = entries.annotate(text=Cast("peaks", TextField())).order_by().values_list(*fields).iterator()
    for pk, name, text, library, origin, *others in rows:
        given: list[Any] = [value or None for value in others]
        yield pk, LibrarySpectrum(name, _decode_peaks(text), library, origin, *given)
