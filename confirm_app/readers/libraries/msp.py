"""MSP: "Key: value" lines, the number of peaks, then the peaks."""

import re
from collections.abc import Iterable, Iterator

from confirm_app.engine.errors import Fault
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.readers.libraries.entry import ParsedEntry
from confirm_app.readers.tables.columns import header_key
from confirm_app.readers.tables.preview import quoted

_KEY = re.compile(r"([A-Za-z][^:]{0,60}):(.*)")
_NEARLY_A_KEY = re.compile(r"\W*(name|formula|precursor_?mz)\s*[:=\t]", re.IGNORECASE)  # other text is passed over


def msp_entries(lines: Iterable[tuple[int, str]], faults: list[Fault]) -> Iterator[ParsedEntry]:
    entry, in_peaks = None, False
    for number, text in lines:
        if match := _KEY.match(text):
            key = header_key(match[1])
            if entry is None or in_peaks or (key == "name" and "name" in entry.metadata):
                if entry:
                    yield _counted(entry)
                entry = ParsedEntry(number, faults)
            entry.set(key, match[2])
            in_peaks = key == "numpeaks"
        elif entry and in_peaks:
            entry.peak_lines[number] = text
        elif _NEARLY_A_KEY.match(text):
            ParsedEntry(number, faults).fault(f"{quoted(text)} is not written as 'Key: value'")
    if entry:
        yield _counted(entry)


def _counted(entry: ParsedEntry) -> ParsedEntry:
    stated, name = entry.first("numpeaks"), quoted(entry.first("name"))
    if not re.fullmatch(r"[0-9]{1,9}", stated):
        entry.fault(f"the entry {name} has no 'Num Peaks' line with a whole number")
    else:
        entry.read_peaks(int(stated))
    return entry


def write_msp(spectra: Iterable[LibrarySpectrum]) -> str:
    return "".join(map(_written, spectra))


def _written(spectrum: LibrarySpectrum) -> str:
    metadata = {
        "Name": spectrum.name,
        "Formula": spectrum.formula,
        "InChIKey": spectrum.inchikey,
        "CAS#": spectrum.cas,
        "PrecursorMZ": spectrum.precursor_mz,
        "Ion_mode": spectrum.polarity and spectrum.polarity[0].upper(),
        "Num Peaks": len(spectrum.peaks),
    }
    lines = [f"{key}: {' '.join(str(value).split())}" for key, value in metadata.items() if value is not None]
    lines += [f"{float(mz)} {float(intensity)}" for mz, intensity in spectrum.peaks]
    return "\n".join(lines) + "\n\n"
