"""Files that never change, each kept under its SHA-256: originals, array stores, reports and packages."""

import hashlib
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple, Protocol

from django.conf import settings

from confirm_app.errors import Refused
from confirm_app.storage.disk import DiskFull, full_disk_refused, require_space, unwritable_refused
from confirm_app.storage.folder import Folder, MissingFile
from confirm_app.storage.in_place import NewFile, new_file_in

__all__ = [
    "DiskFull",
    "MissingFile",
    "Stored",
    "TooLarge",
    "accept",
    "discard",
    "exists",
    "fault",
    "local_path",
    "new_file",
    "open_stored",
    "put",
    "scratch_dir",
    "store",
]

CHUNK_BYTES = 1024**2


class TooLarge(Refused):
    """The file is past the caller's limit."""


class Stored(NamedTuple):
    sha256: str
    size: int


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def store() -> Folder:
    if settings.S3_BUCKET:
        from confirm_app.storage.bucket import Bucket

        return Bucket(settings.DATA_DIR / "cache")
    return Folder(settings.FILES_DIR)


def put(source: Readable | Path | str, *, max_bytes: int | None = None, provisional: bool = False) -> Stored:
    """Stores all that is left to read in `source`, or nothing at all.

    `provisional` is for an upload that may yet be refused. Housekeeping removes such a file after a day, unless it was
    stored before, has been accepted, or is named by a record.
    """
    target = store()
    digest, size = hashlib.sha256(), 0
    with ExitStack() as stack:
        stream = stack.enter_context(open(source, "rb")) if isinstance(source, Path | str) else source
        stack.enter_context(full_disk_refused())
        incoming = stack.enter_context(target.incoming())
        with incoming.open("wb") as file:
            while chunk := stream.read(CHUNK_BYTES):
                size += len(chunk)
                if max_bytes is not None and size > max_bytes:
                    raise TooLarge(f"The file is larger than the limit of {max_bytes:,} bytes.")
                require_space(target.root, len(chunk))
                digest.update(chunk)
                file.write(chunk)
            file.flush()
            os.fsync(file.fileno())
        sha256 = digest.hexdigest()
        if provisional and (target.marked_at(sha256) is not None or not target.holds(sha256)):
            target.mark(sha256)
        target.keep(incoming, sha256)
    return Stored(sha256, size)


def accept(hashes: Iterable[str]) -> None:
    """Keeps provisional files for good."""
    target = store()
    for sha256 in set(hashes).intersection(target.provisional()):
        target.unmark(sha256)


def discard(hashes: Iterable[str]) -> None:
    """Makes them provisional, so that housekeeping removes those that no record names a day from now."""
    target = store()
    for sha256 in hashes:
        target.mark(sha256)


def new_file() -> AbstractContextManager[NewFile]:
    return new_file_in(store())


def local_path(sha256: str) -> Path:
    """A path to read the file from, at once: with a bucket it is a cached copy. Raises MissingFile."""
    return store().fetch(sha256)


def open_stored(sha256: str) -> BinaryIO:
    return local_path(sha256).open("rb")


def exists(sha256: str) -> bool:
    return store().holds(sha256)


def fault(sha256: str) -> str:
    """Hashes the store's own file, never a cached copy. Says what is wrong with it, or returns an empty string."""
    return store().fault(sha256)


@contextmanager
def scratch_dir() -> Iterator[Path]:
    """A folder for work in progress. It lies in the data folder, since the system's own is often small."""
    with unwritable_refused():
        scratch = tempfile.TemporaryDirectory(dir=settings.FILE_UPLOAD_TEMP_DIR, ignore_cleanup_errors=True)
    with full_disk_refused(), scratch as folder:
        yield Path(folder)
