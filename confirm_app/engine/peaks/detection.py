"""Every candidate peak of every analyte in one injection."""

from functools import cache

import numpy as np

from confirm_app.engine.measurement import Detection, Doubt, Peak
from confirm_app.engine.method import Analyte, Method, Settings
from confirm_app.engine.peaks.acquired import acquired
from confirm_app.engine.peaks.assembling import Assembler
from confirm_app.engine.peaks.coeluting import with_ions_beside
from confirm_app.engine.peaks.finding import Found, peaks_by_member
from confirm_app.engine.peaks.stack import Member, candidate_range, examined_range, member, stacks
from confirm_app.engine.peaks.triggered import bursts, has_only_triggered_scans
from confirm_app.engine.traces import Extraction

_NOTHING = Found()
_WORKING_BYTES = 16 << 20


def detect(extraction: Extraction, method: Method) -> list[Detection]:
    """One detection for each analyte, in the method's order; candidates are in order of time."""
    _keep_memory_at_hand()
    analytes = method.analytes
    data = acquired([extraction.traces(i) for i in range(len(analytes))], [analyte.rt_min for analyte in analytes])
    members = [
        [member(position, analyte.name, traces, examined_range(analyte)) for traces in own.parts]
        for position, (analyte, own) in enumerate(zip(analytes, data, strict=True))
    ]
    found: dict[Member, Found] = {}
    for stack in stacks([one for parts in members for one in parts]):
        found |= peaks_by_member(stack, method.settings)
    detections = []
    for analyte, parts, own in zip(analytes, members, data, strict=True):
        candidates, doubts = [], []
        for one in parts:
            candidates += _candidates(extraction, analyte, method.settings, one, found.get(one, _NOTHING))
            doubts += _doubts(analyte, found.get(one, _NOTHING))
        sources = [trace.source for trace in parts[0].traces]
        detections.append(Detection(sources, with_ions_beside(candidates), doubts, own.stretches_min))
    return detections


@cache
def _keep_memory_at_hand() -> None:
    """Once it has freed a block this large, glibc stops handing smaller ones back to the system after every file."""
    np.empty(_WORKING_BYTES, np.uint8)


def _candidates(extraction: Extraction, analyte: Analyte, settings: Settings, one: Member, found: Found) -> list[Peak]:
    only_triggered = has_only_triggered_scans(one)
    if not (found.peaks or only_triggered):
        return []
    start_min, end_min = candidate_range(analyte)
    assembler = Assembler(extraction, analyte, settings, one, [site.bounds_min for site, _ in found.peaks])
    peaks = []
    for site, reading in found.peaks:
        if site.bounds_min[1] >= start_min and site.bounds_min[0] <= end_min:
            peaks.append(assembler.peak(site, reading))
    if only_triggered:
        peaks = [peak for peak in peaks if any(ion and not ion.from_spectrum for ion in peak.ions)]
        traced = [peak.bounds_min for peak in peaks]
        peaks += [
            assembler.from_scan(rt_min, bounds_min)
            for rt_min, bounds_min in bursts(one)
            if not any(first <= rt_min <= last for first, last in traced)
        ]
        peaks.sort(key=lambda peak: peak.rt_min)
    return [
        peak for peak in peaks if any(peak.ions) and (start_min <= peak.rt_min <= end_min or _covers(peak, analyte))
    ]


def _covers(peak: Peak, analyte: Analyte) -> bool:
    return analyte.rt_min is not None and peak.bounds_min[0] < analyte.rt_min < peak.bounds_min[1]


def _doubts(analyte: Analyte, found: Found) -> list[Doubt]:
    if not (found.faint_min or found.brief_min or found.misshapen_min or found.cut_off_min):
        return []
    findings = (
        ("weak", "Several ions peak at {:.2f} min, but none stands out from the noise around it.", found.faint_min),
        ("few_points", "The signal rises at {:.2f} min, but over too few scans for a peak.", found.brief_min),
        ("ion_shape", "There is signal at {:.2f} min, but it does not form a peak.", found.misshapen_min),
        ("truncated", "The trace is cut off at {:.2f} min, where its signal is high.", found.cut_off_min),
    )
    return [
        Doubt(kind, text.format(rt_min))
        for kind, text, times in findings
        for rt_min in times
        if analyte.rt_min is None or abs(rt_min - analyte.rt_min) <= analyte.rt_window_min
    ]
