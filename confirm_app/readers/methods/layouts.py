"""Recognizes the program that wrote a list, which tells what its columns mean."""

import re
from collections.abc import Sequence
from dataclasses import replace

from confirm_app.readers.methods.fields import TIME_FIELDS
from confirm_app.readers.tables.columns import ColumnMapping, header_key, header_keys, header_unit
from confirm_app.readers.tables.numbers import is_number
from confirm_app.readers.tables.table import Table

OWN, SKYLINE, AGILENT, TSQ, TRACEFINDER = "MS Confirm", "Skyline", "Agilent", "Thermo TSQ", "Thermo TraceFinder"
SCIEX, UNKNOWN = "SCIEX", "Other"

# The first layout with all the headers of one of its sets.
_SIGNS = (
    (OWN, ["analyte mz", "analyte formula adduct storedrti"]),
    (TRACEFINDER, ["compoundname workflow", "peakpolarity"]),
    (SKYLINE, ["moleculelistname", "moleculename", "precursorname", "explicitretentiontime", "precursorcharge"]),
    (AGILENT, ["precursorion production", "deltarettime", "ms1res"]),
    (TSQ, ["compound precursormz productmz", "compound mz retentiontimemin rtwindowmin", "q1 q3 starttimemin"]),
    (SCIEX, ["q1massda", "q1 q3 id"]),
)
_NOT_VALUES = {"", "yes", "no", "true", "false", "y", "n", "x", "0", "1"}
_ROWS_TO_RECOGNIZE = 9
_LONGEST_DWELL_S = 2  # nothing elutes so early
_FLAG_WITH_DECIMALS = re.compile(r"([+-]?[01])[.,]0+")


def as_word(cell: str) -> str:
    """For comparing with flags and choices. Spreadsheets and pandas write a 1 as 1.0."""
    whole = _FLAG_WITH_DECIMALS.fullmatch(cell)
    return whole[1] if whole else cell.casefold()


def recognize(table: Table) -> str:
    if not table.has_header:
        # Not by the first row alone: a fault in it is to be reported as such.
        fitting = [_is_sciex_row(row.cells) for row in table.rows[:_ROWS_TO_RECOGNIZE]]
        return SCIEX if fitting[0] or 2 * sum(fitting) > len(fitting) else UNKNOWN
    for layout, signs in _SIGNS:
        if any(table.keys.issuperset(sign.split()) for sign in signs):
            return layout
    return UNKNOWN


def _is_sciex_row(cells: Sequence[str]) -> bool:
    return len(cells) > 3 and all(map(is_number, cells[:3])) and bool(cells[3]) and not is_number(cells[3])


def assign_columns(table: Table, layout: str, mapping: ColumnMapping) -> None:
    if layout == SCIEX and not table.has_header:
        mapping = {**_headerless_columns(table, mapping), **mapping}
    table.assign_columns(mapping)
    columns = table.columns

    def move(source: str, target: str) -> None:
        if source in columns and target not in columns and not {source, target} & set(mapping):
            columns[target] = columns.pop(source)

    def values(field: str) -> set[str]:
        return {as_word(table.cell(row, field)) for row in table.rows}

    if table.header("mz_without_product") == table.header("mz") and "mz_without_product" not in mapping:
        columns.pop("mz_without_product", None)
    for field in TIME_FIELDS:
        if field not in mapping and _has_other_unit(table.header(field)):
            del columns[field]  # a dwell time, an isolation window or a relative tolerance
    if "rtmax" in header_keys(table.header("end_time")):
        move("rt_min", "start_time")
    time_key = "" if "rt_min" in mapping else header_key(table.header("rt_min"))
    if time_key == "time" and not _holds_retention_times(table, "'Time'"):
        del columns["rt_min"]  # a dwell time
    elif time_key and _holds_dwell_seconds(table):
        del columns["rt_min"]
    if layout != OWN and values("internal_standard") <= _NOT_VALUES:
        move("internal_standard", "is_internal_standard")
    if layout != OWN and "precursor_mz" in columns:
        for field in ("adduct", "charge"):
            if header_key(table.header(field)) == field:
                move(field, f"precursor_{field}")
    if any(is_number(value) for value in values("quantifier") - _NOT_VALUES):
        move("quantifier", "mz")
    if values("qualifier_1") <= _NOT_VALUES and "qualifier_1" not in mapping:
        columns.pop("qualifier_1", None)  # a tick, not a mass
    if layout != OWN and "peptide" not in mapping and not values("peptide") <= _NOT_VALUES:
        move("peptide", "analyte")
        columns.pop("peptide", None)
    if "mz" not in columns and "formula" in columns and "adduct" in columns:  # the masses can be computed
        table.preview.fields = [replace(f, required=False) if f.name == "mz" else f for f in table.preview.fields]


def _has_other_unit(header: str) -> bool:
    """Than minutes or seconds."""
    return header_unit(header) not in (None, "min", "s") or header.rstrip(")] ").endswith("%")


def _holds_dwell_seconds(table: Table) -> bool:
    header = table.header("rt_min")
    if "time" not in header_keys(header) or header_unit(header) != "s":
        return False
    cells = list(filter(None, (table.cell(row, "rt_min") for row in table.rows)))
    return all(is_number(cell) and float(cell.replace(",", ".")) <= _LONGEST_DWELL_S for cell in cells)


def _headerless_columns(table: Table, mapping: ColumnMapping) -> dict[str, int]:
    columns = {"precursor_mz": 0, "mz": 1, "analyte": 3}
    if not any(cell for row in table.rows for cell in row.cells[5:]) and len(table.headers) > 4:
        columns["collision_energy"] = 4  # in wider lists it is one of several voltages, in no fixed order
    if "rt_min" not in mapping and _holds_retention_times(table, "the third column"):
        columns["rt_min"] = 2
    return columns


def _holds_retention_times(table: Table, column: str) -> bool:
    options = {"dwell": "dwell time", "retention": "retention time in minutes"}
    remedy = "give the list a header row such as Q1,Q3,Dwell,Name,CE or Q1,Q3,RT,Name,CE"
    return table.preview.ask("time_column", f"What does {column} hold?", options, remedy=remedy) == "retention"
