"""What an instrument's folder holds, and whether that is a whole batch."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from confirm_app import encoding
from confirm_app.actions.uploads import VENDOR_FOLDERS, WORKLIST_STEMS
from confirm_app.errors import Refused
from confirm_app.queries.batch_checks import listed
from confirm_app.readers.data import looks_like_data
from confirm_app.readers.tables.source import TABLE_SUFFIXES
from confirm_app.readers.worklists import looks_like_worklist, match_files, read_worklist

_DATA_NAME = re.compile(r"\.(mzml|mzxml|cdf|nc)(\.gz)?$", re.IGNORECASE)
_UNFINISHED_NAME = re.compile(r"\.(tmp|part|partial|filepart|crdownload)$", re.IGNORECASE)
_HIDDEN = (".", "~$")  # the second is Excel's mark for a workbook that is open


@dataclass(frozen=True)
class Listing:
    folder: Path
    files: list[Path]
    stamp: str  # changes with any file's name, size or time


@dataclass(frozen=True)
class Contents:
    worklist: Path
    data: list[Path]
    unlisted: list[Path]


def subfolders(root: Path) -> list[Path]:
    inside = (path for path in root.iterdir() if path.is_dir() and not path.is_symlink())
    return sorted(p for p in inside if not p.name.startswith(_HIDDEN) and p.suffix.lower() not in VENDOR_FOLDERS)


def listing_of(folder: Path, *, deep: bool) -> Listing:
    found = sorted(_files(folder, deep))
    return Listing(folder, [path for path, _, _ in found], encoding.digest(ascii((folder, found)).encode()))


def _files(folder: Path, deep: bool) -> Iterator[tuple[Path, int, int]]:
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.name.startswith(_HIDDEN):
                continue
            if entry.is_file(follow_symlinks=False):
                # Not the entry's own figures: on Windows they lag behind while a file is being written.
                status = os.stat(entry.path)
                yield Path(entry.path), status.st_size, status.st_mtime_ns
            elif deep and entry.is_dir(follow_symlinks=False):
                yield from _files(Path(entry.path), deep)


def contents_of(listing: Listing) -> Contents:
    """Raises Refused or InputError, saying what the folder still needs."""
    tables = [path for path in listing.files if path.parent == listing.folder and path.suffix.lower() in TABLE_SUFFIXES]
    worklists = [path for path in tables if path.stem.lower() in WORKLIST_STEMS]
    worklists = worklists or [path for path in tables if looks_like_worklist(path, path.name)]
    if not worklists:
        raise Refused("It has no worklist yet.")
    if len(worklists) > 1:
        raise Refused(f"It has more than one worklist: {listed(path.name for path in worklists)}.")
    entries = read_worklist(worklists[0], name=worklists[0].name)
    # Vendors' own files are passed over, so that the folder waits for their conversion.
    data = {path.relative_to(listing.folder).as_posix(): path for path in listing.files if _is_data(path)}
    matches = match_files(entries, list(data))
    if missing := listed(entry.file for entry, match in zip(entries, matches, strict=True) if not match):
        raise Refused(f"It awaits {missing}, as mzML, mzXML or ANDI netCDF.")
    unlisted = [path for name, path in data.items() if name not in matches]
    return Contents(worklists[0], [data[match] for match in matches if match], unlisted)


def _is_data(path: Path) -> bool:
    """By name too, so that a damaged file fails by its name in the batch and does not hold up the others."""
    if _UNFINISHED_NAME.search(path.name) or not path.stat().st_size:
        return False
    return bool(_DATA_NAME.search(path.name)) or looks_like_data(path)
