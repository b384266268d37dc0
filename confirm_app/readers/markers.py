"""Marker sets from a table, and a marker's ions as one line of text."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.markers import MarkerPreset
from confirm_app.engine.method import Ion
from confirm_app.readers.methods import layouts
from confirm_app.readers.methods.assembly import ions_in, shared_values
from confirm_app.readers.methods.cells import read_lines
from confirm_app.readers.methods.computed import with_computed_masses
from confirm_app.readers.methods.fields import FIELDS, FURTHER_IONS
from confirm_app.readers.methods.naming import folded
from confirm_app.readers.tables.columns import ColumnMapping, Field
from confirm_app.readers.tables.preview import quoted
from confirm_app.readers.tables.reading import preview_list
from confirm_app.readers.tables.source import Source
from confirm_app.readers.tables.table import NAME_WITH_LOCANTS, Table

_OF_A_LIST = {field.name: field for field in FIELDS}
_AS_IN_A_LIST = ("precursor_mz", "rt_min", "polarity", "tolerance_ppm", "collision_energy", "quantifier", *FURTHER_IONS)
MARKER_FIELDS = (
    Field("analyte", "marker's name", f"marker,marker name,alkane,{_OF_A_LIST['analyte'].aliases}", required=True),
    Field("marker_index", "marker's index", "retention index,rti,ri,kovats index,kovats,lri,index", required=True),
    replace(_OF_A_LIST["mz"], required=False),
    *(_OF_A_LIST[name] for name in (*_AS_IN_A_LIST, "formula", "adduct")),
)

_NUMBER = r"\d+(?:\.\d+)?"
_ION = re.compile(
    rf"(?:(?P<precursor_mz>{_NUMBER})\s*>\s*)?(?P<mz>{_NUMBER})(?:\s+(?P<polarity>positive|negative))?"
    rf"(?:\s+(?P<collision_energy>-?{_NUMBER})\s*ev)?(?:\s+(?P<tolerance_ppm>{_NUMBER})\s*ppm)?"
)


class ReadMarkers(NamedTuple):
    markers: list[MarkerPreset]
    ions: dict[str, list[Ion]]  # by the marker's name, the quantifier first
    notes: list[str]


def read_markers(source: Source, *, name: str = "") -> ReadMarkers:
    """A row for each marker or for each ion, so a method.csv will do. Raises one InputError with every fault."""
    found = ReadMarkers([], {}, [])
    preview = preview_list(source, name, MARKER_FIELDS, lambda table, mapping: _read(table, mapping, found), None, None)
    unsettled = [Fault(each.place, f"{each.text} Please {each.remedy}.") for each in preview.open_questions]
    # This import has no preview in which to map columns.
    faults = [Fault(place, cause.removesuffix(", or map it in the preview")) for place, cause in preview.faults]
    if unsettled or faults:
        raise InputError.of(unsettled + faults, preview.name)
    found.markers.sort(key=lambda marker: marker.marker_index)
    return found._replace(notes=preview.notes)


def _read(table: Table, mapping: ColumnMapping, found: ReadMarkers) -> None:
    layouts.assign_columns(table, layouts.UNKNOWN, mapping)
    if not table.has_required_columns():
        return
    table.report_unused_columns(mapping, refuse_misspelt=False)
    table.settle_rows({table.columns["analyte"]: NAME_WITH_LOCANTS})
    groups, others = defaultdict(list), []
    for line in with_computed_masses(read_lines(table, layouts.UNKNOWN, required=("analyte",)), table):
        line.values.pop("adduct", None)  # a set keeps only masses
        groups[folded(line.name)].append(line)
        if "mz" not in line.values and not line.values.keys().isdisjoint(("precursor_mz", *FURTHER_IONS)):
            table.preview.fault(table.place(line.row, "mz"), "a precursor or a qualifier needs the ion's own m/z too")
    for group in groups.values():
        name, values = group[0].name, shared_values(group, table)
        if "marker_index" not in values:
            others.append(name)
            continue
        found.markers.append(MarkerPreset(name, values["marker_index"], values.get("rt_min")))
        if ions := ions_in(group, table, from_vendor=True):
            found.ions[name] = sorted(ions, key=lambda ion: not ion.quantifier)
    if not found.markers and not table.preview.faults:
        table.preview.fault(table.header_place, f"no row has an index under {quoted(table.header('marker_index'))}")
    elif others:
        table.preview.note(f"Left out, because they have no index: {', '.join(others[:10])}{'…' * (len(others) > 10)}.")


def ions_as_text(ions: Sequence[Ion]) -> str:
    """Such as "57; 71" or "189.1 > 171.1 positive 20 eV"."""

    def words(ion: Ion) -> list[str]:
        figures = (ion.collision_energy, "eV"), (ion.tolerance_ppm, "ppm")
        return [ion.label, *filter(None, [ion.polarity]), *(f"{n:g} {unit}" for n, unit in figures if n is not None)]

    return "; ".join(" ".join(words(ion)) for ion in ions)


def ions_from_text(text: str) -> list[Ion]:
    """The first is the quantifier. Raises ValueError in words for the user."""
    ions: list[Ion] = []
    # A comma without a space after it may be a decimal mark, so it separates nothing.
    for part in filter(None, map(str.strip, re.split(r";|,\s", text))):
        if not (match := _ION.fullmatch(part.lower())):
            raise ValueError(f"{quoted(part)} is not an ion. Write ions like 57; 71 or 189.1 > 171.1 positive 20 eV")
        values: dict[str, Any] = {k: v if k == "polarity" else float(v) for k, v in match.groupdict().items() if v}
        ions.append(Ion(**values, quantifier=not ions))
    return ions
