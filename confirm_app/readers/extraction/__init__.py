"""Parsing a data file once, for one method, into a store from which traces and spectra are read afterwards."""

import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Method
from confirm_app.readers.data import open_run
from confirm_app.readers.extraction.extractor import Extractor
from confirm_app.readers.extraction.store import Extracted, StoreWriter
from confirm_app.readers.extraction.stored import StoredExtraction, Unlisted

__all__ = ["StoredExtraction", "extract", "open_extraction"]

WRITE_BUFFER_BYTES = 1 << 18


def extract(path: Path, method: Method, store: Path | None, *, name: str) -> StoredExtraction:
    """The store appears whole or not at all. Without one the work is quicker, and nothing outlives `close`."""
    if store is None:
        with _closed_on_error(tempfile.TemporaryFile(buffering=0)) as file:
            return StoredExtraction(file, *_write(path, method, file, name, with_traces=False))
    store.parent.mkdir(parents=True, exist_ok=True)
    unfinished = store.with_name(f"{uuid.uuid4().hex}.part")
    try:
        with unfinished.open("wb", buffering=0) as file:
            analytes, unlisted = _write(path, method, file, name, with_traces=True)
        unfinished.replace(store)
    finally:
        unfinished.unlink(missing_ok=True)
    return _opened(store, analytes, unlisted)


def open_extraction(store: Path) -> StoredExtraction:
    return _opened(store, ())


def _write(
    path: Path, method: Method, file: IO[bytes], name: str, *, with_traces: bool
) -> tuple[list[list[Extracted]], Unlisted]:
    # Reads from the store are small and scattered, so only the writing is buffered.
    with open_run(path, name=name) as run, open(file.fileno(), "wb", WRITE_BUFFER_BYTES, closefd=False) as buffered:
        writer = StoreWriter(buffered)
        extractor = Extractor(method, writer)
        info, analytes = extractor.extract(run)
        analytes += extractor.companion_traces
        writer.finish(info, analytes if with_traces else (), extractor.places, extractor.companions)
    return analytes, extractor.unlisted


def _opened(store: Path, in_memory: Sequence[list[Extracted]], unlisted: Unlisted | None = None) -> StoredExtraction:
    try:
        with _closed_on_error(store.open("rb", buffering=0)) as file:
            return StoredExtraction(file, in_memory, unlisted)
    except InputError as error:
        raise error.in_file(store.name) from None


@contextmanager
def _closed_on_error(file: IO[bytes]) -> Iterator[IO[bytes]]:
    try:
        yield file
    except BaseException:
        file.close()
        raise
