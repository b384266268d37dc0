"""The extensions of data files. Content decides how a file is read; its name only tells what to expect of it."""

import re
from pathlib import PurePosixPath

OPEN_FORMATS = (".mzml", ".mzxml", ".cdf", ".netcdf", ".nc")
VENDOR_FOLDERS = {".d": "an Agilent or Bruker data folder", ".raw": "a Waters data folder"}
VENDOR_FILES = {
    ".raw": "a Thermo raw file",
    ".wiff": "a SCIEX data file",
    ".wiff2": "a SCIEX data file",
    ".lcd": "a Shimadzu data file",
    ".baf": "a Bruker data file",
    ".yep": "a Bruker data file",
    ".tdf": "a Bruker data file",
}
# No converter reads these.
EXPORT_ONLY = {".qgd": "a Shimadzu GC-MS file", ".sms": "a Varian GC-MS file", ".peg": "a LECO GC-MS file"}

_IN_WORKLISTS = (*OPEN_FORMATS, *VENDOR_FOLDERS, *VENDOR_FILES, *EXPORT_ONLY, ".gz", ".xml", ".scan", ".gcd")
_EXTENSIONS = re.compile(f"({'|'.join(map(re.escape, _IN_WORKLISTS))}){{1,3}}$", re.IGNORECASE)
_SCIEX_PART = re.compile(r"(.+)\.(wiff2?|wiff\.scan|timeseries\.data)", re.IGNORECASE)


def suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def without_extensions(name: str) -> str:
    return _EXTENSIONS.sub("", name)


def is_named_as_data(name: str) -> bool:
    """As a file in an open format, which may be packed with gzip."""
    return suffix_of(name.lower().removesuffix(".gz")) in OPEN_FORMATS


def is_wiff(name: str) -> bool:
    """Such a file may hold many injections."""
    return suffix_of(name) in (".wiff", ".wiff2")


def sciex_stem(name: str) -> str:
    """What a wiff file and the files that belong beside it have in common. Empty for any other file."""
    return part[1] if (part := _SCIEX_PART.fullmatch(name)) else ""
