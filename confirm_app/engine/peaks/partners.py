"""What the other analytes of an injection say about a candidate: its labelled partner, and the drift of the rest."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from statistics import median

from msgspec.structs import replace

from confirm_app.engine.measurement import Detection, IonPeak, Peak
from confirm_app.engine.method import Method
from confirm_app.engine.peaks.measuring import is_seen

TOGETHER = 0.75  # widths at half height; deuterium moves a standard by up to about this much
SAME_WIDTH = 1.5  # an analyte and its labelled form differ less than this in width, even if one is weak
DRIFT_WITNESSES = 7  # the peaks nearest in time; drift changes along a gradient, and their median outvotes three
FEWEST_WITNESSES = 4  # fewer agree by chance too often
AGREEMENT = 0.5  # of their median: half of the witnesses lie this close to it, as scattered interferences do not
UNMOVED = 0.15  # of that median: a witness this near its own time has not drifted
MOST_UNMOVED = 1  # a drift moves every peak. One may be an interference that is on time by chance, but hardly two
DOMINANT = 3  # times the size of every other candidate: only then is a peak a witness without being chosen


def labelled_standards(method: Method) -> dict[int, int]:
    """The position of each analyte's labelled standard, by the analyte's own."""
    positions = {analyte.name: position for position, analyte in enumerate(method.analytes)}
    return {
        position: positions[analyte.internal_standard]
        for position, analyte in enumerate(method.analytes)
        if analyte.internal_standard_kind == "labelled" and analyte.internal_standard in positions
    }


def size(ions: Sequence[IonPeak | None]) -> float:
    """The area of the median ion, or the lower of two, so that an interference on one ion does not count."""
    areas = sorted(ion.area if ion else 0.0 for ion in ions)
    return areas[(len(areas) - 1) // 2] or sum(areas) / 100 or 1.0


def is_whole(peak: Peak) -> bool:
    """Every ion that was scanned is seen."""
    return sum(map(is_seen, filter(None, peak.ions))) + len(peak.unscanned) == len(peak.ions)


def pair_up(detections: dict[int, Detection], standards: Mapping[int, int]) -> None:
    """Marks the candidates that elute with one of their partner's. A shoulder that both have is the column's doing."""
    for pair in standards.items():
        if not all(position in detections for position in pair):
            continue
        ours, theirs = (list(detections[position].candidates) for position in pair)
        for i, j in [(i, j) for i, one in enumerate(ours) for j, other in enumerate(theirs) if _are_twins(one, other)]:
            shared = all(any(doubt.kind == "shoulder" for doubt in peak.doubts) for peak in (ours[i], theirs[j]))
            ours[i], theirs[j] = _as_twin(ours[i], shared), _as_twin(theirs[j], shared)
        for position, candidates in zip(pair, (ours, theirs), strict=True):
            detections[position] = replace(detections[position], candidates=candidates)


def _are_twins(one: Peak, other: Peak) -> bool:
    if not (one.fwhm_min and other.fwhm_min):
        return False
    narrower, wider = sorted((one.fwhm_min, other.fwhm_min))
    together = abs(one.rt_min - other.rt_min) <= TOGETHER * wider and wider < SAME_WIDTH * narrower
    return together and is_whole(one) and is_whole(other)


def _as_twin(peak: Peak, shoulder_is_shared: bool) -> Peak:
    doubts = [doubt for doubt in peak.doubts if not (shoulder_is_shared and doubt.kind == "shoulder")]
    return replace(peak, has_twin=True, doubts=doubts)


def note_drift(detections: dict[int, Detection], method: Method) -> None:
    """Gives each analyte that has a choice to make the shift from the method's times that the peaks near it show."""
    witnesses = sorted(
        (rt_min, position, peak.rt_min - rt_min)
        for position, detection in detections.items()
        if detection.candidates and (rt_min := method.analytes[position].rt_min) and (peak := _dominant(detection))
    )
    for position, detection in detections.items():
        if not (detection.candidates and (rt_min := method.analytes[position].rt_min)):
            continue
        width_min = detection.candidates[0].fwhm_min or 0.0
        if len(detection.candidates) == 1 and abs(detection.candidates[0].rt_min - rt_min) <= width_min:
            continue
        first = max(
            min(bisect(witnesses, (rt_min, position)) - DRIFT_WITNESSES // 2, len(witnesses) - DRIFT_WITNESSES - 1), 0
        )
        near = [witness for witness in witnesses[first : first + DRIFT_WITNESSES + 1] if witness[1] != position]
        shifts = [shift for _, _, shift in near]
        if len(shifts) < FEWEST_WITNESSES:
            continue
        drift_min = median(shifts)
        agreed = median(abs(shift - drift_min) for shift in shifts) <= AGREEMENT * abs(drift_min)
        on_time = sum(_has_peak_at(detections[other], at_min, UNMOVED * abs(drift_min)) for at_min, other, _ in near)
        if abs(drift_min) > width_min and agreed and on_time <= MOST_UNMOVED:
            detections[position] = replace(detection, drift_min=drift_min)


def _has_peak_at(detection: Detection, rt_min: float, within_min: float) -> bool:
    """Of any size: the large peak that seems to have drifted may be a neighbour of one that has not."""
    return any(abs(peak.rt_min - rt_min) < within_min and is_whole(peak) for peak in detection.candidates)


def _dominant(detection: Detection) -> Peak | None:
    whole = list(filter(is_whole, detection.candidates))
    if len(whole) < 2:
        return whole[0] if whole else None
    second, first = sorted(whole, key=lambda peak: size(peak.ions))[-2:]
    return first if size(first.ions) > DOMINANT * size(second.ions) else None
