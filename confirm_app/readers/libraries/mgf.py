"""MGF: "KEY=value" lines and peaks between BEGIN IONS and END IONS."""

from collections.abc import Iterable, Iterator

from confirm_app.engine.errors import Fault
from confirm_app.readers.libraries.entry import ParsedEntry

_FOR_WHOLE_FILE = ("CHARGE", "IONMODE")


def mgf_entries(lines: Iterable[tuple[int, str]], faults: list[Fault]) -> Iterator[ParsedEntry]:
    entry, defaults = None, {}
    for number, text in lines:
        key, equals, value = text.partition("=")
        marker = text.upper().split() if text[0].isalpha() else None
        if marker == ["BEGIN", "IONS"]:
            if entry:
                entry.fault("BEGIN IONS has no END IONS")
            entry = ParsedEntry(number, faults)
        elif entry is None:
            if marker == ["END", "IONS"]:
                ParsedEntry(number, faults).fault("END IONS has no BEGIN IONS")
            elif key.strip().upper() in _FOR_WHOLE_FILE:
                defaults[key.strip()] = value
        elif marker == ["END", "IONS"]:
            for key, value in defaults.items():
                entry.set(key, value)
            entry.read_peaks(None)
            yield entry
            entry = None
        elif equals and marker:
            entry.set(key, value)
        elif not text.startswith((";", "!", "/")):  # comments
            entry.peak_lines[number] = text
    if entry:
        entry.fault("BEGIN IONS has no END IONS; the file is cut off")
