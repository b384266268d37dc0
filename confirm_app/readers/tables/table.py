"""A list's rows under its header, read by field."""

import re
from collections.abc import Mapping
from itertools import dropwhile, pairwise

from confirm_app.readers.tables.amounts import same_unit, split_unit
from confirm_app.readers.tables.columns import (
    ColumnMapping,
    candidate_columns,
    chosen_column,
    count_fields,
    header_key,
    header_unit,
    is_units_row,
    misspelt_field,
)
from confirm_app.readers.tables.decoding import code_page_note
from confirm_app.readers.tables.grid import Row
from confirm_app.readers.tables.identifiers import as_identifier
from confirm_app.readers.tables.locate import locate
from confirm_app.readers.tables.numbers import is_number
from confirm_app.readers.tables.preview import Preview, quoted
from confirm_app.readers.tables.sections import body

PREVIEW_ROWS = 8
AS_STORED = "identifiers_as_stored"  # an answer that leaves the cells of names as they are
_IDENTIFIERS = ("file", "name", "sample_id", "replaces", "analyte", "internal_standard", "names")
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe")
# A name whose commas all stand between locants: 2,4-D, N,N-dimethyltryptamine, p,p'-DDE, indeno[1,2,3-cd]pyrene.
_LOCANT = r"(?:\d{1,2}[a-zαβ]?|[A-Za-zαβ]|alpha|beta)['′’]*"
NAME_WITH_LOCANTS = re.compile(rf"(?:[^,]*?(?<![^\W_]){_LOCANT}(?:,{_LOCANT})+[-\])])+[^,]*[^\W\d][^,]*")


class Table:
    """Reports what it finds, faults included, to its preview."""

    def __init__(self, data: bytes, preview: Preview) -> None:
        self.preview = preview
        self.columns = preview.mapping
        self.is_grid = False  # then its headers are names too, and every column is read
        self.located = locate(data, preview)
        self.take_header(self.located.header)

    def take_header(self, header: int | None) -> None:
        """`header` is an index into the located rows."""
        rows, preview = self.located.rows, self.preview
        self.has_header = header is not None
        if header is None:
            self.titles, self.header_place = [], ""
            self.rows = list(dropwhile(lambda row: sum(map(is_number, row.cells[:2])) == 0, rows)) or rows
            self.headers = [f"Column {i + 1}" for i in range(max(len(row.cells) for row in self.rows))]
        else:
            self.titles, self.header_place = rows[:header], rows[header].place
            self.headers, self.rows = (
                list(rows[header].cells),
                body(self.titles, rows[header], rows[header + 1 :], preview),
            )
            self._take_units_row()
            self._drop_total_row()
        self.keys = {header_key(header) for header in self.headers}
        preview.headers, preview.row_count = self.headers, len(self.rows)
        self._show_rows()

    def cell(self, row: Row, field: str) -> str:
        return row.cell(self.columns.get(field))

    def header(self, field: str) -> str:
        return self.headers[self.columns[field]] if field in self.columns else ""

    def place(self, row: Row, field: str) -> str:
        return f"{row.place}, {self.header(field)}" if self.header(field) else row.place

    def assign_columns(self, mapping: ColumnMapping) -> None:
        """The user's choices first, then aliases for the other fields and columns."""
        known = {field.name for field in self.preview.fields}
        for name, choice in mapping.items():
            if name not in known:
                self.preview.fault("mapping", f"there is no field {quoted(name)}")
            elif choice is not None and choice != "":
                column = chosen_column(self.headers, choice)
                if column is None:
                    self.preview.fault("mapping", f"there is no column {quoted(str(choice))} for {name}")
                else:
                    self.columns[name] = column
        for field in self.preview.fields:
            if field.name in mapping:
                continue
            found = [i for i in candidate_columns(self.headers, field) if i not in self.columns.values()]
            if found:
                self.columns[field.name] = found[0]
            if any(row.cell(i) != row.cell(found[0]) for i in found[1:] for row in self.rows):
                cause = (
                    f"columns {found[0] + 1} and {found[1] + 1} both have the header {quoted(self.headers[found[0]])}"
                )
                self.preview.fault(self.header_place, f"{cause} and differ; remove one or map the right one")

    def has_required_columns(self) -> bool:
        missing = [field for field in self.preview.fields if field.required and field.name not in self.columns]
        for field in missing:
            seen = ", ".join(quoted(header) for header in self.headers[:12] if header)
            found = f"the headers are {seen}" if self.has_header else "no header row was found"
            cause = (
                f"no column gives the {field.label} ({found}); name a column {field.name!r}, or map it in the preview"
            )
            self.preview.fault(self.header_place, cause)
        if not self.rows:
            self.preview.fault(self.header_place, "there are no rows below the header")
        self._refuse_earlier_table()
        return not missing

    def _refuse_earlier_table(self) -> None:
        """The header with the most known columns is taken, and a table above it would pass for a title."""
        required = [field for field in self.preview.fields if field.required]
        for row, below in pairwise(self.titles):
            is_header = count_fields(row.cells, self.preview.fields) > 1 and len(below.cells) >= len(row.cells)
            if is_header and count_fields(row.cells, required) == len(required) and any(below.cells[1:]):
                cause = f"this header differs from that in {self.header_place}; put all rows under one header"
                self.preview.fault(row.place, cause)
                return

    def report_unused_columns(self, mapping: ColumnMapping, *, refuse_misspelt: bool) -> None:
        filled = {i for row in self.rows for i, cell in enumerate(row.cells) if cell}
        unused = [
            header or f"column {i + 1}"
            for i, header in enumerate(self.headers)
            if (header or i in filled) and i not in self.columns.values()
        ]
        if unused:
            self.preview.note(f"Columns not used: {', '.join(unused[:30])}{'…' * (len(unused) > 30)}.")
        free = [field.name for field in self.preview.fields if field.name not in {*self.columns, *mapping}]
        for header in unused[:100] if refuse_misspelt else []:
            if meant := misspelt_field(header, free):
                self.preview.fault(self.header_place, f"{quoted(header)} is not a known column; is it {meant!r}?")

    def settle_rows(self, split_values: Mapping[int, re.Pattern[str]]) -> None:
        """Mends or refuses rows that are too long. `split_values`: by column, values known to hold a bare comma."""
        if self.located.separator:
            has_points = any("." in cell and is_number(cell) for row in self.rows for cell in row.cells)
            if self.located.separator == ",":
                self.rows = [self._rejoined(row, split_values) for row in self.rows]
            self.rows = [row for row in self.rows if self._fits(row, has_points)]
        if self.preview.answers.get(AS_STORED) is None:
            self._settle_identifiers()
        self._show_rows()

    def _rejoined(self, row: Row, split_values: Mapping[int, re.Pattern[str]]) -> Row:
        cells = row.cells
        for column, pattern in sorted(split_values.items()):
            for extra in range(min(len(cells) - len(self.headers), 12), 0, -1):
                value = ",".join(cells[column : column + extra + 1])
                if len(value) <= 300 and pattern.fullmatch(value):
                    cells = [*cells[:column], value, *cells[column + extra + 1 :]]
                    self.preview.note("Values with a comma but no quotation marks were put together again.")
                    break
        return Row(row.number, cells)

    def _fits(self, row: Row, has_points: bool) -> bool:
        extra = row.cells[len(self.headers) :]
        # Empty cells at the end are harmless, unless bare decimal commas may have pushed them there.
        split_number = not has_points and any(a.isdecimal() and b.isdecimal() for a, b in pairwise(row.cells))
        if any(extra) or (extra and self.located.separator == "," and split_number):
            cause = f"{len(row.cells)} cells under {len(self.headers)} headers"
            self.preview.fault(
                row.place, f"{cause}; put a value that holds {self.located.separator!r} in quotation marks"
            )
            return False
        return True

    def _settle_identifiers(self) -> None:
        columns = [(field, self.columns[field]) for field in _IDENTIFIERS if field in self.columns]
        for row in self.rows:
            for field, column in columns:
                if cell := row.cell(column):
                    try:
                        row.cells[column] = as_identifier(cell, (row.shown or {}).get(column, cell))
                    except ValueError as error:
                        if not (field == "internal_standard" and cell == "#N/A"):  # as Skyline says "none"
                            self.preview.fault(self.place(row, field), f"{quoted(cell)} {error}")

    def note_code_page(self) -> None:
        if page := self.located.encoding:
            used = range(len(self.headers)) if self.is_grid or not self.columns else self.columns.values()
            texts = [self.headers[i] for i in used if self.is_grid] + [row.cell(i) for row in self.rows for i in used]
            self.preview.code_page_note = code_page_note(self.preview.name, page, texts)
            self.preview.note(self.preview.code_page_note)

    def _take_units_row(self) -> None:
        if self.rows and is_units_row(self.rows[0].cells):
            units = self.rows.pop(0)
            for i, header in enumerate(self.headers):
                own, below = (header_unit(text) or split_unit(text)[1] for text in (header, units.cell(i)))
                if own and below and not same_unit(own, below):
                    self.preview.fault(units.place, f"{quoted(header)} has the unit {below!r} below it; keep one")
                elif below and not own:
                    self.headers[i] = f"{header} ({units.cell(i).strip('()[]')})"

    def _drop_total_row(self) -> None:
        if len(self.rows) > 1 and header_key(next(filter(None, self.rows[-1].cells))) in _TOTALS:
            self.preview.note(f"The total in {self.rows.pop().place} was left out.")

    def _show_rows(self) -> None:
        self.preview.rows = [[row.cell(i) for i in range(len(self.headers))] for row in self.rows[:PREVIEW_ROWS]]
