"""A TraceFinder export has a second table under the peaks, with a row for each compound."""

from typing import Any

from confirm_app.readers.tables.columns import header_key
from confirm_app.readers.tables.table import Table


def take_compound_section(table: Table) -> dict[str, dict[str, Any]]:
    """Removes it from the table's rows, and returns each compound's values by field."""
    start = next((i for i, row in enumerate(table.rows) if "compoundname" in map(header_key, row.cells[:3])), None)
    if start is None:
        return {}
    header, *rows = table.rows[start:]
    del table.rows[start:]
    table.preview.row_count = start
    columns = {header_key(cell): column for column, cell in enumerate(header.cells)}
    compounds = {}
    for row in rows:
        name, kind, standard, formula = (
            row.cell(columns.get(key))
            for key in ("compoundname", "compoundtype", "istdcompoundname", "chemicalformula")
        )
        values = {
            "is_internal_standard": "internalstandard" in header_key(kind),
            "internal_standard": standard if standard != name else "",
            "formula": formula,
        }
        compounds[name] = {field: value for field, value in values.items() if value}
    return compounds
