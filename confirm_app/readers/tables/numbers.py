"""Numbers with a decimal point or comma, with or without thousands marks."""

import re
import unicodedata
from collections.abc import Iterable

from confirm_app.engine.validation import Range
from confirm_app.readers.tables.preview import quoted

_PLAIN = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,' ’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_LONGEST = 40


def decimal_marks(cells: Iterable[str]) -> frozenset[str]:
    """The marks that some cell uses beyond doubt as its decimal mark."""
    return frozenset(
        mark
        for cell in set(cells)
        for mark in ".,"
        if mark in cell and is_number(cell) and not _GROUPED.fullmatch(cell)
    )


def amount_marks(cells: Iterable[str], separator: str) -> frozenset[str]:
    """Amounts span many decades, so 1.000 may be a thousand wherever the separator leaves room for decimal commas."""
    return decimal_marks(cells) or frozenset(".," if separator in (";", "\t") else ".")


def is_number(cell: str) -> bool:
    return len(cell) <= _LONGEST and bool(_PLAIN.fullmatch(cell))


def parse_number(cell: str, allowed: Range, marks: frozenset[str], units: tuple[str, ...] = ()) -> float:
    """Raises ValueError with the cause. `marks` are the file's decimal marks, which settle a value like 1,234."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").removeprefix("'").lower()
    text = next((text.removesuffix(unit).rstrip() for unit in units if text.endswith(unit)), text)
    readings = []
    if is_number(text):
        readings.append(float(text.replace(",", ".")))
    grouped = _GROUPED.fullmatch(text) if len(text) <= _LONGEST else None
    if grouped:
        readings.append(float(text.replace(grouped[1], "").replace(",", ".")))
    if not readings:
        raise ValueError(f"{quoted(cell)} is not a number")
    if grouped and len(readings) == 2 and (marks or {"."}) == {grouped[1]}:
        readings.pop()
    possible = [value for value in readings if allowed.holds(value)]
    if not possible:
        raise ValueError(f"{quoted(cell)} must be {allowed}")
    if len(possible) == 2:
        raise ValueError(
            f"{quoted(cell)} may mean {possible[0]:g} or {possible[1]:g}; "
            "write it without a thousands separator, or with another number of decimals"
        )
    return possible[0]
