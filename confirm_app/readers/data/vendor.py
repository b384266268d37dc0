"""Recognizing instruments' own files, which have to be converted first."""

import re
from pathlib import Path, PurePosixPath

from confirm_app.engine.errors import InputError
from confirm_app.readers.data.source import format_of, read_head

_FOLDERS = {".d": "an Agilent or Bruker data folder", ".raw": "a Waters data folder"}
_FILES = {
    ".raw": "a Thermo raw file",
    ".wiff": "a SCIEX data file",
    ".wiff2": "a SCIEX data file",
    ".lcd": "a Shimadzu data file",
    ".baf": "a Bruker data file",
    ".yep": "a Bruker data file",
    ".tdf": "a Bruker data file",
}
# msconvert does not read these.
_EXPORTED = {".qgd": "a Shimadzu GC-MS file", ".sms": "a Varian GC-MS file", ".peg": "a LECO GC-MS file"}
_THERMO_SIGNATURE = b"\x01\xa1" + "Finnigan".encode("utf-16-le")


def vendor_advice(name: str, path: Path | None = None) -> str | None:
    """How to convert a vendor's file or folder, or a file inside such a folder; None for anything else.

    `name` may be a relative path. If the content at `path` can be read as it is, there is no advice.
    """
    head = _head(path)
    if format_of(head):
        return None
    *folders, file = PurePosixPath(name.replace("\\", "/")).parts or [""]
    if name.endswith(("/", "\\")) or (path and path.is_dir()) or _suffix(file) == ".d":
        folders, file = [*folders, file], ""
    for folder in folders:
        if kind := _FOLDERS.get(_suffix(folder)):
            return _convert(f"part of {kind}" if file else kind, folder)
    file = re.sub(r"(?i)(\.wiff)\.scan$", r"\1", file)
    if head.startswith(_THERMO_SIGNATURE):
        return _convert(_FILES[".raw"], file if _suffix(file) == ".raw" else f"{PurePosixPath(file).stem}.raw")
    if kind := _FILES.get(_suffix(file)):
        return _convert(kind, file)
    if kind := _EXPORTED.get(_suffix(file)):
        return f"This is {kind}. Export it from the instrument's software as ANDI netCDF (AIA) or mzML"
    return None


def msconvert_command(name: str) -> str:
    safe_name = re.sub(r'["`$%!\x00-\x1f]', "_", name)  # the command is meant to be pasted into a shell
    return f'msconvert "{safe_name}" --mzML --zlib --filter "peakPicking vendor msLevel=1-"'


def _convert(kind: str, name: str) -> str:
    return f"This is {kind}. Convert it to mzML with ProteoWizard: {msconvert_command(name)}"


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _head(path: Path | None) -> bytes:
    try:
        return read_head(path) if path else b""
    except (OSError, InputError):
        return b""
