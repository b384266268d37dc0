"""Reads a transition list, or shows how far it can be read."""

from collections.abc import Mapping

from confirm_app.engine.method import Analyte
from confirm_app.engine.suspects import untimed
from confirm_app.readers.methods import layouts
from confirm_app.readers.methods.assembly import assemble
from confirm_app.readers.methods.cells import read_lines
from confirm_app.readers.methods.computed import with_computed_masses
from confirm_app.readers.methods.fields import FIELDS
from confirm_app.readers.methods.labels import part_labelled
from confirm_app.readers.methods.naming import look_alikes, name_analytes
from confirm_app.readers.methods.precursors import check_precursors, misses_its_formula
from confirm_app.readers.methods.tracefinder import take_compound_section
from confirm_app.readers.tables.columns import ColumnMapping
from confirm_app.readers.tables.preview import Preview, first_few, quoted
from confirm_app.readers.tables.reading import preview_list
from confirm_app.readers.tables.source import Source
from confirm_app.readers.tables.table import NAME_WITH_LOCANTS, Table


def read_analytes(
    source: Source, *, name: str = "", mapping: ColumnMapping | None = None, answers: Mapping[str, str] | None = None
) -> list[Analyte]:
    """Raises one InputError with every fault and open question."""
    preview = preview_analytes(source, name=name, mapping=mapping, answers=answers)
    preview.require_ready()
    return preview.analytes


def preview_analytes(
    source: Source, *, name: str = "", mapping: ColumnMapping | None = None, answers: Mapping[str, str] | None = None
) -> Preview:
    """Never raises for bad input. `mapping` is field -> column; `answers` is a question's key -> an option's value."""
    return preview_list(source, name, FIELDS, _read, mapping, answers)


def _read(table: Table, mapping: ColumnMapping) -> None:
    preview = table.preview
    layout = preview.layout = layouts.recognize(table)
    layouts.assign_columns(table, layout, mapping)
    if not table.has_required_columns():
        return
    table.report_unused_columns(mapping, refuse_misspelt=layout == layouts.OWN)
    names = [table.columns[field] for field in ("analyte", "internal_standard") if field in table.columns]
    table.settle_rows(dict.fromkeys(names, NAME_WITH_LOCANTS))
    compounds = take_compound_section(table) if layout == layouts.TRACEFINDER else {}
    lines = with_computed_masses(read_lines(table, layout), table)
    for line in lines:
        line.values |= compounds.get(line.name, {})
    if layout == layouts.OWN:
        part_labelled(lines, preview)
    else:
        name_analytes(lines, preview)
    check_precursors(lines, table)
    preview.analytes = assemble(lines, table, from_vendor=layout != layouts.OWN)
    _note_likely_slips(preview)


def _note_likely_slips(preview: Preview) -> None:
    if alike := look_alikes(analyte.name for analyte in preview.analytes):
        listed = first_few([" and ".join(map(quoted, names[:2])) for names in alike], "; ")
        preview.note(f"These look alike, but were read as separate analytes: {listed}. If they are one, use one name.")
    mixed = [one.name for one in preview.analytes if len({ion.precursor_mz is None for ion in one.ions}) > 1]
    if mixed:
        listed = first_few(list(map(quoted, mixed)), ", ")
        preview.note(f"Only some ions of {listed} have a precursor; the others are single-stage ions.")
    if apart := [quoted(one.name) for one in preview.analytes if misses_its_formula(one)]:
        preview.note(
            f"No listed m/z matches the molecular ion of the formula, for {first_few(apart)}. "
            "Check that the formula is not that of a salt or of another compound."
        )
    lacking = [preview.analytes[position] for position in untimed(preview.analytes)]
    if suspects := sum(analyte.stored_rti is not None and analyte.is_target for analyte in lacking):
        preview.note(f"{suspects} of the analytes have an RTi and no time, so the method needs retention markers.")
    if others := len(lacking) - suspects:
        preview.note(f"No retention time for {others} of the analytes; take these from a reference injection.")
