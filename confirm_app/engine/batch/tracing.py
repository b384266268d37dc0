"""Tracing every ion of a spectrum is slow, so it is done only for a standard that asks which ions follow a peak."""

from msgspec.structs import replace

from confirm_app.engine.measurement import Detection, Peak
from confirm_app.engine.method import Method
from confirm_app.engine.peaks.traced_spectra import with_traced_spectra
from confirm_app.engine.standards import get_standard
from confirm_app.engine.traces import Extraction


def traced_peak(peak: Peak, extraction: Extraction, method: Method, position: int) -> Peak:
    if not get_standard(method.standard).traces_spectra:
        return peak
    if peak.fit:
        peak = replace(peak, fit=replace(peak.fit, drop=traced_peak(peak.fit.drop, extraction, method, position)))
    return with_traced_spectra(peak, extraction, method, position)


def traced_detections(detections: list[Detection], extraction: Extraction, method: Method) -> list[Detection]:
    if not get_standard(method.standard).traces_spectra:
        return detections
    return [
        replace(one, candidates=[traced_peak(peak, extraction, method, position) for peak in one.candidates])
        for position, one in enumerate(detections)
    ]
