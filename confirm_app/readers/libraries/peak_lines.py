"""The lines of an entry's peaks, read in each way that a file may use commas and points."""

import re
from typing import NamedTuple

from confirm_app.engine.validation import MZ

Peak = tuple[float, float]

_EXPONENT = r"(?:[eE][+-]?[0-9]{1,2})?"
_MAX_LINE = 100_000
_MAX_INTENSITY = 1e30
_QUOTED = re.compile(r'"[^"]*"')
_THOUSANDS = re.compile(r"[0-9]{3}(?:[.,][0-9]+)?")


class Notation:
    def __init__(self, decimal: str, thousands: str = "") -> None:
        """A comma that is neither mark separates numbers. So does one before a space."""
        self.decimal, self._thousands = decimal, thousands
        mark, comma = re.escape(decimal), ",(?![0-9])" if "," in decimal + thousands else ","
        whole = rf"[1-9][0-9]{{0,2}}(?:{re.escape(thousands)}[0-9]{{3}})+|" * bool(thousands) + "[0-9]{1,30}"
        # The 088 of 195,088 is no number of its own.
        number = rf"(?!(?<=[0-9],)0[0-9])(?:(?:{whole})(?:{mark}[0-9]{{1,30}})?|{mark}[0-9]{{1,30}})\.?{_EXPONENT}"
        between, brackets = rf"(?:\s|[:;]|{comma})", r"[()\[\]{}]"
        self._pair = re.compile(rf"({number})({between}+)({number})")
        self._next_pair = re.compile(rf"(?:{between}|{brackets})*{self._pair.pattern}(?:{between}+|{brackets}+|$)")

    def peaks(self, text: str, one_a_line: bool) -> list[Peak] | None:
        """None if the line cannot be read this way."""
        if len(text) > _MAX_LINE:
            return None
        if whole := self._pair.fullmatch(text):
            pairs = [whole]
        else:
            text = _QUOTED.sub(" ", text).strip()
            may_be_several = not one_a_line or re.search("[;:(]", text)
            pairs = self._annotated(text, one_a_line) or (self._several(text) if may_be_several else [])
        try:
            peaks = [(self._value(pair[1]), self._value(pair[3])) for pair in pairs]
        except ValueError:
            return None
        return peaks if peaks and all(0 < mz <= MZ.high and height < _MAX_INTENSITY for mz, height in peaks) else None

    def _annotated(self, text: str, one_a_line: bool) -> list[re.Match[str]]:
        """One peak, followed by its charge or an annotation."""
        pair = self._pair.match(text)
        if not pair or ";" in text or not text[pair.end() :][:1].isspace():
            return []
        rest = text[pair.end() :].split()
        if not rest[0][0].isdigit():
            return [] if self._next_pair.match(text, pair.end()) else [pair]
        is_cut = pair[2] == "," or (re.fullmatch("[0-9]{1,3}", pair[3]) and _THOUSANDS.fullmatch(rest[0]))
        return [] if is_cut or (not one_a_line and self._next_pair.match(text, pair.end())) else [pair]

    def _several(self, text: str) -> list[re.Match[str]]:
        pairs, end = [], 0
        while pair := self._next_pair.match(text, end):
            pairs.append(pair)
            end = pair.end()
        return [] if text[end:].strip(" \t,;)]}") else pairs

    def _value(self, number: str) -> float:
        return float(number.replace(self._thousands, "").replace(",", ".") if self._thousands else number)


STANDARD = Notation(".")
NOTATIONS = (STANDARD, Notation(".", ","), Notation(",", "."))


class ParsedPeaks(NamedTuple):
    notation: Notation
    lines: list[list[Peak]]  # as far as they could be read

    @property
    def peaks(self) -> list[Peak]:
        return [peak for line in self.lines for peak in line]


def read_as(notation: Notation, texts: list[str], one_a_line: bool) -> ParsedPeaks:
    lines = []
    for text in texts:
        if (peaks := notation.peaks(text, one_a_line)) is None:
            break
        lines.append(peaks)
    return ParsedPeaks(notation, lines)
