"""One row of a transition list as typed values."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from confirm_app.engine.adducts import charge_sign
from confirm_app.engine.formulas import formula_cause, standard_form
from confirm_app.engine.validation import MZ, RANGES, Range, text_cause
from confirm_app.readers.methods import layouts
from confirm_app.readers.methods.fields import AMOUNT_FIELDS, FURTHER_IONS
from confirm_app.readers.methods.times import time_units, window_is_full
from confirm_app.readers.tables.amounts import same_unit, split_unit
from confirm_app.readers.tables.columns import header_key
from confirm_app.readers.tables.grid import Row
from confirm_app.readers.tables.numbers import decimal_marks, parse_number
from confirm_app.readers.tables.preview import quoted
from confirm_app.readers.tables.table import Table

_NUMBERS = (
    RANGES
    | dict.fromkeys((*FURTHER_IONS, "mz_without_product"), MZ)
    | dict.fromkeys(("start_time", "end_time"), Range(0, 1000))
)
_NUMBERS["precursor_charge"] = RANGES["charge"]
_UNITS = {"tolerance_ppm": ("ppm",), "collision_energy": ("ev", "v"), "min": ("min",), "s": ("sec", "s")}
_UNITS |= {name: ("%",) for name in RANGES if name.endswith("_percent")}
_NOTHING = {"", "-", "–", "—", "na", "n/a", "n.a.", "none", "null"}
_FLAG = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "x", "ja", "wahr", "oui", "vrai", "si", "verdadero"), True),
    **dict.fromkeys(("no", "n", "false", "f", "0", "nein", "falsch", "non", "faux", "falso"), False),
}
_FLAGS = ("is_internal_standard", "peptide", "no_more_ions", "wide_isolation_required", "authorised")
_CHOICES: dict[str, dict[str, Any]] = {
    **dict.fromkeys((*_FLAGS, "library_as_reference"), _FLAG),
    "quantifier": _FLAG | {"targetpeak": True, "confirming": False, "fragment": False},
    "polarity": {
        **dict.fromkeys(("positive", "pos", "+", "+1", "1", "p", "esi+", "es+", "ei+"), "positive"),
        **dict.fromkeys(("negative", "neg", "-", "−", "–", "-1", "0", "n", "esi-", "es-"), "negative"),
    },
    "kind": {kind: kind for kind in ("fragment", "molecular", "adduct", "isotope")},
    "internal_standard_kind": {
        "labelled": "labelled",
        "labeled": "labelled",
        "analogue": "analogue",
        "analog": "analogue",
    },
    "curve": {
        **dict.fromkeys(("linear", "line", "lin", "1storder"), "linear"),
        **dict.fromkeys(("quadratic", "quad", "2ndorder", "secondorder"), "quadratic"),
        **dict.fromkeys(("through_zero", "throughzero", "linearthroughzero", "throughorigin"), "through_zero"),
        **dict.fromkeys(
            ("meanresponsefactor", "averageresponsefactor", "averageofresponsefactors", "averagerf", "meanrf", "rf"),
            "mean_response_factor",
        ),
    },
    "acceptance": {"default": "default", "ichm10": "ich_m10", "m10": "ich_m10"},
}
_WEIGHTINGS = {
    **dict.fromkeys(("none", "no", "equal", "unweighted", "noweighting", "1"), "none"),
    **dict.fromkeys(("1/x", "1/c", "x-1"), "1/x"),
    **dict.fromkeys(("1/x2", "1/xx", "1/c2", "x-2"), "1/x2"),
}


@dataclass
class Line:
    row: Row
    name: str
    values: dict[str, Any]  # by field; empty and faulty cells are left out


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


def read_lines(table: Table, layout: str, required: tuple[str, ...] = ("analyte", "mz")) -> list[Line]:
    units, full_window = time_units(table, layout), window_is_full(table, layout)
    marks = decimal_marks(table.cell(row, field) for field in table.columns if field in _NUMBERS for row in table.rows)
    lines = []
    for row in table.rows:
        values: dict[str, Any] = {}
        faults_before = len(table.preview.faults)
        for field, column in table.columns.items():
            try:
                cell = _without_unit(table, row, field, values) if field in AMOUNT_FIELDS else row.cell(column)
                value = _value(field, cell, layout, units.get(field), marks)
            except ValueError as error:
                table.preview.fault(table.place(row, field), str(error))
            else:
                if value is not None:
                    values.setdefault(field, value)
        if full_window and "rt_window_min" in values:
            values["rt_window_min"] /= 2
        _derive_window(table, row, values)
        _derive_polarity(table, row, values, layout)
        if layout not in (layouts.OWN, layouts.UNKNOWN) and not table.cell(row, "mz"):
            _derive_mz(table, values)
        for field in required:
            if field == "mz" and "adduct" in values and table.columns.keys() & {"formula", "ion_formula"}:
                continue  # it may be computed
            if field not in values and (len(table.preview.faults) == faults_before or not table.cell(row, field)):
                table.preview.fault(table.place(row, field), "a value is needed here")
        if "analyte" in values:
            lines.append(Line(row, values.pop("analyte"), values))
    return lines


def _without_unit(table: Table, row: Row, field: str, values: dict[str, Any]) -> str:
    """A unit in the cell or its header is the analyte's, and must agree with any other in the row."""
    cell = table.cell(row, field)
    number, own = split_unit(cell)
    for unit in filter(None, (table.cell(row, "unit"), split_unit(table.header(field))[1], own) if cell else ()):
        if not same_unit(unit, values.setdefault("unit", unit)):
            raise ValueError(f"the units {quoted(values['unit'])} and {quoted(unit)} are mixed; they are not converted")
    return number or cell


def _weighting(cell: str) -> str:
    """Programs write 1/x^2, 1/(x*x), 1/x² and more."""
    spelling = re.sub(r"[\s()^*·×]", "", unicodedata.normalize("NFKC", layouts.as_word(cell))).replace("−", "-")
    if spelling not in _WEIGHTINGS:
        raise ValueError(f"{quoted(cell)} is not one of: none, 1/x, 1/x2")
    return _WEIGHTINGS[spelling]


def _value(field: str, cell: str, layout: str, unit: str | None, marks: frozenset[str]) -> Any:
    word = layouts.as_word(cell)
    if word in _CHOICES.get(field, ()):
        return _CHOICES[field][word]
    if word == "#n/a" and layout == layouts.SKYLINE:  # elsewhere it is a spreadsheet's failed look-up
        return None
    if field == "weighting" and (word == "none" or word not in _NOTHING):
        return _weighting(cell)
    if not cell or (word in _NOTHING and field not in ("analyte", "uniqueness_evidence")):
        return None
    if field in _CHOICES:
        if header_key(cell) in _CHOICES[field] and len(header_key(cell)) > 1:
            return _CHOICES[field][header_key(cell)]
        options = dict.fromkeys({True: "yes", False: "no"}.get(value, value) for value in _CHOICES[field].values())
        raise ValueError(f"{quoted(cell)} is not one of: {', '.join(options)}")
    if field in _NUMBERS:
        return _number(field, cell, layout, unit, marks)
    if field != "uniqueness_evidence" and (cause := text_cause(cell)):
        raise ValueError(f"{quoted(cell)} {cause}")
    if field in ("formula", "ion_formula"):
        return _formula(cell)
    return re.sub(r"\]1([+-])$", r"]\1", cell) if field == "adduct" and layout != layouts.OWN else cell


def _number(field: str, cell: str, layout: str, unit: str | None, marks: frozenset[str]) -> float | None:
    allowed = _NUMBERS[field]
    # Instruments write 0 for "unscheduled" or "no precursor".
    if layout != layouts.OWN and not allowed.holds(0) and re.fullmatch(r"0([.,]0*)?", cell):
        return None
    if field.endswith("charge"):
        charge = parse_number(re.sub(r"^(\d+)([+-])$", r"\2\1", cell), allowed, marks)
        if not charge.is_integer():
            raise ValueError(f"{quoted(cell)} is not a whole number")
        return int(charge) or None
    if field == "fewest_levels":
        if not (count := parse_number(cell, allowed, marks)).is_integer():
            raise ValueError(f"{quoted(cell)} is not a whole number")
        return int(count)
    per_minute = 60 if unit == "s" else 1
    allowed = allowed._replace(high=allowed.high * per_minute)
    return parse_number(cell, allowed, marks, _UNITS.get(unit or field, ())) / per_minute


def _formula(cell: str) -> str:
    if cause := formula_cause(cell):
        raise ValueError(f"{quoted(cell)} {cause}")
    return standard_form(cell)


def _derive_mz(table: Table, values: dict[str, Any]) -> None:
    if mz := values.get("mz_without_product", values.get("precursor_mz")):
        values["mz"] = mz
        if values.get("precursor_mz") == mz or values.get("ms_order", "").casefold() != "ms2":
            values.pop("precursor_mz", None)
            table.preview.note("Rows without a product were read as single-stage ions.")


def _derive_window(table: Table, row: Row, values: dict[str, Any]) -> None:
    start, end = values.get("start_time"), values.get("end_time")
    if start is None or end is None or start == end == 0:
        return
    if end <= start:
        table.preview.fault(table.place(row, "end_time"), "the window must end after it starts")
        return
    if "rt_min" not in values:
        table.preview.note("Each retention time is halfway between the start and end times.")
    middle = values.setdefault("rt_min", round((start + end) / 2, 9))
    values.setdefault("rt_window_min", round(max(end - middle, middle - start), 9))


def _derive_polarity(table: Table, row: Row, values: dict[str, Any], layout: str) -> None:
    signs = {charge_sign(values.get(field, "")) for field in ("adduct", "precursor_adduct")} - {0}
    if min(values.get("charge", 0), values.get("precursor_charge", 0)) < 0:
        signs.add(-1)
    elif layout == layouts.SKYLINE and "precursor_charge" in values and not signs and "polarity" not in values:
        signs.add(1)
    polarities = {"positive" if sign > 0 else "negative" for sign in signs} | {values.get("polarity")} - {None}
    if len(polarities) > 1:
        table.preview.fault(row.place, "polarity, adduct and charge contradict each other")
    elif polarities and not (layout == layouts.OWN and "polarity" in table.columns):  # an export reads as it was
        values["polarity"] = polarities.pop()
