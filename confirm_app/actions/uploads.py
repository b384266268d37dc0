"""Storing what was uploaded, and telling data files from worklists and everything else."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import IO, Literal

from django.db import transaction

from confirm_app import storage
from confirm_app.actions.guards import checked_text
from confirm_app.engine.errors import InputError
from confirm_app.errors import Refused
from confirm_app.readers import archive
from confirm_app.readers.data import looks_like_data, vendor
from confirm_app.readers.data.arrival import arrival_fault
from confirm_app.readers.data.run import EMPTY, UNKNOWN
from confirm_app.readers.file_names import VENDOR_FOLDERS, is_named_as_data, suffix_of
from confirm_app.readers.limits import LIMITS
from confirm_app.readers.worklists import looks_like_worklist

Upload = tuple[str, IO[bytes]]  # a name, which may have folders, and the content

# Files that lie beside data. Anything else counts as an injection, so that a damaged one fails by name.
_DOCUMENTS = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".json", ".md", ".pdf", ".docx", ".log", ".png", ".jpg", ".ini"}
_DOCUMENTS |= {".sld", ".meth", ".dab", ".dam", ".spl", ".lcb", ".lcm"}  # instruments' sequences and methods
WORKLIST_STEMS = {"sequence", "worklist"}  # a worklist even if it cannot be read, so that its fault is named
# What macOS and Windows leave in a folder. On a shared drive, macOS puts a ._x.mzML beside each x.mzML.
_SYSTEM_FILE = re.compile(r"\._.*|\.ds_store|thumbs\.db", re.IGNORECASE)


@dataclass(frozen=True)
class Received:
    name: str
    kind: Literal["data", "vendor", "worklist", "other"]
    sha256: str = ""
    size: int = 0
    advice: str = ""
    zip_sha256: str = field(default="", compare=False)  # of the zip that held it
    part: str = ""  # of a vendor's file: its path, while `name` is the whole original's

    @property
    def error(self) -> str:
        return f"{self.name}: {self.advice}" if self.advice else ""


def receive(uploads: Iterable[Upload]) -> list[Received]:
    """Slow, so it runs before any lock is taken. A zip is replaced by what it holds."""
    received: dict[Received, None] = {}
    wholes: set[Received | str] = set()
    for name, stream in uploads:
        for item in _received(name.replace("\\", "/"), stream, unpack=True):
            received[item] = None
            wholes.add(item.name if item.part else item)
            if len(wholes) > 2 * LIMITS.files_per_batch:
                raise Refused(f"A batch holds at most {LIMITS.files_per_batch} injections.", "files")
    return list(received)


def checked(item: Received) -> Received:
    """For a person who can act on it: a damaged data file gets its fault, and a foreign file is no injection."""
    fault = arrival_fault(storage.local_path(item.sha256), item.name) if item.kind == "data" else ""
    if not fault:
        return item
    is_foreign = fault in (EMPTY, UNKNOWN) and not (is_named_as_data(item.name) or suffix_of(item.name) == ".gz")
    return replace(item, kind="other" if is_foreign else "data", advice=fault)


def accept(received: Iterable[Received]) -> None:
    """Keeps the files for good, if the caller's transaction is committed. Those of a refused upload are removed."""
    hashes = [sha256 for item in received for sha256 in (item.sha256, item.zip_sha256)]
    transaction.on_commit(lambda: storage.accept(hashes), robust=True)


def _checked_part(part: str) -> str:
    """It becomes a path when the folder is converted, perhaps on Windows."""
    for name in part.split("/") if part else ():
        if not checked_text(name, "file_name", limit=255).strip(". ") or re.search(r"[:\t\r\n]", name):
            raise Refused(f"The file name {part!r} cannot be used in a vendor's folder.", "file_name")
    return part


def _within(zip_stem: str, member: str) -> str:
    """`QC 1.d.zip` may hold what is in that folder without the folder itself."""
    is_bare = suffix_of(zip_stem) in VENDOR_FOLDERS and suffix_of(member) not in VENDOR_FOLDERS
    return f"{zip_stem}/{member}" if is_bare and not vendor.part_of_folder(member) else member


def _received(name: str, stream: IO[bytes], *, unpack: bool) -> Iterator[Received]:
    path = PurePosixPath(name)
    part = _checked_part(vendor.part_of_folder(name))
    base_name = checked_text(path.name, "file_name", limit=255, required=True)
    try:
        stored = storage.put(stream, max_bytes=LIMITS.file_bytes, provisional=True)
    except InputError as error:
        raise error if error.file else error.in_file(base_name) from None
    local = storage.local_path(stored.sha256)
    if _SYSTEM_FILE.fullmatch(base_name):
        yield Received(base_name, "other", stored.sha256, stored.size)
    elif part:
        yield Received(vendor.original_name([part]), "vendor", stored.sha256, stored.size, part=part)
    elif unpack and (archive.is_archive(local) or path.suffix.lower() == ".zip"):
        for member_name, member in archive.members(local, name=base_name):
            for item in _received(_within(path.stem, member_name), member, unpack=False):
                yield replace(item, zip_sha256=stored.sha256)
    elif looks_like_data(local):
        yield Received(base_name, "data", stored.sha256, stored.size)
    elif vendor.is_vendor_file(base_name, local):
        yield Received(vendor.original_name([base_name]), "vendor", stored.sha256, stored.size, part=base_name)
    elif path.stem.lower() in WORKLIST_STEMS or looks_like_worklist(local, base_name):
        yield Received(base_name, "worklist", stored.sha256, stored.size)
    else:
        kind: Literal["data", "other"] = "other" if path.suffix.lower() in _DOCUMENTS else "data"
        yield Received(base_name, kind, stored.sha256, stored.size)
