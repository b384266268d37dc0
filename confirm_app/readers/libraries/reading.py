"""Reads a library, whichever of the two formats it has."""

import re
from collections.abc import Iterable, Iterator
from pathlib import PureWindowsPath
from typing import NamedTuple

import msgspec

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.readers.libraries.entry import ParsedEntry
from confirm_app.readers.libraries.lines import numbered_lines
from confirm_app.readers.libraries.mgf import mgf_entries
from confirm_app.readers.libraries.msp import msp_entries
from confirm_app.readers.tables.decoding import code_page_note, decode
from confirm_app.readers.tables.source import Source, read_source, source_name

_MGF = re.compile(r"BEGIN[ \t]+IONS[ \t\",;]*(?:[\r\n]|$)", re.IGNORECASE)
_MSP = re.compile(r"Num[ _]?Peaks[ \t]*:", re.IGNORECASE)


class LibraryFile(NamedTuple):
    packed: list[bytes]  # a spectrum each; as objects, they would take six times the memory
    note: str = ""  # on its code page, unless it is Unicode

    def spectra(self, start: int = 0, stop: int | None = None) -> Iterator[LibrarySpectrum]:
        return map(msgspec.msgpack.Decoder(LibrarySpectrum).decode, self.packed[start:stop])


def read_library(source: Source, *, name: str = "") -> list[LibrarySpectrum]:
    return list(read_library_file(source, name=name).spectra())


def read_library_file(source: Source, *, name: str = "") -> LibraryFile:
    """Each spectrum's `library` is the file's name without its extension. Raises one InputError with the faults."""
    name = source_name(source, name)
    try:
        return _read(*decode(read_source(source, "library_bytes")), name)
    except InputError as error:
        raise error.in_file(name) from error


def _read(text: str, code_pages: tuple[str, ...], name: str) -> LibraryFile:
    entries = mgf_entries if _MGF.search(text) else msp_entries if _MSP.search(text) else None
    if entries is None:
        raise InputError("this is not an MSP or MGF library: it has neither 'Num Peaks:' nor 'BEGIN IONS'")
    faults: list[Fault] = []
    file = LibraryFile(_packed_spectra(entries(numbered_lines(text), faults), PureWindowsPath(name).stem))
    if faults:
        raise InputError.of(faults)
    if not file.packed:
        raise InputError("the library holds no spectrum with peaks")
    names = (spectrum.name for spectrum in file.spectra())
    return file._replace(note=code_page_note(name, code_pages[0], names)) if code_pages else file


def _packed_spectra(entries: Iterable[ParsedEntry], library: str) -> list[bytes]:
    """An entry that can be read in two ways waits for what the rest of the file shows."""
    found, waiting, marks = {}, [], set()
    for entry in entries:
        marks.add(entry.decimal_mark)
        if entry.is_ambiguous:
            waiting.append(entry)
        else:
            found[entry.line] = _packed(entry, library)
    for entry in waiting:
        entry.settle(frozenset(marks - {""}))
        found[entry.line] = _packed(entry, library)
    return [spectrum for line in sorted(found) if (spectrum := found[line])]


def _packed(entry: ParsedEntry, library: str) -> bytes:
    """Empty for an entry without signal."""
    spectrum = entry.spectrum(library)
    return msgspec.msgpack.encode(spectrum) if spectrum else b""
