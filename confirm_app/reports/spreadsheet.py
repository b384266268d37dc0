"""CSV and xlsx files in which text stays text: a sample named `=1+1` is never run as a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from itertools import chain, islice
from typing import IO, Any

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
XLSX_ROWS = 1_048_575  # below the heading
_XLSX_CELL_LENGTH = 32_767
_CUT_SHORT = " [cut short: the CSV file has the rest]"

_FORMULA_START = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Row = Sequence[Any]


def write_csv(file: IO[bytes], header: Sequence[str], rows: Iterable[Row]) -> None:
    """UTF-8 with the mark that Excel needs. Text that begins like a formula gets an apostrophe; numbers never do."""
    text = io.TextIOWrapper(file, encoding="utf-8-sig", errors="replace", newline="")
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in chain([header], rows))
    text.detach()


def write_xlsx(file: IO[bytes], sheets: Mapping[str, tuple[Sequence[str], Iterable[Row]]]) -> None:
    """A sheet for each title, from its header and rows. Text is stored unchanged, in cells typed as text."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for title, (header, rows) in sheets.items():
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", title)[:31])
        sheet.freeze_panes = "A2"
        rest = iter(rows)
        first = list(islice(rest, 100))
        for number, column in enumerate(zip(header, *first, strict=False), 1):
            longest = max(len(value) if isinstance(value, str) else 10 for value in map(_plain, column))
            sheet.column_dimensions[get_column_letter(number)].width = min(longest + 2, 60)
        heading = [_text_cell(sheet, name) for name in header]
        for cell in heading:
            cell.font = Font(bold=True)
        sheet.append(heading)
        for row in chain(first, rest):
            sheet.append([_text_cell(sheet, value) if isinstance(value, str) else value for value in map(_plain, row)])
    book.save(file)


def _plain(value: Any) -> str | int | float | None:
    if hasattr(value, "item"):  # numpy's numbers
        value = value.item()
    if isinstance(value, datetime):  # as text, since a spreadsheet's times have no zone
        return value.isoformat(sep=" ", timespec="seconds")
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if value is None or isinstance(value, int | float) else str(value)


def _csv_cell(value: Any) -> str | int | float | None:
    value = _plain(value)
    return f"'{value}" if isinstance(value, str) and _FORMULA_START.match(value) else value


def _text_cell(sheet: Any, text: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    text = _NOT_IN_XML.sub("\ufffd", text)
    if len(text) > _XLSX_CELL_LENGTH:
        text = text[: _XLSX_CELL_LENGTH - len(_CUT_SHORT)] + _CUT_SHORT
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    return cell
