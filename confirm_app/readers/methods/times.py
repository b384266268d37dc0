"""Seconds or minutes, full or half window: from the header or the layout, else from the user."""

import re

from confirm_app.readers.methods import layouts
from confirm_app.readers.methods.fields import TIME_FIELDS
from confirm_app.readers.tables.columns import header_keys, header_unit
from confirm_app.readers.tables.numbers import is_number
from confirm_app.readers.tables.preview import quoted
from confirm_app.readers.tables.table import Table

_IN_MINUTES = (layouts.SKYLINE, layouts.AGILENT, layouts.TSQ)
_FULL_WIDTH = {"explicitretentiontimewindow", "deltarettime", "deltart", "mrmwindow"}
_HALF_WIDTH = {"retentiontimetolerance", "rttolerance", "halfwindow"}
# Without a stated unit, larger values may as well be seconds.
_USUAL_TIME_MIN = 60
_USUAL_WINDOW_MIN = 3


def time_units(table: Table, layout: str) -> dict[str, str]:
    """'min' or 's' for each time column."""
    units: dict[str, str] = {}
    for field in TIME_FIELDS:
        if any(table.cell(row, field) for row in table.rows):
            units[field] = _unit(table, layout, field, beside_seconds="s" in units.values())
    return units


def _unit(table: Table, layout: str, field: str, *, beside_seconds: bool) -> str:
    header = table.header(field)
    if (unit := header_unit(header)) in ("min", "s"):
        return str(unit)
    is_window = field == "rt_window_min"
    cells = (table.cell(row, field) for row in table.rows)
    largest = max((float(cell.replace(",", ".")) for cell in cells if is_number(cell)), default=0)
    doubtful = beside_seconds or largest > (_USUAL_WINDOW_MIN if is_window else _USUAL_TIME_MIN)
    if layout == layouts.TRACEFINDER:
        doubtful = is_window
    if layout in _IN_MINUTES or not table.has_header or not doubtful:
        table.preview.note(f"{quoted(header)} was read as minutes.")
        return "min"
    text, options = f"In which unit is {quoted(header)}?", {"s": "seconds", "min": "minutes"}
    remedy = "end the header with (s) or (min)"
    answer = table.preview.ask(f"{field}_unit", text, options, place=table.header_place, remedy=remedy)
    return answer or "s"


def window_is_full(table: Table, layout: str) -> bool:
    header = table.header("rt_window_min")
    keys = set(header_keys(header))
    if not any(table.cell(row, "rt_window_min") for row in table.rows):
        return False
    if header.casefold().startswith("rt_window_min") or (layout == layouts.OWN and "rtwindowmin" in keys):
        return False
    if keys & _HALF_WIDTH or re.search(r"±|\+/?-", header):
        return False
    if keys & _FULL_WIDTH or layout in (*_IN_MINUTES, layouts.TRACEFINDER):
        table.preview.note(f"{quoted(header)} is the window's full width; half of it lies on each side.")
        return True
    options = {"full": "the full width", "half": "the half width, on each side of the time"}
    remedy = "give the half width in minutes under the header rt_window_min"
    text = f"What is {quoted(header)}?"
    return table.preview.ask("window_width", text, options, place=table.header_place, remedy=remedy) != "half"
