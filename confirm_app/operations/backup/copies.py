"""The backup's copies of the stored files. Each run hashes every original and every copy."""

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path

from confirm_app import storage
from confirm_app.storage.folder import DamagedFile, Folder, MissingFile


@dataclass
class Copies:
    sound: list[str] = field(default_factory=list)
    new: int = 0
    mended: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def update_copies(folder: Folder, needed: set[str]) -> Copies:
    """Call it after the tables are read: a file is stored before any row names it, so none that they need is missed."""
    site, copies = storage.store(), Copies()
    wanted = set(site.hashes()).difference(site.provisional()) | needed
    for sha256 in sorted(wanted | set(folder.hashes())):
        was_there, is_sound = folder.holds(sha256), not folder.fault(sha256)
        try:
            with site.original(sha256) as original:
                if not is_sound:
                    _copy(original, sha256, folder)
                    is_sound = True
                    if was_there:
                        copies.mended.append(sha256)
                    else:
                        copies.new += 1
        except (MissingFile, DamagedFile) as fault:
            problem = f"The stored file {sha256} is {'missing' if isinstance(fault, MissingFile) else 'damaged'}."
            if sha256 in wanted:
                copies.problems.append(problem + (f" An undamaged copy is {folder.path(sha256)}." if is_sound else ""))
            elif not is_sound:
                copies.problems.append(f"The copy {folder.path(sha256)} is damaged, and the site has no such file.")
        if is_sound:
            copies.sound.append(sha256)
    return copies


def _copy(original: Path, sha256: str, folder: Folder) -> None:
    digest = hashlib.sha256()
    with original.open("rb") as source, folder.incoming() as incoming:
        with incoming.open("wb") as target:
            while chunk := source.read(storage.CHUNK_BYTES):
                digest.update(chunk)
                target.write(chunk)
            target.flush()
            os.fsync(target.fileno())
        if digest.hexdigest() != sha256:
            raise DamagedFile(sha256)
        folder.keep(incoming, sha256)
