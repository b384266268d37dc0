"""Fields of a peak table that contradict each other or the standard."""

from collections.abc import Iterator

from confirm_app.engine import masses
from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.judging import EVIDENCE_SOURCES, departures
from confirm_app.engine.standards import get_standard
from confirm_app.engine.table import PeakTable, TablePeak
from confirm_app.readers.peak_tables.completing import declared_in_sample
from confirm_app.readers.peak_tables.faults import inside

MAX_IONS = 200


def contradictions(table: PeakTable) -> Iterator[Fault]:
    get_standard(table.standard)
    for place, changes in (
        ("profile.changes", table.profile and table.profile.changes),
        ("analyte.overrides", table.analyte.overrides),
    ):
        try:
            if changes:
                departures(table.standard, changes)
        except InputError as error:
            yield from inside(place, error.faults)
    try:
        if table.analyte.formula:
            masses.monoisotopic_mass(table.analyte.formula)
    except InputError as error:
        yield from inside("analyte", error.faults)
    for place, peak in (("reference", table.reference), ("sample", table.sample)):
        if peak is not None:
            yield from inside(place, list(_peak_faults(peak)))
    yield from _kind_faults(table)
    for position, blank in enumerate(table.batch.blanks or []):
        if blank.peak is not None:
            yield from inside(f"batch.blanks[{position}].peak", list(_peak_faults(blank.peak)))
    weakest = table.batch.weakest_reference
    if weakest is not None and len(weakest) != len((table.reference or table.sample).ions):
        yield Fault("batch.weakest_reference", "must hold one abundance for each ion")
    yield from inside("rulings", list(_ruling_faults(table)))


def _peak_faults(peak: TablePeak) -> Iterator[Fault]:
    if not 0 < len(peak.ions) <= MAX_IONS:
        yield Fault("ions", f"must hold 1 to {MAX_IONS} ions")
        return
    first: dict[object, int] = {}
    for position, ion in enumerate(peak.ions):
        earlier = first.setdefault((ion.mz, ion.precursor_mz, ion.polarity, ion.collision_energy), position)
        if earlier != position:
            yield Fault(f"ions[{position}].mz", f"repeats ions[{earlier}]")
    for position, marker in enumerate(peak.markers):
        earlier = first.setdefault(marker.index, position)
        if earlier != position:
            yield Fault(f"markers[{position}].index", f"repeats markers[{earlier}]")


def _kind_faults(table: PeakTable) -> Iterator[Fault]:
    if table.reference is None or max(len(table.reference.ions), len(table.sample.ions)) > MAX_IONS:
        return
    for position, ion in declared_in_sample(table):
        if (kind := table.reference.ions[position].kind) not in (None, ion.kind):
            yield Fault(f"sample.ions[{table.sample.ions.index(ion)}].kind", f"differs from the reference's, {kind}")


def _ruling_faults(table: PeakTable) -> Iterator[Fault]:
    rulings, count = table.rulings, len((table.reference or table.sample).ions)
    for position, left_out in enumerate(rulings.left_out):
        if left_out.ion >= count:
            yield Fault(f"left_out[{position}].ion", f"must be a position from 0 to {count - 1}")
    if rulings.base_ion is not None and rulings.base_ion >= count:
        yield Fault("base_ion", f"must be a position from 0 to {count - 1}")
    for name in ("left_out", "set_aside"):
        for position, ruling in enumerate(getattr(rulings, name)):
            if not ruling.reason.strip():
                yield Fault(f"{name}[{position}].reason", "must not be empty")
    sources = [source.key for source in EVIDENCE_SOURCES]
    for position, evidence in enumerate(rulings.evidence):
        if evidence.source not in sources:
            yield Fault(f"evidence[{position}].source", f"choose from {', '.join(sources)}")
    for position, link in enumerate(rulings.linked):
        try:
            faults = list(contradictions(link.table))
        except InputError as error:
            faults = error.faults
        yield from inside(f"linked[{position}].table", faults)
