"""Peaks on transitions that the method does not list: finding them in a file, and setting them beside a reference."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from confirm_app.engine import peaks
from confirm_app.engine.matching.transitions import Transition
from confirm_app.engine.measurement import Detection, Peak, UnlistedPeak
from confirm_app.engine.method import Analyte, Ion, Method
from confirm_app.engine.table import TableIon, TablePeak
from confirm_app.engine.traces import Extraction, IonSource, RunInfo, Trace


@dataclass(frozen=True)
class _Chromatograms:
    """An extraction without scans."""

    info: RunInfo
    by_analyte: list[list[Trace]]

    def traces(self, analyte: int) -> list[Trace]:
        return self.by_analyte[analyte]

    def scans(self, analyte: int, ion: int) -> None:
        return None


def with_unlisted_peaks(
    detections: list[Detection], extraction: Extraction, unlisted: Mapping[int, Sequence[Transition]], method: Method
) -> list[Detection]:
    """Measures the analyte again for each further transition, as if the method listed that one too.

    One at a time, since a transition that was scheduled for another compound could spoil the others' peak. The
    analyte's own candidates stay as they are.
    """
    wanted = [(place, one) for place, own in unlisted.items() if detections[place].candidates for one in own]
    if not wanted:
        return detections
    extended = [_extended(method.analytes[place], extraction.traces(place), further) for place, further in wanted]
    analytes, traces = map(list, zip(*extended, strict=True))
    found = peaks.detect(_Chromatograms(extraction.info, traces), replace(method, analytes=analytes))
    detections, measure = list(detections), "area" if method.settings.abundance == "area" else "height"
    for (place, further), detection in zip(wanted, found, strict=True):
        own = [*detections[place].unlisted, *_further_peaks(detection, further, measure)]
        detections[place] = replace(detections[place], unlisted=own)
    return detections


def eluting_with(peak: Peak, table: TablePeak, unlisted: Sequence[UnlistedPeak]) -> list[TableIon]:
    """Those whose apex lies within half the peak's FWHM, plus one scan, of the peak's. The nearest of each transition.

    Each keeps the ratio to the strongest listed transition with which it was measured, whatever bounds `peak` has.
    """
    tandem = [position for position, ion in enumerate(table.ions) if ion.precursor_mz]
    base = max(tandem, key=lambda position: table.ions[position].abundance)
    half_width_min, found = (peak.fwhm_min or 0.0) / 2, {}
    for one in sorted(unlisted, key=lambda one: -abs(one.rt_min - peak.rt_min)):
        if abs(one.rt_min - peak.rt_min) <= half_width_min + one.scan_min and one.listed[base] > 0:
            abundance = table.ions[base].abundance * one.abundance / one.listed[base]
            found[one.precursor_mz, one.mz] = TableIon(one.mz, abundance, one.snr, one.rt_min, one.precursor_mz)
    return [found[masses] for masses in sorted(found)]


def _extended(analyte: Analyte, traces: list[Trace], further: Transition) -> tuple[Analyte, list[Trace]]:
    """Ions from scans keep their places, but are left empty: no ratio crosses from one MS stage to another."""
    empty = Trace(np.empty(0), np.empty(0), IonSource(absent="not a transition"))
    kept = [trace if trace.source.acquisition == "srm" else empty for trace in traces]
    added = Trace(further.rt_min.astype(np.float64), further.intensity, IonSource("srm"))
    return replace(analyte, ions=[*analyte.ions, Ion(further.masses[1], further.masses[0])]), [*kept, added]


def _further_peaks(detection: Detection, further: Transition, measure: str) -> Iterator[UnlistedPeak]:
    precursor_mz, mz = (round(mass, 4) for mass in further.masses)
    for peak in detection.candidates:
        *listed, amount = (getattr(ion, measure) if ion else 0.0 for ion in peak.ions)
        if (own := peak.ions[-1]) and amount > 0:
            scan_min = float(np.median(np.diff(further.rt_min)))
            yield UnlistedPeak(precursor_mz, mz, own.rt_min, amount, listed, own.snr, scan_min)
