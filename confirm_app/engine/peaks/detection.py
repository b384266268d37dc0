"""Every candidate peak of every analyte in one injection. This runs the steps that the package lists."""

from collections.abc import Collection
from functools import cache

import numpy as np
from msgspec.structs import replace

from confirm_app.engine.measurement import Detection, Doubt, Peak
from confirm_app.engine.method import Analyte, Method, Settings
from confirm_app.engine.peaks.acquired import acquired
from confirm_app.engine.peaks.assembling import Assembler
from confirm_app.engine.peaks.coeluting import with_ions_beside
from confirm_app.engine.peaks.finding import Found, peaks_by_member
from confirm_app.engine.peaks.fixed import fix_bounds
from confirm_app.engine.peaks.measuring import is_seen
from confirm_app.engine.peaks.partners import labelled_standards, note_drift, pair_up
from confirm_app.engine.peaks.second_look import Fits, Fitted, fit_overlaps, follow_backgrounds, join_double_tops
from confirm_app.engine.peaks.stack import Member, candidate_range, member_of, stacks
from confirm_app.engine.peaks.triggered import bursts, has_only_triggered_scans
from confirm_app.engine.suspects import placed
from confirm_app.engine.traces import Extraction, FileExtraction

NO_SOUND_FIT = Doubt("no_fit", "The peak overlaps another, and no reliable fit was found. Its area may be wrong.")
_NOTHING = Found()
_WORKING_BYTES = 16 << 20  # more than any array that finding peaks makes


def detect(extraction: Extraction, method: Method) -> list[Detection]:
    """One detection for each analyte, in the method's order; candidates are in order of time."""
    _keep_memory_at_hand()
    return list(detect_some(extraction, method, range(len(method.analytes))).values())


def detect_with_fits(extraction: Extraction, method: Method, position: int) -> Detection:
    """For one analyte, whatever the method says of fitting."""
    positions = {position, labelled_standards(method).get(position, position)}
    return detect_some(extraction, replace(method, settings=replace(method.settings, fit_overlaps=True)), positions)[
        position
    ]


def detect_some(extraction: Extraction, method: Method, positions: Collection[int]) -> dict[int, Detection]:
    places = extraction.places if isinstance(extraction, FileExtraction) else {}
    analytes = [placed(method.analytes[p], places[p]) if p in places else method.analytes[p] for p in positions]
    settings = method.settings
    data = acquired([extraction.traces(position) for position in positions], [one.rt_min for one in analytes])
    members = [
        [member_of(position, analyte, traces) for traces in own.parts]
        for position, analyte, own in zip(positions, analytes, data, strict=True)
    ]
    found: dict[Member, Found] = {}
    for stack in stacks([one for parts in members for one in parts]):
        found |= peaks_by_member(stack, settings)
    standards = labelled_standards(method)
    join_double_tops(found, standards, settings)
    follow_backgrounds(found, settings)
    # Abundances from a spectrum are those of the scans as they are, which no fit can separate.
    fits = fit_overlaps(found, settings) if settings.fit_overlaps and settings.abundance != "spectrum" else {}
    detections = {}
    for position, analyte, parts, own in zip(positions, analytes, members, data, strict=True):
        candidates, doubts = [], []
        for one in parts:
            candidates += _candidates(extraction, analyte, settings, one, found.get(one, _NOTHING), fits.get(one, {}))
            doubts += _doubts(analyte, found.get(one, _NOTHING))
        sources = [trace.source for trace in parts[0].traces]
        searched_min = candidate_range(analyte) if position in places else None
        detections[position] = Detection(sources, candidates, doubts, own.stretches_min, searched_min=searched_min)
    pair_up(detections, standards)
    note_drift(detections, method)
    fix_bounds(detections, extraction, method)
    return detections


@cache
def _keep_memory_at_hand() -> None:
    """Once it has freed a block this large, glibc stops handing smaller ones back to the system after every file."""
    np.empty(_WORKING_BYTES, np.uint8)


def _candidates(
    extraction: Extraction, analyte: Analyte, settings: Settings, one: Member, found: Found, fits: Fits
) -> list[Peak]:
    only_triggered = has_only_triggered_scans(one)
    if not (found.peaks or only_triggered):
        return []
    start_min, end_min = candidate_range(analyte)
    assembler = Assembler(extraction, analyte, settings, one, [region.bounds_min for region, _ in found.peaks])
    peaks = []
    wanted = [place for place, (region, _) in enumerate(found.peaks) if one.is_wanted(region.bounds_min)]
    for place, drop in zip(wanted, with_ions_beside([assembler.peak(*found.peaks[i]) for i in wanted]), strict=True):
        peaks += _fitted_or_dropped(assembler, drop, fits[place]) if place in fits else [drop]
    if fits:
        peaks = with_ions_beside(peaks)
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


def _fitted_or_dropped(assembler: Assembler, drop: Peak, fitted: list[Fitted]) -> list[Peak]:
    peaks = [assembler.fitted(*part, drop) for part in fitted]
    if peaks and all(any(ion and is_seen(ion) for ion in peak.ions) for peak in peaks):
        return peaks
    return [replace(drop, doubts=[*drop.doubts, NO_SOUND_FIT])]


def _covers(peak: Peak, analyte: Analyte) -> bool:
    return analyte.rt_min is not None and peak.bounds_min[0] < analyte.rt_min < peak.bounds_min[1]


def _doubts(analyte: Analyte, found: Found) -> list[Doubt]:
    if not (found.faint_min or found.brief_min or found.misshapen_min or found.cut_off_min):
        return []
    findings = (
        ("weak", "The signal peaks at {:.2f} min, but does not stand out from the noise around it.", found.faint_min),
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
