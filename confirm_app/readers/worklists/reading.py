"""Reads a worklist, or shows how far it can be read."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Level, Role, SequenceEntry
from confirm_app.engine.validation import MAX_NAME_LENGTH, Range, text_cause
from confirm_app.readers.file_names import is_wiff
from confirm_app.readers.tables.columns import ColumnMapping, header_key
from confirm_app.readers.tables.grid import Row
from confirm_app.readers.tables.numbers import parse_number
from confirm_app.readers.tables.preview import Preview, quoted
from confirm_app.readers.tables.reading import preview_list
from confirm_app.readers.tables.source import Source, read_source, source_name
from confirm_app.readers.tables.table import Table
from confirm_app.readers.worklists import layouts
from confirm_app.readers.worklists.matching import file_stem
from confirm_app.readers.worklists.quantities import factor_marks, with_quantities
from confirm_app.readers.worklists.replacing import replacements
from confirm_app.readers.worklists.roles import ROLES, guess_role, role_of_type

_LONGEST = {
    "file": 1000,
    "name": MAX_NAME_LENGTH,
    "sample_id": MAX_NAME_LENGTH,
    "replaces": 1000,
    "replaces_reason": 1000,
}
_PLATE_WELL = re.compile(r"\d+:[A-Za-z0-9]{1,2},\d{1,2}")  # MassLynx: 1:A,1
_DATA_FILE_STARTS = (b"<", b"\xef\xbb\xbf<", b"\x1f\x8b", b"CDF\x01", b"CDF\x02", b"\x89HDF")


def read_worklist(
    source: Source,
    *,
    name: str = "",
    mapping: ColumnMapping | None = None,
    answers: Mapping[str, str] | None = None,
    levels: Sequence[Level] = (),
) -> list[SequenceEntry]:
    """In injection order. Raises one InputError with every fault and open question."""
    preview = preview_worklist(source, name=name, mapping=mapping, answers=answers, levels=levels)
    preview.require_ready()
    return preview.entries


def preview_worklist(
    source: Source,
    *,
    name: str = "",
    mapping: ColumnMapping | None = None,
    answers: Mapping[str, str] | None = None,
    levels: Sequence[Level] = (),
) -> Preview:
    """Never raises for bad input. `mapping` is field -> column; `answers` is a question's key -> an option's value.

    `levels` are the method's. Without any, the columns for level, dilution and cut-off factor are not read.
    """
    fields = (*layouts.FIELDS, *layouts.QUANTITY_FIELDS) if levels else layouts.FIELDS
    return preview_list(source, name, fields, partial(_read, levels), mapping, answers)


def looks_like_worklist(source: Source, name: str = "") -> bool:
    """True also for a worklist with faults, so that they get reported."""
    name = source_name(source, name)
    if re.search(r"readme[^/\\]*$|\.(md|rst|json|html?|log|py)$", name, re.IGNORECASE):
        return False
    try:
        if _head(source).startswith(_DATA_FILE_STARTS):
            return False
        table = Table(read_source(source), Preview(name, layouts.FIELDS))
    except (InputError, OSError):
        return False
    _assign_columns(table, {})
    is_markdown = table.located.separator == "|" and not table.headers[0]
    has_columns = "file" in table.columns and len(table.columns) > 1
    is_known = has_columns or (bool(table.columns) and layouts.recognize(table) != layouts.UNKNOWN)
    return is_known and not is_markdown and not table.keys & layouts.RESULT_HEADERS


def _head(source: Source) -> bytes:
    if isinstance(source, bytes):
        return source[:8]
    with source.open("rb") as file:
        return file.read(8)


def _assign_columns(table: Table, mapping: ColumnMapping) -> None:
    """The word "sample" is also a role. As an alias, it would make a row look like the header, and so hide that row."""
    table.assign_columns(mapping)
    if "name" not in mapping:
        for column, header in enumerate(table.headers):
            if header_key(header) == "sample" and column not in table.columns.values():
                table.columns.setdefault("name", column)


def _read(levels: Sequence[Level], table: Table, mapping: ColumnMapping) -> None:
    preview = table.preview
    preview.layout = layouts.recognize(table)
    _assign_columns(table, mapping)
    if not table.has_required_columns():
        return
    table.report_unused_columns(mapping, refuse_misspelt=preview.layout == layouts.OWN)
    table.settle_rows({i: _PLATE_WELL for i, text in enumerate(table.headers) if header_key(text) == "samplelocation"})
    seen: dict[tuple[str, object], Row] = {}
    marks, rows = factor_marks(table), []
    for position, row in enumerate(table.rows, 1):
        entry = _entry(table, row, position, washes=bool(levels))
        if entry is None:
            continue
        if levels:
            entry = with_quantities(entry, table, row, levels, marks)
        # In a vendor's list, or in a wiff file, many samples may share one file.
        unique: dict[str, object] = {"order": entry.order}
        if preview.layout == layouts.OWN and not is_wiff(entry.file):
            unique["file"] = entry.file
        for field, value in unique.items():
            if (first := seen.setdefault((field, value), row)) is not row:
                preview.fault(table.place(row, field), f"{quoted(str(value))} is already in {first.place}")
        preview.entries.append(entry)
        rows.append(row)
    for at, cause in replacements(preview.entries)[1].items():
        preview.fault(table.place(rows[at], "replaces"), cause)
    preview.entries.sort(key=lambda entry: entry.order)
    if any(entry.role_guessed for entry in preview.entries):
        preview.note("Roles were guessed from sample types and names; confirm them.")


def _entry(table: Table, row: Row, position: int, *, washes: bool) -> SequenceEntry | None:
    file, sample_id = table.cell(row, "file"), table.cell(row, "sample_id")
    name = table.cell(row, "name") or file_stem(file)[:MAX_NAME_LENGTH]
    causes = {field: text_cause(table.cell(row, field), longest) for field, longest in _LONGEST.items()}
    if not file:
        causes["file"] = "is empty; every injection needs its data file"
    order = _whole_number(table.cell(row, "order")) if "order" in table.columns else position
    if order is None:
        causes["order"] = "is not a whole number"
    stated = table.cell(row, "role")
    if stated and not role_of_type(stated):
        causes["role"] = f"is not one of: {', '.join(ROLES.values())}"
    for field, cause in causes.items():
        if cause:
            cell = table.cell(row, field)
            table.preview.fault(table.place(row, field), f"{quoted(cell) if cell else 'the cell'} {cause}")
    if order is None or any(causes.values()):
        return None
    role = ROLES.get(header_key(stated))
    guess = _guess(table, name, file, stated or table.cell(row, "type"), washes)
    replacing: dict[str, Any] = {field: table.cell(row, field) for field in ("replaces", "replaces_reason")}
    return SequenceEntry(order, file, name, role or guess, sample_id, role_guessed=role is None, **replacing)


def _whole_number(cell: str) -> int | None:
    try:
        number = parse_number(cell, Range(0, 1e9), frozenset())
    except ValueError:
        return None
    return int(number) if number.is_integer() else None


def _guess(table: Table, name: str, file: str, vendor_type: str, washes: bool) -> Role:
    if vendor_type and not role_of_type(vendor_type) and len(table.preview.notes) < 20:
        table.preview.note(f"The sample type {quoted(vendor_type)} is not known; the name was used instead.")
    role, by_file = guess_role(name, vendor_type, washes=washes), guess_role(file_stem(file), washes=washes)
    return by_file if role == "sample" and by_file in ("blank", "wash") else role
