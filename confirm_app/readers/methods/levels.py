"""Reads a method's levels. Long form has a row for each amount; wide form is a grid, either way round."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from confirm_app.engine.levels_fit import level_key, zero_cause
from confirm_app.engine.method import Analyte, Level
from confirm_app.engine.validation import MAX_LEVELS, level_causes, text_cause
from confirm_app.readers.methods.amounts import is_absent, is_present, parse_amount
from confirm_app.readers.methods.naming import folded
from confirm_app.readers.tables.amounts import same_unit, split_unit
from confirm_app.readers.tables.columns import ColumnMapping, Field, header_key, header_keys
from confirm_app.readers.tables.grid import Row
from confirm_app.readers.tables.numbers import amount_marks
from confirm_app.readers.tables.preview import MAX_FAULTS, Preview, quoted
from confirm_app.readers.tables.reading import preview_list
from confirm_app.readers.tables.source import Source
from confirm_app.readers.tables.table import NAME_WITH_LOCANTS, Table

_LEVEL = Field("level", "level", "level name,level id,calibration level,cal level,levels", required=True)
_ANALYTE = Field(
    "analyte",
    "analyte's name",
    "analyte name,compound name,compound,molecule name,molecule,component name,component,substance,analytes,name",
    required=True,
)
_CONCENTRATION = Field(
    "concentration",
    "concentration",
    "conc,amount,nominal,nominal concentration,nominal conc,expected concentration,exp conc,actual concentration,"
    "analyte concentration,std conc,level concentration,value",
)
_UNIT = Field("unit", "unit", "units,concentration unit,concentration units,conc unit,conc units")
FIELDS = (_LEVEL, _ANALYTE, _CONCENTRATION, _UNIT)
_REMARKS = {"remark", "remarks", "comment", "comments", "note", "notes"}
_NO_LEVELS = {"no", "nr", "num", "number", "id", "index", "idx", "pos", "position", "row", "line", "order", "item"}
_NO_LEVELS |= {"sno", "srno", "lfdnr", "unnamed0", "rt", "retentiontime", "mz", "mw", "molecularweight"}


class _LevelAmount(NamedTuple):
    place: str
    level: str
    analyte: str
    cell: str  # empty: for identity alone
    units: tuple[str, ...]  # those that the headers and a column of units give
    analyte_place: str
    level_place: str


def read_levels(source: Source, analytes: Sequence[Analyte], *, name: str = "") -> tuple[list[Level], list[Analyte]]:
    """The levels, and the analytes with the units that the file gives. Raises one InputError with every fault."""
    preview = preview_levels(source, analytes, name=name)
    preview.require_ready()
    return preview.levels, preview.analytes


def preview_levels(
    source: Source, analytes: Sequence[Analyte], *, name: str = "", whole: bool = True, code_page: str = ""
) -> Preview:
    """Never raises for bad input. Unless they are `whole`, the levels need not yet suit the analytes' curves."""
    return preview_list(source, name, FIELDS, partial(_read, analytes, whole), None, {"encoding": code_page})


def _read(analytes: Sequence[Analyte], whole: bool, table: Table, mapping: ColumnMapping) -> None:
    preview = table.preview
    known = {folded(analyte.name): analyte for analyte in analytes}
    is_long = all(any(field.rank(header) is not None for header in table.headers) for field in (_LEVEL, _ANALYTE))
    entries = list(_long(table) if is_long else _wide(table, known))
    _gather(entries, known, table, whole)
    if not preview.levels and not preview.faults:
        preview.fault("", "there are no levels; give the columns level, analyte and concentration")
    if whole and not preview.faults:
        for index, cause in level_causes(preview.analytes, preview.levels):
            preview.fault("" if index is None else preview.analytes[index].name, cause)


def _long(table: Table) -> Iterator[_LevelAmount]:
    table.assign_columns({})
    unused = [header for i, header in enumerate(table.headers) if header and i not in table.columns.values()]
    if "concentration" not in table.columns and unused:
        cause = f"no column gives the concentration; if {quoted(unused[0])} does, name it 'concentration'"
        table.preview.fault(table.header_place, cause)
        return
    table.report_unused_columns({}, refuse_misspelt=True)
    table.settle_rows({table.columns["analyte"]: NAME_WITH_LOCANTS})
    header_unit = _unit_of(table.header("concentration"))
    for row in table.rows:
        level, analyte, cell, unit = (table.cell(row, field.name) for field in FIELDS)
        places = table.place(row, "analyte"), table.place(row, "level")
        yield _LevelAmount(table.place(row, "concentration"), level, analyte, cell, (header_unit, unit), *places)


def _unit_of(header: str) -> str:
    """Whatever stands in brackets, if it is no unit that we know."""
    return split_unit(header)[1] or header.replace("[", "(").partition("(")[2].strip(")] ")


def _wide(table: Table, known: dict[str, Analyte]) -> Iterator[_LevelAmount]:
    rows = table.located.rows
    grid = [index for index, row in enumerate(rows) if any(row.cells[1:])]
    if not grid:
        return
    headed = (i for i in grid if any(map(_heads_names, rows[i].cells)))
    table.take_header(next(headed, grid[0]))
    leftmost = min((next(i for i, cell in enumerate(row.cells) if cell) for row in table.rows), default=0)
    first = next((i for i, header in enumerate(table.headers) if _heads_names(header)), leftmost)
    table.columns["names"], table.is_grid = first, True
    table.settle_rows({first: NAME_WITH_LOCANTS})
    unit_column = next((i for i, header in enumerate(table.headers) if _UNIT.rank(header) is not None), None)
    remarks = [i for i, header in enumerate(table.headers) if header_key(header) in _REMARKS]
    for column in remarks:
        table.preview.note(f"The column {quoted(table.headers[column])} was left out.")
    columns = [i for i in range(len(table.headers)) if i not in (first, unit_column, *remarks)]
    unit_row = next((row for row in table.rows[:1] if _is_unit_row(row, first)), Row(0, []))

    def named(text: str) -> tuple[str, str]:
        name, unit = split_unit(text)
        return (name, unit) if folded(name) in known and folded(text) not in known else (text, "")

    by_column = any(folded(named(table.headers[i])[0]) in known for i in columns)
    by_column |= _LEVEL.rank(table.headers[first]) is not None and not any(
        folded(named(row.cell(first))[0]) in known for row in table.rows
    )
    if not by_column and folded(table.headers[first]) in known:
        table.preview.fault(table.header_place, "the first row must name the levels, but it holds an analyte's amounts")
        return
    filled = [column for column in columns if any(row.cell(column) for row in table.rows)]
    if not by_column and filled and filled[0] < first < filled[-1]:  # such as row numbers, which would read as amounts
        cause = f"the column {quoted(table.headers[filled[0]])} stands before the names of the analytes"
        table.preview.fault(table.header_place, f"{cause}; if it is a level, move it to the others, or else delete it")
        return
    if not by_column and (doubt := _not_a_level(table, filled, first)):
        table.preview.fault(table.header_place, doubt)
        return
    corner_unit = split_unit(table.headers[first])[1]
    for row in table.rows:
        for column in columns if row is not unit_row else ():
            if not (cell := row.cell(column)):
                continue
            header = table.headers[column]
            level, analyte = (row.cell(first), header) if by_column else (header, row.cell(first))
            (analyte, analyte_unit), (level, level_unit) = named(analyte), _level_and_unit(level)
            units = (corner_unit, analyte_unit, level_unit, row.cell(unit_column), unit_row.cell(column).strip("()[]"))
            place = f"{row.place}, {header or f'column {column + 1}'}"
            places = (table.header_place, row.place) if by_column else (row.place, table.header_place)
            yield _LevelAmount(place, level, analyte, cell, units, *places)


def _not_a_level(table: Table, filled: list[int], names: int) -> str | None:
    """Any column of numbers would read as amounts."""
    for column in filled:
        if {*header_keys(table.headers[column])} & _NO_LEVELS or table.headers[column] == "#":
            return (
                f"the column {quoted(table.headers[column])} would be read as a level; delete it, or rename the level"
            )
    if len(filled) < 2 or len(table.rows) < 2 or filled[0] > names:
        return None
    cells = [row.cell(filled[0]).removesuffix(".") for row in table.rows]
    counts = all(cell.isdecimal() and len(cell) < 10 for cell in cells)
    stems = {header_key(table.headers[column]).strip("0123456789") for column in filled[:2]}
    if counts and len(stems) > 1 and all(int(b) == int(a) + 1 for a, b in pairwise(cells)):
        cause = f"the column {quoted(table.headers[filled[0]])} seems to number the rows"
        return f"{cause}; delete it, or if it is a level, put the names of the analytes first"
    return None


def _heads_names(cell: str) -> bool:
    return _LEVEL.rank(cell) is not None or _ANALYTE.rank(cell) is not None


def _is_unit_row(row: Row, first: int) -> bool:
    only_units = all(not split_unit(cell)[0] for cell in row.cells[first:])
    return only_units or header_key(row.cell(first)) in _UNIT.keys


def _level_and_unit(text: str) -> tuple[str, str]:
    """In "Cal 1 (ng/mL)" the unit is that of the cells. In "10 ng/mL" it is part of the level's name."""
    name, unit = split_unit(text)
    return (name, unit) if name and text.endswith((")", "]")) and name.count("(") == name.count(")") else (text, "")


def _gather(entries: list[_LevelAmount], known: dict[str, Analyte], table: Table, whole: bool) -> None:
    preview = table.preview
    marks = amount_marks((split_unit(entry.cell)[0] for entry in entries), table.located.separator)
    units = {analyte.name: (analyte.unit, "the method") for analyte in known.values() if analyte.unit}
    levels: dict[str, Level] = {}
    places: dict[tuple[str, str], str] = {}
    unknown: dict[str, str] = {}
    misnamed: dict[str, str] = {}
    for entry in entries:
        analyte = known.get(folded(entry.analyte))
        if analyte is None:
            unknown.setdefault(entry.analyte, entry.analyte_place)
        elif not analyte.is_target:
            preview.note("Internal standards and markers are in every level, so their entries were left out.")
        elif is_absent(entry.cell):
            continue
        elif cause := _name_cause(entry.level, levels):
            misnamed.setdefault(entry.level_place, cause)
        else:
            try:
                amount = _amount(entry, analyte, marks, units)
                if amount == 0 and whole and (cause := zero_cause(analyte)):
                    raise ValueError(f"{quoted(analyte.name)}: {cause}")
                level = levels.setdefault(level_key(entry.level), Level(entry.level, {}))
                first = places.setdefault((level.name, analyte.name), entry.place)
                if level.amounts.setdefault(analyte.name, amount) != amount:
                    raise ValueError(f"{quoted(analyte.name)} has another amount in {quoted(level.name)}, in {first}")
            except ValueError as error:
                preview.fault(entry.place, str(error))
    for place, cause in list(misnamed.items())[:MAX_FAULTS]:
        preview.fault(place, cause)
    for name, place in list(unknown.items())[:MAX_FAULTS]:
        preview.fault(place, _unknown_cause(name, known))
    preview.levels = list(levels.values())
    preview.analytes = [replace(one, unit=units[one.name][0]) if one.name in units else one for one in known.values()]


def _amount(
    entry: _LevelAmount, analyte: Analyte, marks: frozenset[str], units: dict[str, tuple[str, str]]
) -> float | None:
    if is_present(entry.cell):
        return None
    number, own_unit = split_unit(entry.cell)
    for unit in filter(None, (*entry.units, own_unit)):
        if cause := text_cause(unit):
            raise ValueError(f"the unit {cause}")
        first, where = units.setdefault(analyte.name, (unit, entry.place))
        if not same_unit(unit, first):
            raise ValueError(
                f"{quoted(analyte.name)} has the unit {quoted(unit)} here but {quoted(first)} in {where}; "
                "units are not converted, so give all its amounts in one unit"
            )
    return parse_amount((number or entry.cell).removesuffix(analyte.unit).strip() or entry.cell, marks)


def _name_cause(name: str, levels: dict[str, Level]) -> str | None:
    if not level_key(name):
        return "the level has no name"
    if cause := text_cause(name):
        return f"the level's name {cause}"
    if level_key(name) not in levels and len(levels) == MAX_LEVELS:
        return f"a method may have {MAX_LEVELS} levels"
    return None


def _unknown_cause(name: str, known: dict[str, Analyte]) -> str:
    if not name:
        return "the analyte has no name"
    close = get_close_matches(folded(name[:200]), known, n=1, cutoff=0.8)
    return f"{quoted(name)} is not an analyte of the method" + (f"; is it {known[close[0]].name!r}?" if close else "")
