"""Reading a package without trusting it. No name in it becomes a path, and nothing large is held in memory."""

import hashlib
import shutil
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeVar

import msgspec

from confirm_app.engine.errors import InputError
from confirm_app.evidence import contents
from confirm_app.evidence.contents import Manifest, ManifestEntry
from confirm_app.evidence.sample_contents import SAMPLE
from confirm_app.evidence.writing import chunks

T = TypeVar("T")

MAX_RECORD_BYTES = 256 << 20  # of a JSON file, or of one line
_FIRST_SAMPLE_FORMAT = 3
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError, UnicodeError)


class Damaged(Exception):
    """A difference after which checking cannot go on."""


class PackageReader:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        text = self.read(contents.MANIFEST)
        self.manifest_sha256 = hashlib.sha256(text).hexdigest()
        stated = decoded(contents.MANIFEST, text, dict[str, Any]).get("format")
        self.is_of_a_sample = (
            isinstance(stated, int) and stated >= _FIRST_SAMPLE_FORMAT and SAMPLE in archive.namelist()
        )
        newest = contents.SAMPLE_FORMAT if self.is_of_a_sample else contents.FORMAT
        if isinstance(stated, int) and stated > newest:
            cause = f"the package has format {stated}, and this version reads up to {newest}. Use a newer one"
            raise InputError(cause, place=contents.MANIFEST)
        self.manifest = decoded(contents.MANIFEST, text, Manifest)
        self.is_signed_format = self.manifest.format >= contents.FIRST_SIGNED_FORMAT

    def file_differences(self) -> Iterator[str]:
        members = [member for member in self._archive.infolist() if not member.is_dir()]
        counts = Counter(member.filename for member in members)
        for path, entry in self.manifest.files.items():
            if path not in counts:
                yield f"{path} is in the manifest, but not in the package."
            elif self._archive.getinfo(path).file_size != entry.size or self._hashed(path) != entry:
                yield f"{path} does not match its hash in the manifest."
        unlisted = {contents.MANIFEST, *([contents.MANIFEST_SIGNATURE] if self.is_signed_format else [])}
        for path, count in counts.items():
            if count > 1:
                yield f"{path} is in the package {count} times."
            elif path not in unlisted and path not in self.manifest.files:
                yield f"{path} is in the package, but not in the manifest."

    def sha256(self, path: str) -> str:
        """From the manifest, so meaningful once the files are known to match it. Empty if there is no such file."""
        entry = self.manifest.files.get(path)
        return entry.sha256 if entry else ""

    def read(self, path: str) -> bytes:
        with self._opened(path) as stream:
            return _within_limit(path, stream.read(MAX_RECORD_BYTES + 1))

    def record(self, path: str, kind: type[T]) -> T:
        return decoded(path, self.read(path), kind)

    def lines(self, path: str) -> Iterator[bytes]:
        with self._opened(path) as stream:
            while line := stream.readline(MAX_RECORD_BYTES + 1):
                yield _within_limit(path, line).removesuffix(b"\n")

    def copy(self, path: str, target: Path) -> None:
        if path in self.manifest.files and shutil.disk_usage(target.parent).free < 2 * self.manifest.files[path].size:
            raise InputError("there is too little space to unpack it; set TMPDIR to a larger folder", place=path)
        with target.open("wb") as file:
            file.writelines(self._chunks(path))

    def _chunks(self, path: str) -> Iterator[bytes]:
        with self._opened(path) as stream:
            yield from chunks(stream)

    def _hashed(self, path: str) -> ManifestEntry:
        digest, size = hashlib.sha256(), 0
        for chunk in self._chunks(path):
            digest.update(chunk)
            size += len(chunk)
        return ManifestEntry(digest.hexdigest(), size)

    @contextmanager
    def _opened(self, path: str) -> Iterator[IO[bytes]]:
        try:
            member = self._archive.getinfo(path)
        except KeyError:
            raise Damaged(f"{path} is not in the package.") from None
        # Other methods are unpacked in steps of unbounded size.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Damaged(f"{path} was compressed again, with a method other than Deflate.")
        try:
            with self._archive.open(member) as stream:
                yield stream
        except (*_UNREADABLE, ValueError) as error:
            raise Damaged(f"{path} cannot be unpacked: {error}.") from error


@contextmanager
def open_package(path: Path) -> Iterator[PackageReader]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(error.strerror or "it cannot be opened") from error
    with file:
        try:
            archive = zipfile.ZipFile(file)
        except (*_UNREADABLE, ValueError) as error:
            raise Damaged(f"{path.name} is not a zip file, or is cut short.") from error
        with archive:
            yield PackageReader(archive)


def decoded(path: str, text: bytes, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(text, type=kind)
    except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
        raise Damaged(f"{path} is malformed: {error}.") from error


def _within_limit(path: str, data: bytes) -> bytes:
    if len(data) > MAX_RECORD_BYTES:
        raise Damaged(f"{path} is larger than any that the software writes.")
    return data
