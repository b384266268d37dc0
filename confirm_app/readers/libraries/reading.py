"""Reads a library, whichever of the two formats it has."""

import io
import re
from pathlib import PureWindowsPath

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.readers.libraries.mgf import mgf_entries
from confirm_app.readers.libraries.msp import msp_entries
from confirm_app.readers.tables.decoding import decode
from confirm_app.readers.tables.preview import quoted
from confirm_app.readers.tables.source import Source, read_source, source_name

_MGF = re.compile(r"BEGIN[ \t]+IONS[ \t]*(?:[\r\n]|$)", re.IGNORECASE)
_MSP = re.compile(r"Num[ _]?Peaks[ \t]*:", re.IGNORECASE)


def read_library(source: Source, *, name: str = "") -> list[LibrarySpectrum]:
    """Each spectrum's `library` is the file's name without its extension. Raises one InputError with the faults."""
    name = source_name(source, name)
    try:
        return _read(read_source(source), PureWindowsPath(name).stem)
    except InputError as error:
        raise error.in_file(name) from error


def _read(data: bytes, library: str) -> list[LibrarySpectrum]:
    text, code_pages = decode(data)
    entries = mgf_entries if _MGF.search(text) else msp_entries if _MSP.search(text) else None
    if entries is None:
        raise InputError("this is no MSP or MGF library: it has neither 'Num Peaks:' nor 'BEGIN IONS'")
    stripped = enumerate((line.strip() for line in io.StringIO(text, newline=None)), 1)
    lines = ((number, line) for number, line in stripped if line and not line.startswith("#"))
    faults: list[Fault] = []
    spectra = []
    for entry in entries(lines, faults):
        if spectrum := entry.spectrum(library):
            spectra.append(spectrum)
            if _reads_differently(spectrum.name, code_pages):
                entry.fault(f"the encoding of the name {quoted(spectrum.name)} is unclear; save the file as UTF-8")
    if faults:
        raise InputError.of(faults)
    if not spectra:
        raise InputError("the library holds no spectrum with peaks")
    return spectra


def _reads_differently(text: str, code_pages: tuple[str, ...]) -> bool:
    return len({text.encode(code_pages[0], "replace").decode(page, "replace") for page in code_pages}) > 1
