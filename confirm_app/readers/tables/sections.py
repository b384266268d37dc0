"""Which of the rows below a header belong to its table."""

import re

from confirm_app.readers.tables.columns import header_key
from confirm_app.readers.tables.grid import Row
from confirm_app.readers.tables.preview import Preview, first_few, quoted

_HEADING = re.compile(r"\[[^\[\]]+\]")


def body(titles: list[Row], header: Row, rows: list[Row], preview: Preview) -> list[Row]:
    """Without comments and repeated headers. A row such as [Stimulants] heads a group, or in an export a section."""
    if sum(map(bool, header.cells)) < 2:
        return [row for row in rows if row.cells != header.cells]
    blocks: list[tuple[Row, list[Row]]] = [(header, [])]
    for row in rows:
        if _heading(row):
            blocks.append((row, []))
        elif row.cells != header.cells and not (row.cells[0].startswith("#") and not any(row.cells[1:])):
            blocks[-1][1].append(row)
    kept, groups = blocks[0][1], []
    own_section = next(filter(None, map(_heading, reversed(titles))), "")
    narrowest = min(map(_width, kept), default=0)
    for heading, block in blocks[1:]:
        is_settings = header_key(own_section) == "batchtable" or all(_width(row) < min(narrowest, 3) for row in block)
        if own_section and block and is_settings:
            span = f"rows {heading.number} to {block[-1].number}"
            preview.note(f"The section {quoted(_heading(heading))} in {span} was left out.")
        else:
            groups.append(quoted(_heading(heading)))
            kept += block
    if groups:
        preview.note(f"These headings were skipped, and the rows below them were read: {first_few(groups)}.")
    return kept


def _heading(row: Row) -> str:
    filled = list(filter(None, row.cells))
    return filled[0] if len(filled) == 1 and _HEADING.fullmatch(filled[0]) else ""


def _width(row: Row) -> int:
    return sum(map(bool, row.cells))
