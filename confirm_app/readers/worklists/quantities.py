"""A worklist's levels, dilutions and cut-off factors."""

import re
from collections.abc import Sequence

from msgspec.structs import replace

from confirm_app.engine.batch.levels import LEVELLED_ROLES
from confirm_app.engine.levels_fit import level_named
from confirm_app.engine.method import Level, SequenceEntry
from confirm_app.engine.validation import FACTOR, text_cause
from confirm_app.readers.tables.grid import Row
from confirm_app.readers.tables.numbers import amount_marks, parse_number
from confirm_app.readers.tables.preview import quoted
from confirm_app.readers.tables.table import Table
from confirm_app.readers.worklists.roles import guess_role

FACTORS = ("dilution", "cutoff_factor")
_NOTHING = {"", "-", "–", "—", "na", "n/a"}


def parse_factor(text: str, marks: frozenset[str] = frozenset(".")) -> float:
    """Empty is 1. Raises ValueError with the cause."""
    text = text.strip()
    if text.casefold() in _NOTHING:
        return 1.0
    if re.fullmatch(r"\d+ ?[:/+] ?\d+", text):
        raise ValueError(
            f"{quoted(text)} can be read in more than one way; give the factor itself, such as 10 for tenfold"
        )
    return parse_number(text, FACTOR, marks, ("x", "×", "-fold", "fold"))


def factor_marks(table: Table) -> frozenset[str]:
    return amount_marks((table.cell(row, field) for field in FACTORS for row in table.rows), table.located.separator)


def with_quantities(
    entry: SequenceEntry, table: Table, row: Row, levels: Sequence[Level], marks: frozenset[str]
) -> SequenceEntry:
    """A level that the method lacks is kept as it is written, so that it can be named and put right."""
    for field in FACTORS:
        try:
            entry = replace(entry, **{field: parse_factor(table.cell(row, field), marks)})
        except ValueError as error:
            table.preview.fault(table.place(row, field), str(error))
    cell = table.cell(row, "level")
    if cause := text_cause(cell):
        table.preview.fault(table.place(row, "level"), f"{quoted(cell)} {cause}")
        return entry
    known = level_named(levels, cell)
    if known and entry.role == "sample" and not table.cell(row, "role") + table.cell(row, "type"):
        entry = replace(entry, role=role if (role := guess_role(known)) in LEVELLED_ROLES else "sample")
    if entry.role not in LEVELLED_ROLES:
        if known:
            table.preview.note("Only references and positive controls have levels; those of other rows were left out.")
        return entry
    if "level" not in table.columns and entry.role_guessed and (known := level_named(levels, entry.name)):
        table.preview.note(
            "The list has no column of levels, so an injection with the name of a level was given that level."
        )
    return replace(entry, level=known or ("" if cell.casefold() in _NOTHING else cell))
