"""Gathers a list's rows into analytes."""

from collections import defaultdict
from operator import eq
from typing import Any

from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.validation import MAX_IONS, analyte_causes, same_ion
from confirm_app.readers.methods.cells import Line
from confirm_app.readers.methods.fields import ANALYTE_COLUMNS, FURTHER_IONS, ION_COLUMNS
from confirm_app.readers.methods.naming import folded
from confirm_app.readers.tables.amounts import same_unit
from confirm_app.readers.tables.preview import quoted
from confirm_app.readers.tables.table import Table


def assemble(lines: list[Line], table: Table, *, from_vendor: bool) -> list[Analyte]:
    groups = defaultdict(list)
    for line in lines:
        groups[folded(line.name)].append(line)
    for line in lines:
        if standard := groups.get(folded(line.values.get("internal_standard", ""))):
            line.values["internal_standard"] = standard[0].name
    analytes = []
    for group in groups.values():
        analytes.append(
            Analyte(name=group[0].name, ions=ions_in(group, table, from_vendor), **shared_values(group, table))
        )
    first_rows = [group[0].row for group in groups.values()]
    for index, cause in analyte_causes(analytes):
        if analytes[index].ions:  # else its rows have been faulted already
            table.preview.fault(first_rows[index].place, f"{quoted(analytes[index].name)}: {cause}")
    return [analyte for analyte in analytes if analyte.ions]


def shared_values(group: list[Line], table: Table) -> dict[str, Any]:
    """An analyte's own values may stand on any of its rows, but must agree."""
    first: dict[str, Line] = {}
    for line in group:
        for field in ANALYTE_COLUMNS:
            agree = same_unit if field == "unit" else eq
            if field in line.values and not agree(line.values[field], first.setdefault(field, line).values[field]):
                here, there = (quoted(str(source.values[field])) for source in (line, first[field]))
                cause = f"{quoted(line.name)} has {here} here but {there} in {first[field].row.place}"
                table.preview.fault(table.place(line.row, field), f"{cause}; make them agree, or use two names")
    return {field: line.values[field] for field, line in first.items()}


def ions_in(group: list[Line], table: Table, from_vendor: bool) -> list[Ion]:
    found: list[tuple[Ion, Line]] = []
    for line in group:
        if from_vendor and any(ion.quantifier for ion, _ in found):
            line.values.pop("quantifier", None)  # a vendor may allow several; the first is taken
        for ion in _ions_of(line, from_vendor):
            twin = next((pair for pair in found if same_ion(ion, pair[0])), None)
            if twin is None:
                found.append((ion, line))
            elif from_vendor and ion.collision_energy == twin[0].collision_energy:
                table.preview.note("A transition that an analyte lists twice was taken once.")
            else:
                cause = f"{quoted(line.name)} already has the ion {ion.label} in {twin[1].row.place}"
                table.preview.fault(line.row.place, f"{cause}; an ion counts once, so keep one of them")
        if len(found) > MAX_IONS:
            break
    return [ion for ion, _ in found]


def _ions_of(line: Line, from_vendor: bool) -> list[Ion]:
    values = {attribute: line.values[field] for field, attribute in ION_COLUMNS.items() if field in line.values}
    if "mz" not in values:
        return []
    if from_vendor:  # they sign these by polarity; data files do not
        values |= {name: abs(values[name]) for name in ("collision_energy", "charge") if name in values}
    common = {name: values[name] for name in ("precursor_mz", "polarity", "tolerance_ppm") if name in values}
    return [Ion(**values), *(Ion(mz=line.values[field], **common) for field in FURTHER_IONS if field in line.values)]
