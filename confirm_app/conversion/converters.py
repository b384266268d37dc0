"""Finding the converter for an original: the one that the operator has named, or one in its usual place."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

from confirm_app.engine.errors import InputError
from confirm_app.readers.data import vendor

VARIABLE = "MSCONFIRM_CONVERTER"
_PLACEHOLDER = re.compile(r"\{(input|output)\}")
_THERMO_ARGUMENTS = ("-i={input}", "-b={output}/converted.mzML", "-f=2")

Reads = Literal["all", "thermo", "none"]  # which vendors' formats


@dataclass(frozen=True)
class Converter:
    words: tuple[str, ...]  # with {input} and {output}
    reads: Reads = "all"
    fault: str = ""  # why it cannot be run

    @property
    def command(self) -> str:
        return " ".join(f'"{word}"' if " " in word else word for word in self.words)

    def is_able(self, parts: Collection[str]) -> bool:
        return not self.fault and (self.reads == "all" or (self.reads == "thermo" and vendor.is_thermo(parts)))

    def arguments(self, source: str, output: str) -> list[str]:
        """Filled in after the line was split, so a name can never become a second argument."""
        values = {"input": source, "output": output}
        return [_PLACEHOLDER.sub(lambda found: values[found[1]], word) for word in self.words]


def installed() -> list[Converter]:
    """The best first."""
    if line := os.environ.get(VARIABLE, "").strip():
        return [_named(line)]
    found = []
    if program := _find(["msconvert"], ["ProteoWizard*/*/msconvert.exe", "ProteoWizard*/msconvert.exe"]):
        words = program, "{input}", *shlex.split(vendor.MSCONVERT_OPTIONS), "-o", "{output}"
        found.append(Converter(words, "all" if _has_vendor_libraries(program) else "none"))
    names = ["ThermoRawFileParser", "ThermoRawFileParser.sh", "thermorawfileparser"]
    if program := _find(names, [f"ThermoRawFileParser*/ThermoRawFileParser{ending}" for ending in ("", ".exe")]):
        mono = ["mono"] if program.endswith(".exe") and sys.platform != "win32" else []
        found.append(Converter((*mono, program, *_THERMO_ARGUMENTS), "thermo"))
    return sorted(found, key=lambda converter: converter.reads == "none")


def converter_for(parts: Collection[str], converters: Collection[Converter]) -> Converter | None:
    """An msconvert without the vendors' libraries is the last resort: its own words then say what it lacks."""
    return next((each for each in converters if each.reads != "thermo" or each.is_able(parts)), None)


def obstacle(parts: Collection[str], converters: Collection[Converter]) -> str:
    """Why none of them can convert the original, and what to do about it. Empty if one can."""
    if advice := vendor.export_advice(parts):
        return advice
    if any(converter.is_able(parts) for converter in converters):
        return ""
    if fault := next((converter.fault for converter in converters if converter.fault), ""):
        return fault
    lacking = "the msconvert that is installed lacks the vendors' libraries" if _has_bare(converters) else ""
    programs = "ProteoWizard for Windows" + " or ThermoRawFileParser" * vendor.is_thermo(parts)
    return (
        f"This is {vendor.kind_of(parts)}, and {lacking or 'no converter for it is installed'}. "
        f"Install {programs} on the computer that processes the batches, or name a converter in {VARIABLE}. "
        f"You can also convert it yourself: {vendor.msconvert_command(vendor.convertible_name(parts))}"
    )


def split_command(line: str, *, windows: bool = sys.platform == "win32") -> list[str]:
    """On Windows, a backslash and an apostrophe are parts of a path."""
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if windows:
        lexer.escape, lexer.quotes = "", '"'
    return list(lexer)


def _has_bare(converters: Collection[Converter]) -> bool:
    return any(converter.reads == "none" for converter in converters)


def _named(line: str) -> Converter:
    try:
        return Converter(_checked(line))
    except InputError as error:
        return Converter((line,), fault=f"{VARIABLE} cannot be used: {error}")


def _checked(line: str) -> tuple[str, ...]:
    try:
        program, *arguments = split_command(line)
    except ValueError:
        raise InputError("a quotation mark is not closed") from None
    if set(_PLACEHOLDER.findall(" ".join(arguments))) != {"input", "output"}:
        raise InputError("it must hold {input} and {output}")
    if not (found := shutil.which(program)):
        raise InputError(f"there is no program {program}. Put a path with spaces in double quotes")
    return os.path.abspath(found), *arguments


def _find(names: list[str], patterns: list[str]) -> str:
    """On the PATH, or else the highest version where its installer puts it."""
    if found := next(filter(None, map(shutil.which, names)), None):
        return os.path.abspath(found)
    paths = [path for root in _program_folders() for pattern in patterns for path in root.glob(pattern)]
    usable = [
        path for path in paths if os.path.isfile(path) and (sys.platform == "win32" or path.name != "msconvert.exe")
    ]
    return str(max(usable, key=_version_in, default=""))


def _program_folders() -> list[Path]:
    folders = [os.environ.get(name, "") for name in ("PROGRAMFILES", "PROGRAMFILES(X86)")]
    if local := os.environ.get("LOCALAPPDATA"):
        folders += [os.path.join(local, "Apps"), os.path.join(local, "Programs")]
    folders += [os.path.expanduser("~"), "C:\\" if sys.platform == "win32" else "/opt"]
    return [Path(folder) for folder in folders if folder and os.access(folder, os.R_OK)]


def _version_in(path: Path | str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", Path(path).parent.name)]


@cache
def _has_vendor_libraries(program: str) -> bool:
    """Builds for Linux and macOS say in their help that they have none."""
    try:
        said = subprocess.run([program, "--help"], stdin=subprocess.DEVNULL, capture_output=True, timeout=5)
    except (OSError, subprocess.TimeoutExpired):
        return True  # a conversion will show what is wrong with it
    return b"vendor DLLs is not enabled" not in said.stdout + said.stderr
