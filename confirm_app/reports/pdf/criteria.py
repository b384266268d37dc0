"""The method's analytes and settings, and the standard's limits, in full."""

from collections.abc import Collection, Iterator

from confirm_app.engine import judging
from confirm_app.engine.batch.internal_standards import quantifier_of
from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.method_words import SETTINGS_WORDS, value_words
from confirm_app.engine.standards import get_standard
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block, Cell, muted, toned
from confirm_app.reports.pdf.subject import Subject

_NONE = "–"


def analytes_and_settings(subject: Subject, shown: Collection[str]) -> Iterator[Block]:
    """`shown` are the analytes whose evidence is printed. The others are only counted."""
    method = subject.snapshot.method
    names = {*shown, *(subject.analyte(name).internal_standard for name in shown)}
    listed = [each for each in method.analytes if each.name in names or each.marker_index is not None]
    others = len(method.analytes) - len(listed)
    note = f"The evidence package also lists {blocks.counted(others, 'further analyte')}." if others else ""
    yield blocks.heading("Analytes and settings", note)
    if listed:
        columns = {"Analyte": 2.2, "Expected time": 1.6, "Ions, m/z": 3.6, "Internal standard": 2.2}
        quantified = {*method.quantified, *(subject.analyte(name).internal_standard for name in method.quantified)}
        yield blocks.table(columns, (_analyte(each, quantified) for each in listed), dense=True)
    cells: list[Cell] = []
    for name, words in SETTINGS_WORDS.items():
        if value := value_words(name, getattr(method.settings, name)) or words.unset:
            cells += [muted(words.label), subject.private(value)]
    cells += [""] * (-len(cells) % 4)
    rows = (cells[start : start + 4] for start in range(0, len(cells), 4))
    yield blocks.table({"Setting": 1.2, "Value": 1, "Setting ": 1.2, "Value ": 1}, rows, dense=True)


def limits(subject: Subject) -> Iterator[Block]:
    method = subject.snapshot.method
    standard, changes = get_standard(method.standard), method.profile.changes if method.profile else {}
    rows: list[list[Cell]] = []
    for each in standard.parameters:
        published = judging.describe(each, each.default).split("; ")
        own = judging.describe(each, changes[each.name]).split("; ") if each.name in changes else []
        rows.append([each.label, each.clause, published, [toned(line, "warn") for line in own] or "The same"])
    note = f"{standard.name} ({standard.edition}), as this version of the software interprets it."
    yield blocks.heading("Criteria", f"{note} Each result gives the limits that were applied to it.")
    yield blocks.table({"Criterion": 3, "Clause": 1, "The standard": 3.6, "The laboratory": 2}, rows, dense=True)


def _analyte(analyte: Analyte, quantified: Collection[str | None]) -> list[Cell]:
    time = _NONE if analyte.rt_min is None else f"{analyte.rt_min:g} ± {analyte.rt_window_min:g} min"
    kind = f" ({analyte.internal_standard_kind})" if analyte.internal_standard_kind else ""
    standard = f"{analyte.internal_standard}{kind}" if analyte.internal_standard else _NONE
    ions = [
        _ion(ion, analyte.name in quantified and at == quantifier_of(analyte)) for at, ion in enumerate(analyte.ions)
    ]
    return [analyte.name, time, ions, standard]


def _ion(ion: Ion, is_quantifier: bool) -> str:
    energy = f"collision energy {ion.collision_energy:g}" if ion.collision_energy else ""
    tolerance = f"±{ion.tolerance_ppm:g} ppm" if ion.tolerance_ppm else ""
    return ", ".join(filter(None, [ion.label, ion.polarity, tolerance, energy, "quantifier" * is_quantifier]))
