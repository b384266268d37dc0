"""Delimited text as numbered rows of trimmed cells."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from confirm_app.engine.errors import InputError

SEPARATORS = (",", ";", "\t", "|")
MAX_ROWS = 200_000
MAX_COLUMNS = 20_000
_END = "\0"  # no decoded text holds it, so it shows whether the last quotation was closed
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad")) | dict.fromkeys(map(ord, "\xa0\u202f"), " ")
_NEEDS_GUARD = re.compile(r"'*[=+\-@]")


class Row(NamedTuple):
    number: int  # as a spreadsheet counts
    cells: list[str]
    shown: dict[int, str | None] | None = None  # by column, where a workbook displays something else than the value

    @property
    def place(self) -> str:
        return f"row {self.number}"

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def guard(text: str) -> str:
    """Keeps a spreadsheet from running text as a formula. `clean` undoes it."""
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    cell = cell.strip()
    if cell.startswith("'") and _NEEDS_GUARD.match(cell):
        return cell[1:]
    return cell[2:-1] if len(cell) > 2 and cell.startswith('="') and cell.endswith('"') else cell


def check_size(number: int, columns: int) -> None:
    if number > MAX_ROWS or columns > MAX_COLUMNS:
        raise InputError(f"a table may have {MAX_ROWS:,} rows and {MAX_COLUMNS:,} columns", place=f"row {number}")


def split_rows(text: str, separator: str) -> Iterator[Row]:
    """The rows that hold anything."""
    lines = chain(io.StringIO(text, newline=None), [_END])
    number = 0
    try:
        for number, cells in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True), 1):
            if cells == [_END]:
                return
            if any(_END in cell or _swallowed_rows(cell, separator, len(cells)) for cell in cells):
                raise InputError('a quotation mark (") is opened and not closed', place=f"row {number}")
            row = Row(number, [clean(cell) for cell in cells])
            if any(row.cells):
                check_size(number, len(cells))
                yield row
    except csv.Error as error:
        cause = 'a cell is too long; look for a quotation mark (") that is not closed'
        raise InputError(cause, place=f"row {number + 1}") from error


def _swallowed_rows(cell: str, separator: str, width: int) -> bool:
    return "\n" in cell and cell.count(separator) >= max(width - 1, 2)
