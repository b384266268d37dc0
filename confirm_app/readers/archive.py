"""Zip files of a batch. Nothing is unpacked to disk here: callers get each member's name and a stream."""

import io
import re
import stat
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from confirm_app.engine.errors import InputError
from confirm_app.readers import limits

MAX_DIRECTORY_BYTES_PER_FILE = 2048  # leaves room for the folders and clutter around each file
_CLUTTER = {"__macosx", ".ds_store", "thumbs.db", "desktop.ini"}
_OFFICE_MARKS = {"[Content_Types].xml", "mimetype"}  # of xlsx and ods
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    UnicodeDecodeError,
    struct.error,
    OverflowError,
)


def is_archive(path: Path) -> bool:
    """A damaged zip file counts, so that `members` can say what is wrong with it. A spreadsheet does not."""
    with path.open("rb") as file:
        if file.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
            return False
    try:
        with _opened(path, "") as archive:
            return _OFFICE_MARKS.isdisjoint(archive.namelist())
    except InputError:
        return True


def members(path: Path, *, name: str) -> Iterator[tuple[str, IO[bytes]]]:
    """Each file's relative name, with / between folders, and its content, which is open until the next is taken.

    Names and sizes are all checked before the first is given out. Reading damaged content raises InputError.
    """
    with _opened(path, name) as archive:
        try:
            entries = _checked_entries(archive, path.stat().st_size)
        except InputError as error:
            raise error.in_file(name) from None
        for member_name, entry in entries.items():
            with _explained(name, member_name):
                content = archive.open(entry)
            with content, io.BufferedReader(_MemberStream(content, name, member_name)) as stream:
                yield member_name, stream


@contextmanager
def _explained(name: str, place: str = "") -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, OSError, ValueError) as error:
        raise InputError(f"The zip file is damaged or cut short ({error})", name, place) from None


def _opened(path: Path, name: str) -> zipfile.ZipFile:
    with _explained(name):
        if _directory_bytes(path) > MAX_DIRECTORY_BYTES_PER_FILE * limits.LIMITS.files_per_batch:
            raise InputError(limits.past_limit("The number of files", "files_per_batch"), name)
        return zipfile.ZipFile(path)


def _directory_bytes(path: Path) -> int:
    """The size of the list of members, which zipfile loads whole before anything can be counted."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 66_000))
        tail = file.read()
    end = tail.rfind(b"PK\x05\x06")
    if end < 0:
        return 0
    if end >= 76 and tail.startswith(b"PK\x06\x07", end - 20):  # zip64
        return int.from_bytes(tail[end - 36 : end - 28], "little")
    return int.from_bytes(tail[end + 12 : end + 16], "little")


def _checked_entries(archive: zipfile.ZipFile, packed_bytes: int) -> dict[str, zipfile.ZipInfo]:
    entries: dict[str, zipfile.ZipInfo] = {}
    for entry in archive.infolist():
        written = entry.filename.replace("\\", "/")
        parts = [part for part in written.split("/") if part not in ("", ".")]
        if re.search(r"^/|^[A-Za-z]:|[\x00-\x1f]", written) or any(not part.strip(". ") for part in parts):
            raise InputError("The file's path points outside the zip file's folder", place=repr(entry.filename[:200]))
        if written.endswith("/") or not parts or any(_is_clutter(part) for part in parts):
            continue
        member_name = "/".join(parts)
        if cause := _refusal(entry) or ("Two files have this name" if member_name in entries else ""):
            raise InputError(cause, place=member_name)
        entries[member_name] = entry
    if len(entries) > limits.LIMITS.files_per_batch:
        raise InputError(limits.past_limit(f"The number of files, {len(entries):,},", "files_per_batch"))
    # zipfile never gives more of a member than its declared size.
    limits.check_unpacked(sum(entry.file_size for entry in entries.values()), packed_bytes=packed_bytes)
    return entries


def _is_clutter(part: str) -> bool:
    return part.lower() in _CLUTTER or part.startswith(("._", "~$"))


def _refusal(entry: zipfile.ZipInfo) -> str:
    if stat.S_ISLNK(entry.external_attr >> 16):
        return "Links are not accepted"
    if entry.flag_bits & 1:
        return "The file is protected by a password. Zip it again without one"
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Of the other methods, zipfile lacks Deflate64 and cannot bound the memory of bzip2 and LZMA.
        return "The file is packed with another method than Deflate. Zip it again with Deflate, or upload it unzipped"
    if entry.file_size > limits.LIMITS.file_bytes:
        return limits.past_limit(f"The file's size, {entry.file_size:,} bytes,", "file_bytes")
    return ""


class _MemberStream(io.RawIOBase):
    def __init__(self, content: IO[bytes], name: str, member_name: str) -> None:
        self._content = content
        self._place = name, member_name

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _explained(*self._place):
            data = self._content.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
