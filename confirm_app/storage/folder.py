"""Stored files in a folder, which several machines may share."""

import os
import re
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from confirm_app.errors import Refused

SHA256 = re.compile(r"[0-9a-f]{64}")


class MissingFile(Refused, FileNotFoundError):
    def __init__(self, sha256: str) -> None:
        super().__init__(f"The stored file {sha256} is missing. Ask the administrator to restore it from a backup.")


def relative_name(sha256: str) -> str:
    if not SHA256.fullmatch(sha256):
        raise ValueError(f"not a SHA-256: {sha256!r}")
    return f"{sha256[:2]}/{sha256}"


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.incoming_dir = root / "incoming"

    def path(self, sha256: str) -> Path:
        return self.root / relative_name(sha256)

    @contextmanager
    def incoming(self) -> Iterator[Path]:
        """A path to write to, on the same file system, so that the finished file can appear in one step."""
        self.incoming_dir.mkdir(parents=True, exist_ok=True)
        path = self.incoming_dir / secrets.token_hex(16)
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)

    def keep(self, incoming: Path, sha256: str) -> None:
        """Replaces a copy that is already there, so that handing a file in again mends a damaged one."""
        path = self.path(sha256)
        path.parent.mkdir(exist_ok=True)
        try:
            os.replace(incoming, path)
        except PermissionError:  # Windows, while someone reads that copy
            if not path.is_file():
                raise
        _sync_folder(path.parent)

    def probe(self) -> None:
        """Raises unless files can be stored."""
        with self.incoming() as path:
            path.touch()

    def holds(self, sha256: str) -> bool:
        return self.path(sha256).is_file()

    def fetch(self, sha256: str) -> Path:
        if not self.holds(sha256):
            raise MissingFile(sha256)
        return self.path(sha256)

    def hashes(self) -> Iterator[str]:
        return (path.name for path in self.root.glob("??/*") if SHA256.fullmatch(path.name))


def _sync_folder(folder: Path) -> None:
    """The new name must survive a power cut, as the database row that refers to it will."""
    if sys.platform != "win32":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        except OSError:
            pass  # some network file systems sync only files
        finally:
            os.close(descriptor)
