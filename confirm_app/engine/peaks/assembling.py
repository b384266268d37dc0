"""Puts a region's measured ions, spectra and doubts together as a peak."""

from collections.abc import Iterator, Sequence
from math import log
from operator import attrgetter
from statistics import median
from typing import cast

import numpy as np
from msgspec.structs import replace

from confirm_app.engine.isotopes import patterned_ions
from confirm_app.engine.matching.companions import is_survey_of
from confirm_app.engine.measurement import Doubt, Fit, Interval, IonFit, IonPeak, IsotopePattern, Peak, Spectrum
from confirm_app.engine.method import Analyte, Ion, Settings
from confirm_app.engine.peaks import spectra
from confirm_app.engine.peaks.coeluting import displaced_ions
from confirm_app.engine.peaks.doubts import doubts_about, named
from confirm_app.engine.peaks.measuring import RegionMeasurement, is_seen
from confirm_app.engine.peaks.patterns import measured_pattern
from confirm_app.engine.peaks.rows import levels_at
from confirm_app.engine.peaks.saturation import with_saturation
from confirm_app.engine.peaks.separations import Separation
from confirm_app.engine.peaks.sites import NOWHERE, PeakRegion
from confirm_app.engine.peaks.stack import FEWEST_POINTS, Member
from confirm_app.engine.traces import Extraction, FileExtraction, ScanSeries, Trace

INTEGRABLE_SCANS = 7  # data-dependent scans within the bounds: as many as ISO 21253-1 asks of a peak
INTEGRABLE_TOP_SCANS = 3  # of them above half height, or the top may have been missed

_HIDES_ANOTHER = Doubt("shoulder", "The fit separated a shoulder from this peak, but could not measure it.")
_time_of = attrgetter("rt_min")


class Assembler:
    """For one analyte in one injection. `peaks_min` are the bounds of its peaks, from which no background is taken."""

    def __init__(
        self,
        extraction: Extraction,
        analyte: Analyte,
        settings: Settings,
        member: Member,
        peaks_min: Sequence[Interval],
    ) -> None:
        self._analyte, self._settings, self._member, self._peaks_min = analyte, settings, member, peaks_min
        self._stages = spectra.stages_of(extraction, analyte, member)
        self._triggered = member.triggered
        self._patterned = patterned_ions(analyte, settings.ionization)
        has_products = self._stages and any(ion.precursor_mz for ion in analyte.ions)
        may_have_more = (self._patterned or analyte.stored_rti or has_products) and isinstance(
            extraction, FileExtraction
        )
        self._companions = cast(FileExtraction, extraction).companions(member.position) if may_have_more else []

    def peak(self, site: PeakRegion, reading: RegionMeasurement) -> Peak:
        if not site.is_fitted:
            reading = with_saturation(reading, self._member.traces)
        continuous = reading.without(self._triggered) if self._triggered else reading
        lead = _lead(continuous.ions) or _lead(reading.ions)
        if lead is None:
            return self._completed(site, sum(site.bounds_min) / 2, None, reading.ions, self._triggered, [])
        sparse = self._sparse_ions(site, lead) if self._triggered else []
        if sparse:
            reading = reading.without(sparse)
            if id(lead) not in map(id, reading.ions):
                return self._completed(site, lead.rt_min, None, reading.ions, sparse, [])
        displaced = displaced_ions(reading.ions, lead, self._member.traces, summed=site.is_set)
        if displaced:
            reading = reading.without(displaced)
        doubts = doubts_about(self._analyte, reading, lead, displaced)
        peak = self._completed(site, lead.rt_min, lead.fwhm_min, reading.ions, sparse, doubts)
        return replace(peak, displaced=displaced) if displaced else peak

    def fitted(self, part: Separation, reading: RegionMeasurement, drop: Peak) -> Peak:
        """The areas are the fit's. All other figures are read from what the baseline and the neighbours leave."""
        reading = reading.without(part.lacking)
        area_s = 60 * float(np.trapezoid(part.shapes[0], part.rt_min))
        ions = [
            _with_fit(ion, own, area_s) if ion and own else None
            for ion, own in zip(reading.ions, part.ions, strict=True)
        ]
        peak = self.peak(part.region, reading._replace(ions=ions))
        doubts = [*peak.doubts, _HIDES_ANOTHER] if part.hides_another else peak.doubts
        return replace(peak, doubts=doubts, fit=Fit(part.rt_min, part.shapes, part.ions, drop))

    def from_scan(self, rt_min: float, bounds_min: Interval) -> Peak:
        """Where there is no chromatogram at all."""
        region = PeakRegion(self._member, bounds_min, bounds_min, NOWHERE, NOWHERE)
        doubt = Doubt("no_chromatogram", "No trace shows a peak here; the time is that of a triggered scan.")
        return self._completed(region, rt_min, None, [None] * len(self._member.traces), self._triggered, [doubt])

    def _sparse_ions(self, region: PeakRegion, lead: IonPeak) -> list[int]:
        return [i for i in self._triggered if _too_few_scans(self._member.traces[i], region.bounds_min, lead)]

    def _completed(
        self,
        region: PeakRegion,
        rt_min: float,
        fwhm_min: float | None,
        ions: list[IonPeak | None],
        sparse: list[int],
        doubts: list[Doubt],
    ) -> Peak:
        taken = []
        for stage in self._stages:
            if spectrum := self._spectrum(stage, region, rt_min, ions, stage.ions[0] in sparse):
                taken.append(spectrum)
        if sparse and (single := [i for i in sparse if ions[i]]):
            message = f"There are too few scans to integrate {named(self._analyte, single)}; one spectrum is used."
            doubts.append(Doubt("from_spectrum", message))
        traces, unscanned = self._member.traces, []
        for position, ion in enumerate(ions):
            if ion is None and _unscanned(traces[position], region.bounds_min):
                unscanned.append(position)
        if unscanned:
            doubts.append(Doubt("unscanned", f"The peak was not scanned for {named(self._analyte, unscanned)}."))
        if self._companions:
            taken += self._product_spectra(region, rt_min, ions)
        patterns = list(self._patterns(region, rt_min, ions)) if self._patterned else []
        return Peak(rt_min, region.bounds_min, fwhm_min, ions, taken, doubts, unscanned, isotopes=patterns)

    def _patterns(self, region: PeakRegion, rt_min: float, ions: list[IonPeak | None]) -> Iterator[IsotopePattern]:
        for patterned in self._patterned:
            ion, own = self._analyte.ions[patterned.position], ions[patterned.position]
            if ion.precursor_mz is None:
                found = [stage.series for stage in self._stages if own and patterned.position in stage.ions]
            else:
                found, own = (
                    [series for survey, _, series in self._companions if abs(survey.mz - patterned.mz) < 0.01],
                    None,
                )
            for series in found[:1]:
                scans, noise = self._scans(series, region, rt_min, single=False), own.noise if own else None
                if pattern := measured_pattern(patterned, ion.tolerance_ppm or 0, series, *scans, noise):
                    yield pattern

    def _product_spectra(self, region: PeakRegion, rt_min: float, ions: list[IonPeak | None]) -> Iterator[Spectrum]:
        """Of a suspect's ions that have a peak, where the instrument happened to fragment them.

        Of several collision energies, the one that gives the richest spectrum is taken.
        """
        seen: dict[float, list[Spectrum]] = {
            ion.mz: [] for ion, own in zip(self._analyte.ions, ions, strict=True) if own
        }
        for ion, trace, series in self._companions:
            if ion.precursor_mz and (found := seen.get(ion.precursor_mz)) is not None:
                scans, background = self._scans(series, region, rt_min, single=trace.source.data_dependent)
                if scans:
                    stage, products = spectra.StageScans([0], series, False), Analyte("", [ion])
                    found.append(spectra.stage_spectrum(stage, products, self._settings, scans, background)[0])
        return (max(found, key=_richness) for found in seen.values() if found)

    def _survey(self, product: Ion, region: PeakRegion, rt_min: float) -> list[tuple[float, float]]:
        """The peak's full scan around the ion's precursor. Empty where the extraction has no such scans."""
        for companion, _, series in self._companions:
            if is_survey_of(companion, product):
                scans, background = self._scans(series, region, rt_min, single=False)
                return spectra.peaks_around(series, companion, scans, background) if scans else []
        return []

    def _scans(
        self, series: ScanSeries, region: PeakRegion, rt_min: float, *, single: bool
    ) -> tuple[list[int], list[int]]:
        """Those at the apex, and those of the background."""
        settings, times = self._settings, series.rt_min
        scans = spectra.apex_scans(times, rt_min, region.bounds_min, 1 if single else max(settings.spectrum_scans, 1))
        if not scans:
            return [], []
        wanted = settings.background_scans
        if len(scans) < settings.spectrum_scans:
            wanted = min(wanted, 2 * len(scans))
        edges = [*region.footing_min, *(edge for bounds in region.ion_bounds_min.values() for edge in bounds)]
        return scans, spectra.background_scans(times, (min(edges), max(edges)), self._peaks_min, wanted)

    def _spectrum(
        self, stage: spectra.StageScans, region: PeakRegion, rt_min: float, ions: list[IonPeak | None], single: bool
    ) -> Spectrum | None:
        """Takes the stage's spectrum and enters its figures in `ions`."""
        settings, times = self._settings, stage.series.rt_min
        scans, background = self._scans(stage.series, region, rt_min, single=single)
        if not scans:
            return None
        spectrum, found = spectra.stage_spectrum(stage, self._analyte, settings, scans, background)
        if spectrum.precursor_mz and (survey := self._survey(self._analyte.ions[stage.ions[0]], region, rt_min)):
            spectrum = replace(spectrum, survey=survey)
        noise = spectra.spectral_noise(stage.series.read(scans[0])[1]) if single else None
        for number, (intensity, mz) in found.items():
            if single and intensity > 0:
                ions[number] = IonPeak(
                    times.item(scans[0]),
                    area=0.0,
                    height=intensity,
                    snr=intensity / noise if noise else None,
                    bounds_min=region.bounds_min,
                    baseline=(0.0, 0.0),
                    points=1,
                    noise=noise,
                    measured_mz=mz,
                    spectrum_intensity=intensity,
                    from_spectrum=True,
                )
            elif ion := ions[number]:
                ions[number] = replace(ion, spectrum_intensity=intensity)
        return spectrum


def _richness(spectrum: Spectrum) -> float:
    """Its entropy, which is low where the precursor or one small fragment has nearly all of the signal."""
    total = sum(height for _, height in spectrum.peaks)
    return -sum(height / total * log(height / total) for _, height in spectrum.peaks if height > 0)


def _with_fit(ion: IonPeak, fit: IonFit, area_s: float) -> IonPeak:
    start, end = levels_at(fit.baseline, ion.bounds_min).tolist()
    return replace(ion, area=fit.amplitudes[0] * area_s, baseline=(start, end), curved_baseline=None)


def _lead(ions: Sequence[IonPeak | None]) -> IonPeak | None:
    """The ion that gives the peak its time and width: the largest whole one that elutes with most of the others."""
    found = list(filter(None, ions))
    seen = list(filter(is_seen, found)) or found
    if not seen:
        return None
    usual_min = median(map(_time_of, seen))
    lead, best = seen[0], None
    for ion in seen:
        rank = not ion.truncated, abs(ion.rt_min - usual_min) <= (ion.fwhm_min or 0) / 2, ion.area
        if best is None or rank > best:
            lead, best = ion, rank
    return lead


def _too_few_scans(trace: Trace, bounds_min: Interval, lead: IonPeak) -> bool:
    half_min = (lead.fwhm_min or 0) / 2
    inside = len(spectra.scans_within(trace.rt_min, bounds_min))
    on_top = len(spectra.scans_within(trace.rt_min, (lead.rt_min - half_min, lead.rt_min + half_min)))
    return inside < INTEGRABLE_SCANS or on_top < INTEGRABLE_TOP_SCANS


def _unscanned(trace: Trace, bounds_min: Interval) -> bool:
    needed = 1 if trace.source.data_dependent else FEWEST_POINTS
    return not trace.source.absent and len(spectra.scans_within(trace.rt_min, bounds_min)) < needed
