"""Writes analytes as method.csv, and levels as levels.csv."""

import csv
import io
from collections.abc import Sequence

from confirm_app.engine.method import Analyte, Ion, Method
from confirm_app.readers.methods.fields import ANALYTE_COLUMNS, ION_COLUMNS
from confirm_app.readers.tables.grid import guard

_ALWAYS = ("analyte", "rt_min", "rt_window_min", "precursor_mz", "mz", "polarity")
_UNSAID = {column: getattr(Analyte("", []), column) for column in ("curve", "weighting", "acceptance")}


def write_method_csv(analytes: Sequence[Analyte]) -> str:
    """A row for each ion. Unused optional columns are left out; library spectra and overrides have no column."""
    rows = [_row(analyte, ion) for analyte in analytes for ion in analyte.ions]
    used = [column for column in (*ION_COLUMNS, *ANALYTE_COLUMNS) if any(row[column] for row in rows)]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys([*_ALWAYS, *used])), extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def write_levels_csv(method: Method) -> str:
    """In long form. An entry for identity alone has no concentration."""
    units = {analyte.name: analyte.unit for analyte in method.analytes}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("level", "analyte", "concentration", "unit"))
    for level in method.levels:
        writer.writerows(map(_cell, (level.name, name, amount, units[name])) for name, amount in level.amounts.items())
    return text.getvalue()


def _row(analyte: Analyte, ion: Ion) -> dict[str, str]:
    values = {"analyte": analyte.name} | {column: getattr(analyte, column) for column in ANALYTE_COLUMNS}
    values |= {column: None for column, default in _UNSAID.items() if values[column] == default}
    values |= {column: getattr(ion, attribute) for column, attribute in ION_COLUMNS.items()}
    return {column: _cell(value) for column, value in values.items()}


def _cell(value: str | float | bool | None) -> str:
    if value is None or isinstance(value, bool):
        return "yes" if value else ""
    return guard(value) if isinstance(value, str) else repr(float(value)).removesuffix(".0")
