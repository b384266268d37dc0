"""Measured peaks as the rows that a standard judges."""

from collections.abc import Sequence

from msgspec.structs import replace

from confirm_app.engine import masses
from confirm_app.engine.batch.technique import Instrumentation, acquisitions, technique
from confirm_app.engine.measurement import IonPeak, Peak
from confirm_app.engine.method import Abundance, Analyte, Settings
from confirm_app.engine.table import Marker, TableAnalyte, TableIon, TablePeak, Technique
from confirm_app.engine.traces import IonSource


class Tabulator:
    """Holds what all of an analyte's tables share, since a batch makes thousands of them."""

    def __init__(self, analyte: Analyte, settings: Settings, using: Instrumentation) -> None:
        self._analyte, self._settings, self._using = analyte, settings, using
        self._layout: tuple[Sequence[IonSource], Technique, list[TableIon]] | None = None
        self._kinds = masses.ion_kinds(analyte, using.ionization)
        self._theoretical_mz = [masses.theoretical_mz(analyte, ion, using.ionization) for ion in analyte.ions]
        self.analyte = TableAnalyte(
            name=analyte.name,
            molecular_weight=masses.molecular_weight(analyte),
            peptide=analyte.peptide,
            void_time_min=settings.void_time_min,
            internal_standard=(analyte.internal_standard_kind or "unspecified") if analyte.internal_standard else None,
            formula=analyte.formula,
            uniqueness_evidence=analyte.uniqueness_evidence,
            no_more_ions=analyte.no_more_ions,
            wide_isolation_required=analyte.wide_isolation_required,
            authorised=analyte.authorised,
            reporting_limit=analyte.reporting_limit,
            stored_rti=analyte.stored_rti,
            library_spectrum=analyte.library_spectrum,
            library_as_reference=analyte.library_as_reference,
            overrides=analyte.overrides,
        )

    def tabulate(
        self, peak: Peak | None, sources: Sequence[IonSource], standard_rt_min: float | None, markers: list[Marker]
    ) -> tuple[Technique, TablePeak]:
        if self._layout is None or self._layout[0] != sources:
            self._layout = sources, *self._laid_out(sources)
        _, used, empty = self._layout
        if peak is None:
            return used, TablePeak(empty, internal_standard_rt_min=standard_rt_min, markers=markers)
        ions = [_filled(row, ion, used.abundance) if ion else row for row, ion in zip(empty, peak.ions, strict=True)]
        for position in peak.unscanned:
            ions[position] = replace(
                empty[position], absent=empty[position].absent or "no scan of it lies within the peak"
            )
        return used, TablePeak(
            ions, peak.fwhm_min, standard_rt_min, spectra=peak.spectra, markers=markers, isotopes=peak.isotopes
        )

    def _laid_out(self, sources: Sequence[IonSource]) -> tuple[Technique, list[TableIon]]:
        analyte, settings = self._analyte, self._settings
        acquired = acquisitions(analyte, sources, settings)
        rows = [
            TableIon(
                ion.mz,
                0.0,
                0.0,
                None,
                precursor_mz=ion.precursor_mz,
                kind=self._kinds[position],
                polarity=ion.polarity,
                collision_energy=ion.collision_energy,
                theoretical_mz=self._theoretical_mz[position],
                acquisition=acquired[position] if len(set(acquired)) > 1 else None,
                absent=source.absent,
                isolation_width=(source.isolation_width or settings.isolation_width) if ion.precursor_mz else None,
                resolution=source.resolution or settings.resolution,
                quantifier=ion.quantifier,
            )
            for position, (ion, source) in enumerate(zip(analyte.ions, sources, strict=True))
        ]
        return technique(analyte, acquired[0], self._using, settings), rows


def _filled(row: TableIon, ion: IonPeak, abundance: Abundance) -> TableIon:
    if ion.from_spectrum or abundance == "spectrum":
        amount = ion.spectrum_intensity or 0.0
    else:
        amount = ion.area if abundance == "area" else ion.height
    return replace(
        row,
        abundance=0.0 if amount < 0 else amount,
        area=None if ion.from_spectrum else 0.0 if ion.area < 0 else ion.area,
        snr=ion.snr,
        rt_min=ion.rt_min,
        measured_mz=ion.measured_mz,
        spectrum_intensity=ion.spectrum_intensity,
        from_spectrum=ion.from_spectrum,
        points=ion.points,
        truncated=ion.truncated,
        saturated=ion.saturated,
    )
