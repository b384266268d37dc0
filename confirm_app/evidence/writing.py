"""Writing a package's zip, with each file's hash noted on the way."""

import hashlib
import zipfile
from collections.abc import Iterable, Iterator
from importlib import metadata
from typing import IO

import msgspec

from confirm_app.engine_version import SOURCE_DIGEST
from confirm_app.evidence.contents import ManifestEntry

CHUNK_BYTES = 1 << 20
ENGINE_SOURCE = "engine source"
_CALCULATING = ("numpy", "molmass", "pymzml")


class PackageWriter:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.files: dict[str, ManifestEntry] = {}

    def add(self, path: str, parts: Iterable[bytes]) -> ManifestEntry:
        digest, size = hashlib.sha256(), 0
        with self._archive.open(path, "w", force_zip64=True) as member:
            for part in parts:
                digest.update(part)
                size += member.write(part)
        self.files[path] = ManifestEntry(digest.hexdigest(), size)
        return self.files[path]

    def add_json(self, path: str, value: object) -> ManifestEntry:
        return self.add(path, [readable_json(value)])

    def add_lines(self, path: str, lines: Iterable[bytes]) -> ManifestEntry:
        return self.add(path, (line + b"\n" for line in lines))


def readable_json(value: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(value)) + b"\n"


def chunks(stream: IO[bytes]) -> Iterator[bytes]:
    while chunk := stream.read(CHUNK_BYTES):
        yield chunk


def library_versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in _CALCULATING} | {ENGINE_SOURCE: SOURCE_DIGEST}
