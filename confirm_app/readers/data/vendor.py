"""Recognizing instruments' own files, which have to be converted first.

An original is what an instrument wrote for one run, or for one SCIEX batch: a file, a folder, or a wiff file with the
files beside it. Its parts are named by their paths from the folder in which it lies: `QC 1.d/AcqData/MSScan.bin`.
"""

import os
import re
import shlex
from collections.abc import Collection, Mapping
from pathlib import Path, PurePosixPath
from typing import TypeVar

from confirm_app.engine.errors import InputError
from confirm_app.readers.data.source import format_of, read_head
from confirm_app.readers.file_names import (
    EXPORT_ONLY,
    VENDOR_FILES,
    VENDOR_FOLDERS,
    is_named_as_data,
    is_wiff,
    sciex_stem,
    suffix_of,
)

T = TypeVar("T")

# Without --simAsSpectra, Thermo's SIM scans become one chromatogram that is summed over each window.
MSCONVERT_OPTIONS = '--mzML --zlib --simAsSpectra --filter "peakPicking vendor msLevel=1-"'
_THERMO_SIGNATURE = b"\x01\xa1" + "Finnigan".encode("utf-16-le")


def part_of_folder(name: str) -> str:
    """The relative path `name` from its vendor's folder on. Empty if it lies in none, or was exported into one."""
    parts = PurePosixPath(name).parts
    first = next((at for at, part in enumerate(parts[:-1]) if suffix_of(part) in VENDOR_FOLDERS), None)
    return "" if first is None or is_named_as_data(name) else "/".join(parts[first:])


def is_vendor_file(name: str, path: Path | None = None) -> bool:
    """Never if the content at `path` can be read as it is."""
    head = _head(path)
    is_named_so = suffix_of(name) in {*VENDOR_FILES, *VENDOR_FOLDERS, *EXPORT_ONLY} or bool(sciex_stem(name))
    return not format_of(head) and (is_named_so or head.startswith(_THERMO_SIGNATURE))


def original_key(part: str) -> str:
    """The same for all parts of one original."""
    top = part.partition("/")[0]
    return (f"{stem}.wiff" if (stem := sciex_stem(top)) else top).casefold()


def original_name(parts: Collection[str]) -> str:
    """The file or folder that a converter is given."""
    tops = sorted({part.partition("/")[0] for part in parts})
    if stem := sciex_stem(tops[0]):
        return next(filter(is_wiff, tops), f"{stem}.wiff")
    return tops[0]


def by_original(parts: Mapping[str, T]) -> dict[str, dict[str, T]]:
    """The parts of each original, by its name."""
    groups: dict[str, dict[str, T]] = {}
    for part, value in parts.items():
        groups.setdefault(original_key(part), {})[part] = value
    return {original_name(group): group for group in groups.values()}


def is_folder(parts: Collection[str]) -> bool:
    return any("/" in part for part in parts)


def is_thermo(parts: Collection[str]) -> bool:
    """A file without a vendor's extension was known by Thermo's signature."""
    others = {*VENDOR_FILES, *VENDOR_FOLDERS, *EXPORT_ONLY} - {".raw"}
    return not is_folder(parts) and suffix_of(original_name(parts)) not in others


def kind_of(parts: Collection[str]) -> str:
    suffix = suffix_of(original_name(parts))
    if is_folder(parts) or suffix == ".d":
        return VENDOR_FOLDERS[suffix]
    return VENDOR_FILES.get(suffix) or EXPORT_ONLY.get(suffix) or VENDOR_FILES[".raw"]


def lacking_part(parts: Collection[str]) -> str:
    """The name of the wiff file, or of its scan file, if that is not there."""
    name, present = original_name(parts), {part.casefold() for part in parts}
    needed = (name, f"{sciex_stem(name)}.wiff.scan") if is_wiff(name) else ()
    return next((each for each in needed if each.casefold() not in present), "")


def export_advice(parts: Collection[str]) -> str:
    """For an original that no converter reads. Empty for any other."""
    inside = {part.casefold().split("/")[1] for part in parts if "/" in part}
    is_chemstation = "acqdata" not in inside and any(suffix_of(name) == ".ms" for name in inside)
    kind = "an Agilent ChemStation folder" if is_chemstation else EXPORT_ONLY.get(suffix_of(original_name(parts)))
    return f"This is {kind}. Export it from the instrument's software as ANDI netCDF (AIA) or mzML" if kind else ""


def vendor_advice(name: str, path: Path | None = None) -> str | None:
    """How to convert a vendor's file or folder by hand, or a file inside such a folder; None for anything else.

    `name` may be a relative path. If the content at `path` can be read as it is, there is no advice.
    """
    relative = name.replace("\\", "/")
    base = PurePosixPath(relative).name
    if (relative.endswith("/") or (path and path.is_dir())) and suffix_of(base) in VENDOR_FOLDERS:
        inside = [child.name for child in path.iterdir()] if path and path.is_dir() else []
        parts = [f"{base}/{child}" for child in inside or [""]]
    elif not format_of(_head(path)) and (part := part_of_folder(relative)):
        parts = [part]
    elif is_vendor_file(base, path):
        parts = [base]
    else:
        return None
    command = msconvert_command(convertible_name(parts))
    return export_advice(parts) or f"This is {kind_of(parts)}. Convert it to mzML with ProteoWizard: {command}"


def convertible_name(parts: Collection[str]) -> str:
    """A Thermo file that has lost its extension needs it again."""
    name = original_name(parts)
    return f"{PurePosixPath(name).stem}.raw" if is_thermo(parts) and suffix_of(name) != ".raw" else name


def msconvert_command(name: str) -> str:
    """To be pasted into a shell. msconvert takes a leading dash for an option, and brackets for a pattern."""
    name = re.sub(r"[\[\]*\x00-\x1f]", "?", f"./{name}" if name.startswith("-") else name)
    # Within double quotes, these still mean something to one of sh, cmd and PowerShell.
    quoted = shlex.quote(name) if re.search(r'["`$!]|%.*%', name) else f'"{name}"'
    return f"msconvert {quoted} {MSCONVERT_OPTIONS}"


def parts_in(folder: Path) -> dict[str, Path]:
    """Of all the originals that lie in the folder itself."""
    parts: dict[str, Path] = {}
    for path in sorted(folder.iterdir()):
        if path.is_dir() and suffix_of(path.name) in VENDOR_FOLDERS:
            files = [Path(root, name) for root, _, names in os.walk(path) for name in names]
            named = {file.relative_to(folder).as_posix(): file for file in files}
            parts |= {name: file for name, file in named.items() if part_of_folder(name)}
        elif is_named_as_data(path.name) or path.name.startswith("._"):
            continue
        elif path.is_file() and is_vendor_file(path.name, path):
            parts[path.name] = path
    return parts


def _head(path: Path | None) -> bytes:
    try:
        return read_head(path) if path else b""
    except (OSError, InputError):
        return b""
