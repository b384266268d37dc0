"""Finds, measures and chooses peaks. Nothing here knows a standard, a tolerance or an expected ratio."""

from confirm_app.engine.peaks.choosing import choose
from confirm_app.engine.peaks.detection import detect, detect_with_fits
from confirm_app.engine.peaks.ion_traces import coelution, ion_trace
from confirm_app.engine.peaks.manual import integrate
from confirm_app.engine.peaks.wording import processing_description, snr_definition

__all__ = [
    "choose",
    "coelution",
    "detect",
    "detect_with_fits",
    "integrate",
    "ion_trace",
    "processing_description",
    "snr_definition",
]
