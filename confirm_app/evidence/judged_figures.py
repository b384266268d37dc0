"""Whether the figures that a result was judged on are those of the recorded peaks: its own, and those that it rests on.

Like `integrals`, this must hold for the records of every release, so it calls nothing of the engine.
"""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

from confirm_app.engine.batch.records import BLANK_ROLES, InjectionRecord, Outcome
from confirm_app.engine.measurement import IonPeak, Peak
from confirm_app.engine.method import Analyte, Method
from confirm_app.engine.table import PeakTable, TableIon, TablePeak
from confirm_app.evidence.comparing import agree

Recorded = Callable[[int, str], Outcome]  # by injection number and analyte

_AMOUNTS = ("abundance", "spectrum_intensity")


class JudgedFigures:
    def __init__(self, method: Method, injections: Sequence[InjectionRecord], recorded: Recorded) -> None:
        self._settings, self._recorded = method.settings, recorded
        self._blanks = [injection for injection in injections if injection.role in BLANK_ROLES]
        self._markers = {a.marker_index: a.name for a in method.analytes if a.marker_index is not None}
        self._references = {injection.number for injection in injections if injection.role == "reference"}
        self._sound: dict[str, tuple[object, ...]] = {}

    def faults(self, outcome: Outcome, analyte: Analyte) -> Iterator[str]:
        yield from self._snr_faults(outcome.peak)
        if (table := outcome.table) is None:
            return
        measure = table.technique.abundance
        yield from _row_faults("table.sample", table.sample, outcome.peak, measure)
        yield from self._anchor_faults("table.sample", table.sample, outcome.injection, analyte)
        # Most of an analyte's results rest on the same injections.
        basis = outcome.reference, outcome.averaged_references, measure, table.reference, table.batch.blanks
        if self._sound.get(analyte.name) != basis:
            faults = [*self._reference_faults(outcome, table, analyte), *self._blank_faults(outcome, table)]
            self._sound[analyte.name] = () if faults else basis
            yield from faults

    def _snr_faults(self, peak: Peak | None) -> Iterator[str]:
        for place, ion in enumerate(peak.ions if peak else ()):
            if ion and ion.snr is not None and ion.noise:
                heights = 1 if ion.from_spectrum or self._settings.noise == "rms" else 2
                if not agree(ion.snr, snr := heights * ion.height / ion.noise):
                    yield f"peak.ions[{place}].snr is recorded as {ion.snr!r}, but its height and noise give {snr!r}"

    def _anchor_faults(self, place: str, row: TablePeak, number: int, analyte: Analyte) -> Iterator[str]:
        anchors = [(self._markers[marker.index], marker.rt_min) for marker in row.markers]
        if analyte.internal_standard:
            anchors.append((analyte.internal_standard, row.internal_standard_rt_min))
        for name, rt_min in anchors:
            peak = self._recorded(number, name).peak
            if rt_min is not None and not (peak and any(ion and agree(ion.rt_min, rt_min) for ion in peak.ions)):
                yield f"{place} has {name} at {rt_min!r} min, where no peak of it is recorded"

    def _reference_faults(self, outcome: Outcome, table: PeakTable, analyte: Analyte) -> Iterator[str]:
        if table.reference is None:
            return
        if outcome.reference is None or not {outcome.reference, *outcome.averaged_references} <= self._references:
            yield "table.reference comes from no reference injection of the batch"
            return
        peak = self._recorded(outcome.reference, analyte.name).peak
        pooled = [self._recorded(number, analyte.name).peak for number in outcome.averaged_references]
        measure = table.technique.abundance
        yield from _row_faults("table.reference", table.reference, peak, measure, list(filter(None, pooled)))
        yield from self._anchor_faults("table.reference", table.reference, outcome.reference, analyte)

    def _blank_faults(self, outcome: Outcome, table: PeakTable) -> Iterator[str]:
        if table.batch.blanks is None:
            return
        rows = [blank.peak for blank in table.batch.blanks if blank.peak]
        for injection in self._blanks:
            peak = (
                self._recorded(injection.number, outcome.analyte).peak
                if injection.number != outcome.injection
                else None
            )
            if peak and all(any(_ion_faults("", row, peak, table.technique.abundance)) for row in rows):
                yield f"table.batch.blanks lacks the peak that is recorded for {injection.name}"


def _row_faults(
    place: str, row: TablePeak, peak: Peak | None, measure: str, pooled: Sequence[Peak] = ()
) -> Iterator[str]:
    yield from _ion_faults(place, row, peak, measure, pooled)
    if not agree(row.fwhm_min, peak.fwhm_min if peak else None):
        yield f"{place}.fwhm_min is not the width of the recorded peak"
    if row.spectra != (peak.spectra if peak else []):
        yield f"{place}.spectra are not those of the recorded peak"
    if row.isotopes != (peak.isotopes if peak else []):
        yield f"{place}.isotopes are not those of the recorded peak"


def _ion_faults(
    place: str, row: TablePeak, peak: Peak | None, measure: str, pooled: Sequence[Peak] = ()
) -> Iterator[str]:
    figures = [figures_of(ion, measure) for ion in peak.ions] if peak else [figures_of(None, measure)] * len(row.ions)
    if peak and pooled:
        _average_ratios(figures, row.ions, peak, pooled, measure)
    for position, (ion, expected) in enumerate(zip(row.ions, figures, strict=True)):
        for name, value in expected.items():
            if not agree(found := getattr(ion, name), value):
                yield f"{place}.ions[{position}].{name} is recorded as {found!r}, but the recorded peak gives {value!r}"


def figures_of(ion: IonPeak | None, measure: str) -> dict[str, float | None]:
    if ion is None:
        return {"abundance": 0.0, "snr": 0.0, "rt_min": None, "area": None, "spectrum_intensity": None}
    spectral = ion.from_spectrum or measure == "spectrum"
    amount = (ion.spectrum_intensity or 0.0) if spectral else ion.area if measure == "area" else ion.height
    return {
        "abundance": max(amount, 0.0),
        "snr": ion.snr,
        "rt_min": ion.rt_min,
        "area": None if ion.from_spectrum else max(ion.area, 0.0),
        "spectrum_intensity": ion.spectrum_intensity,
        "measured_mz": ion.measured_mz,
        "points": ion.points,
    }


def _average_ratios(
    figures: list[dict[str, float | None]], ions: list[TableIon], peak: Peak, pooled: Sequence[Peak], measure: str
) -> None:
    """In each MS stage the strongest ion keeps its amount. The others get their mean ratio to it."""
    others = [(other, [figures_of(ion, measure) for ion in other.ions]) for other in pooled]
    for tandem in (False, True):
        stage = [place for place, ion in enumerate(ions) if (ion.precursor_mz is not None) == tandem]
        for name in _AMOUNTS if stage else ():
            level, base = max(((figures[place][name] or 0.0, place) for place in stage), key=lambda pair: pair[0])
            alike = [
                [each[name] or 0.0 for each in theirs]
                for other, theirs in others
                if theirs[base][name] and (name != "abundance" or _is_spectral(other, base) == _is_spectral(peak, base))
            ]
            for place in stage if level and alike else ():
                figures[place][name] = level * fmean(amounts[place] / amounts[base] for amounts in alike)


def _is_spectral(peak: Peak, place: int) -> bool:
    ion = peak.ions[place]
    return bool(ion and ion.from_spectrum)
