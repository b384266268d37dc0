"""What an instrument's folder holds, and whether that is a whole batch."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from confirm_app import encoding
from confirm_app.actions.uploads import WORKLIST_STEMS
from confirm_app.actions.vendor_files import is_copy_of
from confirm_app.conversion.converters import obstacle
from confirm_app.errors import Refused
from confirm_app.jobs.heartbeats import known_converters
from confirm_app.queries.batch_checks import listed
from confirm_app.readers.data import looks_like_data, vendor
from confirm_app.readers.file_names import VENDOR_FOLDERS, is_named_as_data, suffix_of
from confirm_app.readers.tables.source import TABLE_SUFFIXES
from confirm_app.readers.worklists import looks_like_worklist, match_data_or_originals, read_worklist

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
    parts: dict[str, Path] = field(default_factory=dict)  # of the vendors' files that are to be converted
    passed_over: list[Path] = field(default_factory=list)  # the parts of those that are not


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
            elif (deep or suffix_of(entry.name) in VENDOR_FOLDERS) and entry.is_dir(follow_symlinks=False):
                yield from _files(Path(entry.path), True)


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
    data = {path.relative_to(listing.folder).as_posix(): path for path in listing.files if _is_data(path, listing)}
    originals = _originals(listing, set(data.values()))
    matches = match_data_or_originals(entries, list(data), list(originals))
    if missing := listed(entry.file for entry, match in zip(entries, matches, strict=True) if not match):
        raise Refused(f"It is waiting for {missing}.")
    wanted = {name: originals[name] for name in matches if name in originals}
    converters = known_converters() if wanted else []
    for name, parts in wanted.items():
        if lacking := vendor.lacking_part(parts):
            raise Refused(f"It is waiting for {lacking}.")
        if cause := obstacle(parts, converters):
            files = listed(entry.file for entry, match in zip(entries, matches, strict=True) if match in wanted)
            raise Refused(f"It is waiting for {files}, as mzML, mzXML or ANDI netCDF. {name}: {cause}")
    if len({Path(name).name.casefold() for name in wanted}) < len(wanted):
        raise Refused("Two of its vendors' files have the same name. Rename one, also in the worklist.")
    unlisted = [path for name, path in data.items() if name not in matches]
    others = [name for name in originals if name not in wanted]
    unlisted += [listing.folder / name for name in others if not any(is_copy_of(name, copy) for copy in data)]
    return Contents(
        worklists[0],
        [data[match] for match in matches if match in data],
        unlisted,
        {part: path for parts in wanted.values() for part, path in parts.items()},
        [path for name in others for path in originals[name].values()],
    )


def _originals(listing: Listing, data: set[Path]) -> dict[str, dict[str, Path]]:
    """The parts of each vendor's file or folder, by its path."""
    places: dict[str, dict[str, Path]] = {}
    for path in listing.files:
        relative = path.relative_to(listing.folder).as_posix()
        part = vendor.part_of_folder(relative)
        if not part and path not in data and path.stat().st_size and vendor.is_vendor_file(path.name, path):
            part = "" if _UNFINISHED_NAME.search(path.name) else path.name
        if part:
            places.setdefault(relative.removesuffix(part), {})[part] = path
    return {
        place + name: parts
        for place, all_parts in places.items()
        for name, parts in vendor.by_original(all_parts).items()
    }


def _is_data(path: Path, listing: Listing) -> bool:
    """By name too, so that a damaged file fails by its name in the batch and does not hold up the others."""
    is_part = vendor.part_of_folder(path.relative_to(listing.folder).as_posix())
    if is_part or _UNFINISHED_NAME.search(path.name) or not path.stat().st_size:
        return False
    return is_named_as_data(path.name) or looks_like_data(path)
