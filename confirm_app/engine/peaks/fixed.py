"""Bounds that the method fixes around an analyte's expected time, so that its isomers are summed."""

from msgspec.structs import replace

from confirm_app.engine.errors import InputError
from confirm_app.engine.measurement import Detection, Doubt, Guide
from confirm_app.engine.method import Method
from confirm_app.engine.peaks.choosing import choose
from confirm_app.engine.peaks.manual import integrate
from confirm_app.engine.traces import Extraction

_EXPECTED_OF_ISOMERS = ("shoulder",)  # kinds of doubt


def fix_bounds(detections: dict[int, Detection], extraction: Extraction, method: Method) -> None:
    """Where a candidate lies within an analyte's fixed bounds, all between them becomes its one candidate."""
    for position, detection in detections.items():
        analyte = method.analytes[position]
        if analyte.fixed_start_min is None or analyte.fixed_end_min is None or analyte.rt_min is None:
            continue
        rt_min = _expected_rt_min(detections, method, position, analyte.rt_min)
        start_min, end_min = rt_min + analyte.fixed_start_min, rt_min + analyte.fixed_end_min
        if not any(start_min <= peak.rt_min <= end_min for peak in detection.candidates):
            continue
        edges_min = [edge for stretches in detection.acquired_min for stretch in stretches for edge in stretch]
        bounds_min = max(start_min, min(edges_min)), min(end_min, max(edges_min))
        try:
            peak = integrate(extraction, method, position, bounds_min=bounds_min)
        except InputError as error:
            doubt = Doubt("unresolved", f"The method's fixed bounds were not used: {error.faults[0].cause}.")
            candidates = [replace(one, doubts=[doubt, *one.doubts]) for one in detection.candidates]
        else:
            doubts = [doubt for doubt in peak.doubts if doubt.kind not in _EXPECTED_OF_ISOMERS]
            candidates = [replace(peak, doubts=doubts, has_fixed_bounds=True)]
        detections[position] = replace(detection, candidates=candidates)


def _expected_rt_min(detections: dict[int, Detection], method: Method, position: int, rt_min: float) -> float:
    """The method's time, moved as the internal standard or else the other peaks have moved in this injection.

    Not the reference's time: that is its tallest isomer's, which need not be the same in every reference.
    """
    name = method.analytes[position].internal_standard
    for other, detection in detections.items():
        standard = method.analytes[other]
        if standard.name == name and standard.rt_min:
            drift_min = detection.drift_min
            guide = Guide(standard.rt_min + drift_min, injection_drift_min=drift_min)
            if (chosen := choose(detection, standard, guide).candidate) is not None:
                return rt_min * detection.candidates[chosen].rt_min / standard.rt_min
    return rt_min + detections[position].drift_min
