"""Reads a library, whichever of the two formats it has."""

import re
from collections.abc import Iterable
from pathlib import PureWindowsPath

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.readers.libraries.entry import Entry
from confirm_app.readers.libraries.lines import numbered_lines
from confirm_app.readers.libraries.mgf import mgf_entries
from confirm_app.readers.libraries.msp import msp_entries
from confirm_app.readers.tables.decoding import decode
from confirm_app.readers.tables.preview import quoted
from confirm_app.readers.tables.source import Source, read_source, source_name

_MGF = re.compile(r"BEGIN[ \t]+IONS[ \t\",;]*(?:[\r\n]|$)", re.IGNORECASE)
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
    faults: list[Fault] = []
    spectra = []
    for line, spectrum in _spectra(entries(numbered_lines(text), faults), library):
        spectra.append(spectrum)
        if _reads_differently(spectrum.name, code_pages):
            cause = f"the encoding of the name {quoted(spectrum.name)} is unclear; save the file as UTF-8"
            Entry(line, faults).fault(cause)
    if faults:
        raise InputError.of(faults)
    if not spectra:
        raise InputError("the library holds no spectrum with peaks")
    return spectra


def _spectra(entries: Iterable[Entry], library: str) -> list[tuple[int, LibrarySpectrum]]:
    """Each with its first line. An entry that can be read in two ways waits for what the rest of the file shows."""
    found, waiting, marks = {}, [], set()
    for entry in entries:
        marks.add(entry.decimal_mark)
        if entry.is_ambiguous:
            waiting.append(entry)
        else:
            found[entry.line] = entry.spectrum(library)
    for entry in waiting:
        entry.settle(frozenset(marks - {""}))
        found[entry.line] = entry.spectrum(library)
    return [(line, spectrum) for line in sorted(found) if (spectrum := found[line])]


def _reads_differently(text: str, code_pages: tuple[str, ...]) -> bool:
    return len({text.encode(code_pages[0], "replace").decode(page, "replace") for page in code_pages}) > 1
