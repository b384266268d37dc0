"""The steps that transition lists and worklists share, from a file to its preview."""

from collections.abc import Callable, Mapping, Sequence

from confirm_app.engine.errors import InputError
from confirm_app.readers.tables.columns import ColumnMapping, Field
from confirm_app.readers.tables.preview import Preview
from confirm_app.readers.tables.source import Source, read_source, source_name
from confirm_app.readers.tables.table import Table


def preview_list(
    source: Source,
    name: str,
    fields: Sequence[Field],
    read_rows: Callable[[Table, ColumnMapping], None],
    mapping: ColumnMapping | None,
    answers: Mapping[str, str] | None,
) -> Preview:
    """`read_rows` enters what it reads in the table's preview. Bad input becomes that preview's faults."""
    preview = Preview(source_name(source, name), fields, answers or {})
    try:
        table = Table(read_source(source), preview)
        read_rows(table, mapping or {})
        table.note_code_page()
    except InputError as error:
        preview.faults += error.faults
    preview.order_faults()
    return preview
