"""One library entry as it is being read, and what both formats share: metadata and lines of peaks."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.method import LibrarySpectrum, Polarity
from confirm_app.engine.validation import MAX_NAME_LENGTH, MZ, Range, text_cause
from confirm_app.readers.libraries.identifiers import cas_in, inchikey_in
from confirm_app.readers.libraries.lines import without_empty_cells
from confirm_app.readers.libraries.peak_lines import NOTATIONS, STANDARD, Notation, ParsedPeaks, read_as
from confirm_app.readers.tables.columns import header_key
from confirm_app.readers.tables.numbers import parse_number
from confirm_app.readers.tables.preview import MAX_FAULTS, quoted

_NOT_GIVEN = {"", "n/a", "na", "nan", "none", "null", "-"}
_PRECURSOR = Range(10, 10_000)  # of 1.202 and 1202, or of 12.345 and 12345, only one lies in it
_PLAINLY = "Write the numbers with a decimal point, and without thousands marks"


@dataclass
class ParsedEntry:
    line: int
    faults: list[Fault]  # the whole file's
    metadata: dict[str, str] = field(default_factory=dict)
    peaks: list[tuple[float, float]] = field(default_factory=list)  # of the first reading
    has_bad_peaks: bool = False
    peak_lines: dict[int, str] = field(default_factory=dict)  # by their numbers
    readings: list[ParsedPeaks] = field(default_factory=list)  # those that fit the whole entry

    def fault(self, cause: str, line: int | None = None) -> None:
        self.faults.append(Fault(f"line {line or self.line}", cause))
        if len(self.faults) >= MAX_FAULTS:
            raise InputError.of([*self.faults, Fault("", "reading stopped here")])

    def set(self, key: str, value: str) -> None:
        value = " ".join(value.split()).lstrip(",; ")  # a spreadsheet may have had the value in a cell of its own
        if cell := re.fullmatch(r'"((?:[^"]|"")*)"', value):
            value = cell[1].replace('""', '"').strip()
        if value.casefold() not in _NOT_GIVEN:
            self.metadata.setdefault(header_key(key), value)

    def first(self, *keys: str) -> str:
        return next((self.metadata[key] for key in keys if key in self.metadata), "")

    def add_peaks(self, text: str, line: int, *, one_a_line: bool = False) -> None:
        """The released way, line by line. The readers use `read_peaks`, which holds an entry to one notation."""
        if peaks := next(filter(None, (notation.peaks(text, one_a_line) for notation in NOTATIONS)), None):
            self.peaks += peaks
        else:
            self.has_bad_peaks = True
            self.fault(_why_unread(text, one_a_line), line)

    def read_peaks(self, count: int | None) -> None:
        """`count` is the number that the entry announces. Without one, a line is expected to hold one peak."""
        texts = self._texts
        is_plain = not any("," in text or "." in text for text in texts)
        tried = [read_as(notation, texts, count is None) for notation in ([STANDARD] if is_plain else self._notations)]
        whole = [reading for reading in tried if len(reading.lines) == len(texts)]
        expected = len(texts) if count is None else count
        self._keep([reading for reading in whole if sum(map(len, reading.lines)) == expected])
        if not whole:
            self.has_bad_peaks = True
            line = list(self.peak_lines)[max(len(reading.lines) for reading in tried)]
            self.fault(_why_unread(self.peak_lines[line], count is None), line)
        elif not self.readings and count is None:
            self._keep(whole)
        elif not self.readings:
            self.fault(
                f"the entry {quoted(self.first('name'))} states that it has {count} peaks, "
                f"but has {len(whole[0].peaks)}"
            )

    def _keep(self, readings: list[ParsedPeaks]) -> None:
        self.readings, self.peaks = readings, readings[0].peaks if readings else []

    @cached_property
    def _texts(self) -> list[str]:
        return list(map(without_empty_cells, self.peak_lines.values()))

    @property
    def _notations(self) -> tuple[Notation, ...]:
        return NOTATIONS if self._has_commas else (STANDARD, NOTATIONS[-1])

    @property
    def _has_commas(self) -> bool:
        return any("," in text for text in self._texts)

    @property
    def is_ambiguous(self) -> bool:
        return any(reading.lines != self.readings[0].lines for reading in self.readings[1:])

    @property
    def decimal_mark(self) -> str:
        """The one that its peaks use beyond doubt, if they use any."""
        marks = {reading.notation.decimal for reading in self.readings}
        mark = marks.pop() if len(marks) == 1 else ""
        return mark if any(mark in text for text in self._texts) else ""

    def settle(self, marks: frozenset[str]) -> None:
        """`marks` are the decimal marks of the file's other entries."""
        usual = marks or ("" if self._has_commas else ".")
        self._keep([reading for reading in self.readings if reading.notation.decimal in usual] or self.readings)
        if self.is_ambiguous:
            one, other = self.readings[0], next(r for r in self.readings if r.lines != self.readings[0].lines)
            line, *both = next(
                row for row in zip(self.peak_lines, one.lines, other.lines, strict=True) if row[1] != row[2]
            )
            meant = " or ".join(
                " and ".join(f"{height:g} at m/z {mz:.10g}" for mz, height in peaks[:2]) for peaks in both
            )
            self.fault(f"{quoted(self.peak_lines[line])} may mean {meant}. {_PLAINLY}", line)

    def spectrum(self, library: str) -> LibrarySpectrum | None:
        """None for an entry without signal, of which public libraries hold many."""
        peaks = sorted(peak for peak in self.peaks if peak[1] > 0)
        if not peaks:
            return None
        name = self.first("name", "compoundname", "title", "spectrumid") or f"Spectrum at line {self.line}"
        name = name if len(name) <= MAX_NAME_LENGTH else name[: MAX_NAME_LENGTH - 1] + "…"
        formula = self.first("formula", "molecularformula", "form")
        for label, text in (("name", name), ("formula", formula)):
            if cause := text_cause(text):
                self.fault(f"the {label} {quoted(text)} {cause}")
        return LibrarySpectrum(
            name,
            peaks,
            library,
            precursor_mz=self._precursor_mz(),
            formula=formula or None,
            polarity=self._polarity(),
            inchikey=inchikey_in(self.first("inchikey")),
            cas=cas_in(self.first("cas", "cas#", "casno", "casnumber", "casrn")),
        )

    def _precursor_mz(self) -> float | None:
        text = self.first("precursormz", "pepmass", "selectedionmz")
        # An intensity may follow it (MGF), or the later precursors of an MSn spectrum (NIST).
        first = re.split(r",?\s|[;/]", text)[0]
        if re.fullmatch(r"|0+([.,]0*)?|-[0-9.,]+", first):  # 0 and -1 stand for "none"
            return None
        is_msn = re.search("[3-9]", self.first("spectrumtype", "mslevel")) and self.decimal_mark != ","
        listed = first.partition(",")[0]
        for number in (listed, first) if is_msn else (first, listed):
            with suppress(ValueError):
                return parse_number(number, _PRECURSOR, frozenset(".,"))
        with suppress(ValueError):
            return parse_number(first, MZ._replace(low=_PRECURSOR.high), frozenset("."))
        self.fault(f"the precursor {quoted(text)} is not an m/z")
        return None

    def _polarity(self) -> Polarity | None:
        mode = self.first("ionmode", "polarity", "ionpolarity", "ionizationmode").casefold()[:1]
        # An unsigned charge says nothing: GNPS writes CHARGE=1 in either mode.
        signs = self.first("precursortype", "adduct")[-1:] + self.first("charge")
        if mode in ("p", "+", "n", "-"):
            return "positive" if mode in "p+" else "negative"
        return "negative" if "-" in signs else "positive" if "+" in signs else None


def _why_unread(text: str, one_a_line: bool) -> str:
    if any(notation.peaks(text, one_a_line) for notation in NOTATIONS):
        return f"{quoted(text)} uses commas or points differently from the lines before it. {_PLAINLY}"
    advice = f". {_PLAINLY}" if re.search(r"[0-9][\s,.'’][0-9]{3}\b", text) and not re.search("[A-Za-z-]", text) else ""
    return f"{quoted(text)} is not an m/z above 0 followed by an intensity{advice}"


Entry = ParsedEntry  # the released name
