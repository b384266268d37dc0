"""Finds the table in a file: its sheet or separator, and its header row."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from confirm_app.engine.errors import InputError
from confirm_app.readers.tables.columns import Field, count_fields
from confirm_app.readers.tables.decoding import CODE_PAGES, WrongCodePage, decode, site_code_page
from confirm_app.readers.tables.grid import SEPARATORS, Row, split_rows
from confirm_app.readers.tables.numbers import is_number
from confirm_app.readers.tables.preview import Preview
from confirm_app.readers.tables.workbook import is_workbook, read_sheets

HEADER_SEARCH_ROWS = 200
_HEADER_SEARCH_COLUMNS = 100


class Located(NamedTuple):
    rows: list[Row]
    header: int | None  # index into rows
    separator: str = ""  # none in a workbook
    code_pages: tuple[str, ...] = ()
    encoding: str = ""  # the code page used, if any


def locate(data: bytes, preview: Preview) -> Located:
    located = _in_workbook(data, preview) if is_workbook(data) else _in_text(data, preview)
    if not located.rows:
        raise InputError("the file holds no rows")
    return located


def _in_workbook(data: bytes, preview: Preview) -> Located:
    sheets = {title: rows for title, rows in read_sheets(data).items() if rows}
    titles = [title for title, rows in sheets.items() if _holds_list(rows, preview.fields)] or list(sheets)
    if not titles:
        return Located([], None)
    title = titles[0]
    if len(titles) > 1:
        options = {title: title for title in titles}
        title = preview.ask("sheet", "Which sheet holds the list?", options, remedy="keep one sheet") or title
    if len(sheets) > 1:
        preview.note(f"Only the sheet {title!r} was read.")
    return Located(sheets[title], _header_index(sheets[title], preview.fields))


def _holds_list(rows: list[Row], fields: Sequence[Field]) -> bool:
    count, index = _best_header(rows, fields)
    required = [field for field in fields if field.required]
    return count > 1 and count_fields(rows[index].cells, required) == len(required)


def _in_text(data: bytes, preview: Preview) -> Located:
    chosen = preview.answers.get("encoding", "")
    page = chosen if chosen in CODE_PAGES else site_code_page()
    try:
        text, code_pages = decode(data, page)
    except WrongCodePage:
        preview.code_page = page
        raise
    if text.lstrip().startswith(("<?xml", "<!", "<html", "<mzML", "<indexedmzML", "{", "%PDF")):
        raise InputError("this is not a table; save the list as CSV, TSV or xlsx")
    encoding = preview.code_page = page if code_pages else ""
    separator = max(SEPARATORS, key=lambda separator: _fit(text, separator, preview.fields))
    rows = list(split_rows(text, separator))
    return Located(rows, _header_index(rows, preview.fields), separator, code_pages, encoding)


def _fit(text: str, separator: str, fields: Sequence[Field]) -> tuple[int, int, int]:
    """Known headers decide; without them, how many rows are equally wide."""
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(split_rows(text, separator), HEADER_SEARCH_ROWS))
    known = _best_header(rows, fields)[0]
    # Decimal commas also split rows evenly, so on a tie another separator comes first.
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    even = max(widths.values(), default=0)
    return (known, 0, 0) if known > 1 else (0, even, separator != ",")


def _best_header(rows: list[Row], fields: Sequence[Field]) -> tuple[int, int]:
    counts = [count_fields(row.cells[:_HEADER_SEARCH_COLUMNS], fields) for row in rows[:HEADER_SEARCH_ROWS]]
    return (max(counts), counts.index(max(counts))) if counts else (0, 0)


def _header_index(rows: list[Row], fields: Sequence[Field]) -> int | None:
    count, index = _best_header(rows, fields)
    if count > 1 or not rows:
        return index
    filled = [sum(map(bool, row.cells)) for row in rows[:HEADER_SEARCH_ROWS]]
    usual = Counter(filled).most_common(1)[0][0]
    if not (count and filled[index] >= usual):
        index = next(i for i, cells in enumerate(filled) if cells >= usual)
    return None if any(map(is_number, rows[index].cells)) else index
