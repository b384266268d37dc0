"""RTi values as a table, with a row for each compound."""

import csv
import io
from collections.abc import Iterable

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.formulas import formula_cause, standard_form
from confirm_app.engine.library.hits import compound_key
from confirm_app.engine.masses import computed_ion
from confirm_app.engine.method import Ion
from confirm_app.engine.rti_values import KnownRti
from confirm_app.engine.validation import RANGES, Range, text_cause
from confirm_app.readers.methods.computed import several_adducts
from confirm_app.readers.methods.fields import FIELDS
from confirm_app.readers.tables.columns import ColumnMapping, Field
from confirm_app.readers.tables.grid import Row, guard
from confirm_app.readers.tables.numbers import decimal_marks, parse_number
from confirm_app.readers.tables.preview import quoted
from confirm_app.readers.tables.reading import preview_list
from confirm_app.readers.tables.source import Source
from confirm_app.readers.tables.table import NAME_WITH_LOCANTS, Table

_OF_A_LIST = {field.name: field for field in FIELDS}
RTI_FIELDS = (
    _OF_A_LIST["analyte"],
    Field("rti", "RTi", "rti,stored rti,mean rti,rti mean,reference rti,retention index,ri", required=True),
    _OF_A_LIST["formula"],
    _OF_A_LIST["adduct"],
    Field("sd", "standard deviation of the RTi", "rti sd,standard deviation,std dev,stdev"),
    Field("n", "number of injections", "injections,count,replicates"),
    Field("column", "column"),
    Field("marker_set", "marker set", "markers"),
)
_NUMBERS = {"rti": RANGES["stored_rti"], "sd": Range(0, 20_000), "n": Range(1, 1e6)}


def read_rti_values(source: Source, *, name: str, column: str, marker_set: str) -> tuple[list[KnownRti], list[str]]:
    """Also the notes. A row that names another column or marker set is a fault: its RTi is on another scale."""
    values: list[KnownRti] = []

    def read(table: Table, mapping: ColumnMapping) -> None:
        table.assign_columns(mapping)
        if table.has_required_columns():
            table.report_unused_columns(mapping, refuse_misspelt=False)
            table.settle_rows({table.columns["analyte"]: NAME_WITH_LOCANTS})
            marks = decimal_marks(table.cell(row, field) for field in _NUMBERS for row in table.rows)
            scale = {"column": column, "marker_set": marker_set}
            values.extend(filter(None, (_value(table, row, marks, scale) for row in table.rows)))

    preview = preview_list(source, name, RTI_FIELDS, read, None, None)
    faults = [Fault(each.place, f"{each.text} Please {each.remedy}.") for each in preview.open_questions]
    faults += [Fault(place, cause.removesuffix(", or map it in the preview")) for place, cause in preview.faults]
    if faults:
        raise InputError.of(faults, preview.name)
    return values, preview.notes


def _value(table: Table, row: Row, marks: frozenset[str], scale: dict[str, str]) -> KnownRti | None:
    cells = {field.name: table.cell(row, field.name) for field in RTI_FIELDS}
    causes = {field: "a value is needed here" for field in ("analyte", "rti") if not cells[field]}
    if cause := text_cause(cells["analyte"]):
        causes["analyte"] = f"the name {cause}"
    for field, chosen in scale.items():
        if cells[field] and compound_key(cells[field]) != compound_key(chosen):
            causes[field] = f"the value belongs to {quoted(cells[field])}, but {quoted(chosen)} was chosen"
    numbers = {}
    for field in filter(cells.get, _NUMBERS):
        try:
            numbers[field] = parse_number(cells[field], _NUMBERS[field], marks)
        except ValueError as error:
            causes[field] = str(error)
    if not numbers.get("n", 1.0).is_integer():
        causes["n"] = f"{quoted(cells['n'])} is not a whole number"
    formula, ions = cells["formula"], {}
    if formula and (cause := formula_cause(formula)):
        causes["formula"] = f"{quoted(formula)} {cause}"
    elif cells["adduct"] and not formula:
        causes["adduct"] = "an adduct needs a formula"
    else:
        for adduct in several_adducts(cells["adduct"]):
            try:
                mz, polarity = computed_ion(formula, adduct)
                ions[mz] = Ion(mz, polarity=polarity, adduct=adduct)
            except InputError as error:
                causes["adduct"] = error.faults[0].cause
    for field, cause in causes.items():
        table.preview.fault(table.place(row, field), cause)
    if causes:
        return None
    figures = numbers["rti"], int(numbers.get("n", 1)), numbers.get("sd")
    return KnownRti(cells["analyte"], standard_form(formula), list(ions.values()), *figures)


def write_rti_values(values: Iterable[KnownRti], column: str, marker_set: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("analyte", "formula", "adduct", "rti", "sd", "n", "column", "marker_set"))
    for value in values:
        names = value.name, value.formula, "; ".join(value.adducts) if value.formula else ""
        figures = round(value.rti, 3), "" if value.sd is None else round(value.sd, 3), value.injections
        writer.writerow((*map(guard, names), *figures, guard(column), guard(marker_set)))
    return text.getvalue()
