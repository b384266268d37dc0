"""Stored files in a folder, which several machines may share."""

import hashlib
import os
import re
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from confirm_app.errors import Refused
from confirm_app.storage.disk import unwritable_refused

SHA256 = re.compile(r"[0-9a-f]{64}")
MARKS = "provisional"  # the folder with an empty SHA256.mark for each file whose upload has not been accepted


class MissingFile(Refused, FileNotFoundError):
    def __init__(self, sha256: str) -> None:
        super().__init__(f"The stored file {sha256} is missing. Ask the administrator to restore it from a backup.")


class DamagedFile(Refused):
    def __init__(self, sha256: str) -> None:
        super().__init__(f"The stored file {sha256} is damaged. Ask the administrator to restore it.")


def relative_name(sha256: str) -> str:
    if not SHA256.fullmatch(sha256):
        raise ValueError(f"not a SHA-256: {sha256!r}")
    return f"{sha256[:2]}/{sha256}"


def mark_name(sha256: str) -> str:
    return f"{MARKS}/{relative_name(sha256)[3:]}.mark"


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.incoming_dir = root / "incoming"

    def path(self, sha256: str) -> Path:
        return self.root / relative_name(sha256)

    @contextmanager
    def incoming(self) -> Iterator[Path]:
        """A path to write to, on the same file system, so that the finished file can appear in one step."""
        path = self.incoming_dir / secrets.token_hex(16)
        with unwritable_refused():
            self.incoming_dir.mkdir(parents=True, exist_ok=True)
            path.touch()
        try:
            yield path
        finally:
            path.unlink(missing_ok=True)

    def keep(self, incoming: Path, sha256: str) -> None:
        """Replaces a copy that is already there, so that handing a file in again mends a damaged one."""
        path = self.path(sha256)
        with unwritable_refused():
            path.parent.mkdir(exist_ok=True)
            try:
                os.replace(incoming, path)
            except PermissionError:  # Windows, while someone reads that copy
                if not path.is_file():
                    raise
        _sync_folder(path.parent)

    def probe(self) -> None:
        """Raises unless files can be stored."""
        with self.incoming():
            pass

    def holds(self, sha256: str) -> bool:
        return self.path(sha256).is_file()

    def fetch(self, sha256: str) -> Path:
        if not self.holds(sha256):
            raise MissingFile(sha256)
        return self.path(sha256)

    def hashes(self) -> Iterator[str]:
        return (path.name for path in self.root.glob("??/*") if SHA256.fullmatch(path.name))

    @contextmanager
    def original(self, sha256: str) -> Iterator[Path]:
        """What the store itself holds, never a cached copy, hashed just now. Raises MissingFile or DamagedFile."""
        path = self.fetch(sha256)
        try:
            with path.open("rb") as file:
                is_sound = hashlib.file_digest(file, "sha256").hexdigest() == sha256
        except OSError as error:  # such as a bad sector
            raise DamagedFile(sha256) from error
        if not is_sound:
            raise DamagedFile(sha256)
        yield path

    def fault(self, sha256: str) -> str:
        """What is wrong with the file, as the end of a sentence. Empty if it is sound."""
        try:
            with self.original(sha256):
                return ""
        except MissingFile:
            return "is missing from the store"
        except DamagedFile:
            return "has changed"

    def mark(self, sha256: str) -> None:
        with unwritable_refused():
            (self.root / MARKS).mkdir(exist_ok=True)
            (self.root / mark_name(sha256)).write_bytes(b"")

    def unmark(self, sha256: str) -> None:
        (self.root / mark_name(sha256)).unlink(missing_ok=True)

    def marked_at(self, sha256: str) -> float | None:
        """In seconds since 1970."""
        with suppress(FileNotFoundError):
            return (self.root / mark_name(sha256)).stat().st_mtime
        return None

    def provisional(self) -> list[str]:
        return [path.stem for path in self.root.glob(f"{MARKS}/*.mark") if SHA256.fullmatch(path.stem)]

    def remove(self, sha256: str) -> None:
        self.path(sha256).unlink(missing_ok=True)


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
