"""Filling in what a peak table leaves unsaid."""

from collections.abc import Iterator

from msgspec.structs import replace

from confirm_app.engine import masses, method
from confirm_app.engine.checks.ions import counterparts
from confirm_app.engine.table import PeakTable, TableIon, TablePeak

RECOGNITION_PPM = 10  # how near an accurate m/z must lie to one of the formula's to be that ion


def completed(table: PeakTable) -> PeakTable:
    """With what the table implies, and a batch would take from its method."""
    reference, sample = table.reference, table.sample
    if table.analyte.internal_standard is None and (
        sample.internal_standard_rt_min or (reference and reference.internal_standard_rt_min)
    ):
        table = replace(table, analyte=replace(table.analyte, internal_standard="unspecified"))
    if reference and (declared := list(declared_in_sample(table))):
        ions = list(reference.ions)
        for position, ion in declared:
            ions[position] = replace(ions[position], kind=ion.kind)
        table = replace(table, reference=replace(reference, ions=ions))
    if table.analyte.formula and table.technique.accurate_mass:
        # The reference describes the ions; the sample does so only where a library stands in.
        described = "reference" if reference else "sample"
        table = replace(table, **{described: _recognized(table.reference or sample, table)})
    if table.rulings.linked:
        linked = [replace(link, table=completed(link.table)) for link in table.rulings.linked]
        table = replace(table, rulings=replace(table.rulings, linked=linked))
    return table


def declared_in_sample(table: PeakTable) -> Iterator[tuple[int, TableIon]]:
    """The sample's ions that state a kind, each with its position among the reference's."""
    if table.reference and any(ion.kind for ion in table.sample.ions):
        found = counterparts(table.reference.ions, table.sample.ions, table.technique.accurate_mass)
        yield from ((position, ion) for position, ion in enumerate(found) if ion and ion.kind)


def _recognized(peak: TablePeak, table: PeakTable) -> TablePeak:
    """Kinds and exact masses from the analyte's formula."""
    ions = [method.Ion(i.mz, i.precursor_mz, i.polarity, i.kind, tolerance_ppm=RECOGNITION_PPM) for i in peak.ions]
    analyte = method.Analyte(table.analyte.name, ions, formula=table.analyte.formula)
    ionization = table.technique.ionization
    rows = [
        replace(row, kind=kind, theoretical_mz=row.theoretical_mz or masses.theoretical_mz(analyte, ion, ionization))
        for row, ion, kind in zip(peak.ions, ions, masses.ion_kinds(analyte, ionization), strict=True)
    ]
    return replace(peak, ions=rows)
