"""Reading one file and finding its candidate peaks."""

from collections.abc import Callable
from pathlib import Path

from confirm_app.engine import peaks
from confirm_app.engine.batch.tracing import traced_detections
from confirm_app.engine.batch.unlisted import with_unlisted_peaks
from confirm_app.engine.errors import InputError
from confirm_app.engine.measurement import Detection
from confirm_app.engine.method import Method, Record
from confirm_app.engine.traces import RunInfo
from confirm_app.evaluation.collecting import collect_now
from confirm_app.readers.extraction import extract


class MeasuredFile(Record, frozen=True):
    info: RunInfo = RunInfo()
    detections: list[Detection] = []  # one for each analyte; none if there is an error
    error: str = ""


def measure_file(
    path: Path,
    method: Method,
    store: Path | None,
    *,
    name: str,
    on_stored: Callable[[], None] = lambda: None,
    may_be_reference: bool = True,
) -> MeasuredFile:
    """Leaves the traces and scans at `store`, if given. An unusable file gives only the cause.

    Only a reference needs the peaks of transitions that the method does not list. In a site, any injection may later
    be made the reference.
    """
    collect_now()
    try:
        with extract(path, method, store, name=name) as extraction:
            on_stored()
            detections = peaks.detect(extraction, method)
            if may_be_reference:
                detections = with_unlisted_peaks(detections, extraction, extraction.unlisted, method)
            return MeasuredFile(extraction.info, traced_detections(detections, extraction, method))
    except InputError as error:
        return MeasuredFile(error=str(error if error.file else error.in_file(name)))


Reading = MeasuredFile  # the released name
