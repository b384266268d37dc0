"""Peaks on transitions that the method does not list: finding them in a file, and setting them beside a reference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from msgspec.structs import replace

from confirm_app.engine import peaks
from confirm_app.engine.matching.transitions import Transition
from confirm_app.engine.measurement import Detection, Peak, UnlistedPeak
from confirm_app.engine.method import Abundance, Analyte, Ion, Method
from confirm_app.engine.table import TableIon
from confirm_app.engine.traces import IonSource, RunInfo, Trace


@dataclass(frozen=True)
class _SingleTraces:
    """An extraction in which each analyte has one chromatogram."""

    each: list[Trace]
    info: RunInfo = field(default_factory=RunInfo)

    def traces(self, analyte: int) -> list[Trace]:
        return [self.each[analyte]]

    def scans(self, analyte: int, ion: int) -> None:
        return None


def with_unlisted_peaks(
    detections: list[Detection], unlisted: Mapping[int, Sequence[Transition]], method: Method
) -> list[Detection]:
    """Each transition is measured by itself, so it cannot change a peak of the listed ions.

    Any injection may later be made the reference, so all are measured, but only where the analyte has a candidate.
    """
    wanted = [(place, one) for place, own in unlisted.items() if detections[place].candidates for one in own]
    if not wanted:
        return detections
    analytes = [_alone(method.analytes[position], transition) for position, transition in wanted]
    traces = [Trace(one.rt_min.astype(np.float64), one.intensity, IonSource("srm")) for _, one in wanted]
    found = peaks.detect(_SingleTraces(traces), Method(method.standard, analytes, method.settings))
    detections = list(detections)
    for (position, transition), trace, detection in zip(wanted, traces, found, strict=True):
        if ions := [ion for candidate in detection.candidates for ion in candidate.ions if ion]:
            precursor_mz, mz = (round(mass, 4) for mass in transition.masses)
            scan_min = float(np.median(np.diff(trace.rt_min)))
            own = [UnlistedPeak(precursor_mz, mz, i.rt_min, i.area, i.height, i.snr, scan_min) for i in ions]
            detections[position] = replace(detections[position], unlisted=[*detections[position].unlisted, *own])
    return detections


def eluting_with(peak: Peak, unlisted: Sequence[UnlistedPeak], abundance: Abundance) -> list[TableIon]:
    """Those whose apex lies within half the peak's FWHM, plus one scan, of the peak. The largest of each transition."""
    half_width_min = (peak.fwhm_min or 0.0) / 2
    together = [one for one in unlisted if abs(one.rt_min - peak.rt_min) <= half_width_min + one.scan_min]
    largest = {(one.precursor_mz, one.mz): one for one in sorted(together, key=lambda one: one.area) if one.area > 0}
    return [
        TableIon(mz, one.area if abundance == "area" else one.height, one.snr, one.rt_min, precursor_mz)
        for (precursor_mz, mz), one in sorted(largest.items())
    ]


def _alone(analyte: Analyte, transition: Transition) -> Analyte:
    precursor_mz, mz = transition.masses
    return Analyte(analyte.name, [Ion(mz, precursor_mz)], analyte.rt_min, analyte.rt_window_min)
