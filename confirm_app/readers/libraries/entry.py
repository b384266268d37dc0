"""One library entry as it is being read, and what both formats share: metadata and lines of peaks."""

import re
from dataclasses import dataclass, field

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.method import LibrarySpectrum, Polarity
from confirm_app.engine.validation import MAX_NAME_LENGTH, MZ, text_cause
from confirm_app.readers.tables.columns import header_key
from confirm_app.readers.tables.preview import MAX_FAULTS, quoted

_NUMBER = r"(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?"
_PAIR = re.compile(rf"({_NUMBER})(?:\s*[,:]\s*|\s+)({_NUMBER})")
_COMMA_PAIR = re.compile(r"([0-9]+(?:,[0-9]+)?)\s+([0-9]+(?:,[0-9]+)?)")
_NOT_GIVEN = {"", "n/a", "na", "nan", "none", "null", "-"}
_MAX_LINE = 100_000


@dataclass
class Entry:
    line: int
    faults: list[Fault]  # the whole file's
    metadata: dict[str, str] = field(default_factory=dict)
    peaks: list[tuple[float, float]] = field(default_factory=list)
    has_bad_peaks: bool = False

    def fault(self, cause: str, line: int | None = None) -> None:
        self.faults.append(Fault(f"line {line or self.line}", cause))
        if len(self.faults) >= MAX_FAULTS:
            raise InputError.of([*self.faults, Fault("", "reading stopped here")])

    def set(self, key: str, value: str) -> None:
        if value.strip().casefold() not in _NOT_GIVEN:
            self.metadata.setdefault(header_key(key), " ".join(value.split()))

    def first(self, *keys: str) -> str:
        return next((self.metadata[key] for key in keys if key in self.metadata), "")

    def add_peaks(self, text: str, line: int, *, one_a_line: bool = False) -> None:
        peaks = _peaks(text, one_a_line) if len(text) <= _MAX_LINE else None
        if peaks and all(0 < mz <= MZ.high and intensity < 1e30 for mz, intensity in peaks):
            self.peaks += peaks
        else:
            self.has_bad_peaks = True
            self.fault(f"{quoted(text)} is not an m/z above 0 followed by an intensity", line)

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
            name, peaks, library, precursor_mz=self._precursor_mz(), formula=formula or None, polarity=self._polarity()
        )

    def _precursor_mz(self) -> float | None:
        text = self.first("precursormz", "pepmass", "selectedionmz")
        # An intensity may follow it (MGF), or the later precursors of an MSn spectrum (NIST).
        number = re.match(rf"([0-9]+,[0-9]+$|-?{_NUMBER})(?:$|[\s,;/])", text)
        value = float(number[1].replace(",", ".")) if number else None
        if text and (value is None or value > MZ.high):
            self.fault(f"the precursor {quoted(text)} is not an m/z")
        return value if value and value > 0 else None  # 0 and -1 stand for "none"

    def _polarity(self) -> Polarity | None:
        mode = self.first("ionmode", "polarity", "ionpolarity", "ionizationmode").casefold()[:1]
        # An unsigned charge says nothing: GNPS writes CHARGE=1 in either mode.
        signs = self.first("precursortype", "adduct")[-1:] + self.first("charge")
        if mode in ("p", "+", "n", "-"):
            return "positive" if mode in "p+" else "negative"
        return "negative" if "-" in signs else "positive" if "+" in signs else None


def _peaks(text: str, one_a_line: bool) -> list[tuple[float, float]] | None:
    pair = _PAIR.fullmatch(text) or _COMMA_PAIR.fullmatch(text)
    if pair:
        return [(float(pair[1].replace(",", ".")), float(pair[2].replace(",", ".")))]
    text = re.sub(r'"[^"]*"', " ", text).strip()
    tokens = [token for token in re.split(r"[\s,;:()\[\]{}]+", text) if token]
    count = next((i for i, token in enumerate(tokens) if not re.fullmatch(_NUMBER, token)), len(tokens))
    has_decimal_commas = re.search(r"[0-9],[0-9]", text) and not re.search(r"[.;:(]", text)
    pair = _PAIR.match(text)
    if pair and text[pair.end() :][:1].isspace() and ";" not in text and (one_a_line or count in (2, 3)):
        # What follows one peak is its charge or annotation.
        return None if has_decimal_commas and "," in pair[0] else [(float(pair[1]), float(pair[2]))]
    if count < len(tokens) or count % 2 or has_decimal_commas:
        return None
    return [(float(mz), float(intensity)) for mz, intensity in zip(tokens[::2], tokens[1::2], strict=True)]
