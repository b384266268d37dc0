"""The levels of a method in the editor.

A stored level names its analytes. The editor's script instead keeps a row of cells on each analyte, one for each
level, so that amounts follow the analyte whatever is typed for its name.
"""

from collections.abc import Sequence
from typing import Any

from msgspec import Struct

from confirm_app.engine.method import Analyte, Level
from confirm_app.engine.validation import MAX_NAME_LENGTH
from confirm_app.readers.methods.amounts import is_absent, parse_amount
from confirm_app.readers.tables.amounts import same_unit, split_unit
from confirm_app.readers.tables.numbers import amount_marks
from confirm_app.readers.tables.preview import quoted

Cell = str | float | None
CellFault = tuple[int, str, str]  # the analyte's position, the path within it, and the message


class TypedLevel(Struct, forbid_unknown_fields=True):
    name: str = ""
    amounts: dict[str, float | None] = {}


def read_typed_levels(
    given: Sequence[TypedLevel], analytes: Sequence[Analyte], rows: Sequence[Sequence[Cell]]
) -> tuple[list[Level], list[CellFault]]:
    levels = [Level(level.name.strip(), dict(level.amounts)) for level in given]
    marks = amount_marks((cell.strip() for row in rows for cell in row if isinstance(cell, str)), ",")
    faults = []
    for position, (analyte, row) in enumerate(zip(analytes, rows, strict=True)):
        for column, (level, cell) in enumerate(zip(levels, row, strict=False)):
            if cell is None or cell == "" or (isinstance(cell, str) and (cell.isspace() or is_absent(cell))):
                continue
            try:
                level.amounts[analyte.name] = _amount(cell, analyte, marks)
            except ValueError as error:
                faults.append((position, f"amounts.{column}", f"Level {level.name[:MAX_NAME_LENGTH]!r}: {error}"))
    return levels, faults


def _amount(cell: Any, analyte: Analyte, marks: frozenset[str]) -> float | None:
    if not isinstance(cell, str):
        return float(cell)
    number, unit = split_unit(cell.strip())
    if number and unit and not same_unit(unit, analyte.unit):
        raise ValueError(f"{quoted(unit)} is not the analyte's unit, and units are not converted")
    return parse_amount(number or cell.strip(), marks)
