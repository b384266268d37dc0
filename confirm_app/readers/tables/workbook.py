"""The visible sheets of an xlsx workbook as rows of text."""

import io
import warnings
import zipfile
from typing import Any

from confirm_app.engine.errors import InputError
from confirm_app.readers import limits
from confirm_app.readers.tables.grid import Row, check_size, clean
from confirm_app.readers.tables.identifiers import shown_value

_SAVE_AS = "save it as xlsx or CSV"
_MAX_CELLS = 5_000_000


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"this is an old Excel, encrypted or vendor's binary file; {_SAVE_AS}")
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes) -> dict[str, list[Row]]:
    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            return _read(data)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML layers raise
        raise InputError(f"the workbook is damaged or cut off; {_SAVE_AS} again") from error


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"this zip file is not an xlsx workbook; open the list and {_SAVE_AS}")
        if sum(entry.file_size for entry in archive.infolist()) > limits.LIMITS.table_bytes:
            raise InputError(limits.past_limit("the unpacked workbook", "table_bytes"))
        for entry in archive.infolist():
            if b"<!ENTITY" in archive.read(entry).replace(b"\0", b""):
                raise InputError("the workbook declares XML entities, which are not accepted", place=entry.filename)


def _read(data: bytes) -> dict[str, list[Row]]:
    import openpyxl

    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
    )
    return {
        sheet.title: _rows(sheet, formulas[sheet.title])
        for sheet in values.worksheets
        if sheet.sheet_state == "visible"
    }


def _rows(values: Any, formulas: Any) -> list[Row]:
    values.reset_dimensions()  # the stated size is often wrong
    formulas.reset_dimensions()
    rows, cells_seen = [], 0
    for number, (stored, typed) in enumerate(zip(values.rows, formulas.values, strict=True), 1):
        cells_seen += len(stored) + 1
        if cells_seen > _MAX_CELLS:
            raise InputError(f"a sheet may have {_MAX_CELLS:,} cells", place=f"row {number}")
        cells = [_text(cell, formula) for cell, formula in zip(stored, typed, strict=True)]
        if any(cells):
            check_size(number, len(cells))
            shown = {
                column: display
                for column, (cell, text) in enumerate(zip(stored, cells, strict=True))
                if text and (display := shown_value(text, cell.value, cell.number_format)) != text
            }
            rows.append(Row(number, cells, shown or None))
    return rows


def _text(cell: Any, formula: object) -> str:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for an empty cell; one that gave "" may.
        return "" if formula is None or cell.data_type in ("s", "str") else str(formula)
    return f"{value:.15g}" if isinstance(value, float) else clean(str(value))
