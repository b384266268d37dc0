"""A file that is written where it will be kept, so that it need not be copied there."""

import hashlib
import os
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from confirm_app.storage.disk import full_disk_refused, require_space
from confirm_app.storage.folder import Folder


class NewFile:
    def __init__(self, target: Folder, path: Path, helper: ThreadPoolExecutor) -> None:
        self.path, self._target, self._helper = path, target, helper
        self._sealed: Future[str] | None = None

    def seal(self) -> None:
        """The file will only be read from now on, so it is hashed and synced to disk while the caller works."""
        self._sealed = self._helper.submit(_hash_and_sync, self.path)

    def keep(self) -> str:
        """Returns its SHA-256. The caller must have closed it, or Windows will not move it."""
        sha256 = self._sealed.result() if self._sealed else _hash_and_sync(self.path)
        require_space(self._target.root, 0)
        self._target.keep(self.path, sha256)
        return sha256


@contextmanager
def new_file_in(target: Folder) -> Iterator[NewFile]:
    """Nothing is left of a file that is not kept."""
    with full_disk_refused(), target.incoming() as path, ThreadPoolExecutor(1) as helper:
        require_space(target.root, 0)
        yield NewFile(target, path, helper)


def _hash_and_sync(path: Path) -> str:
    with path.open("r+b") as file:  # Windows syncs only a file that is open for writing
        os.fsync(file.fileno())
        return hashlib.file_digest(file, "sha256").hexdigest()
