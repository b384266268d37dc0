"""Suspects: analytes that are looked for where each injection's own markers put their stored RTi."""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from confirm_app.engine.method import Analyte, Method
from confirm_app.engine.table import Marker
from confirm_app.engine.traces import SuspectWindow

SCREENING = "rti-screening"
USUAL_TOLERANCE_PPM = 5.0  # for a computed mass, where nothing says otherwise
NEAR_MISS = 2.5  # the search reaches this many times the allowed deviation, so that a near miss is seen


def timed_markers(analytes: Sequence[Analyte]) -> list[int]:
    """Their positions, by rising index."""
    found = ((a.marker_index, i) for i, a in enumerate(analytes) if a.marker_index is not None and a.rt_min is not None)
    return [position for _, position in sorted(found)]


def untimed(analytes: Sequence[Analyte]) -> list[int]:
    """The positions of those that lack a time, and that no markers can place by a stored RTi."""
    has_markers = sum(analyte.marker_index is not None for analyte in analytes) >= 2
    return [
        position
        for position, analyte in enumerate(analytes)
        if analyte.rt_min is None and not (has_markers and analyte.is_target and analyte.stored_rti is not None)
    ]


def why_untimed(analyte: Analyte) -> str:
    if analyte.is_target and analyte.stored_rti is not None:
        return "has a stored RTi but no retention time, so the method needs at least two markers"
    return "has no retention time; give rt_min, or take it from a reference injection"


def suspects_of(method: Method) -> dict[int, float]:
    """Their stored RTi, by position. Under a confirmatory standard, a time in the method goes before the RTi."""
    found = {
        position: analyte.stored_rti
        for position, analyte in enumerate(method.analytes)
        if analyte.stored_rti is not None
        and analyte.is_target
        and (analyte.rt_min is None or method.standard == SCREENING)
    }
    return found if found and len(timed_markers(method.analytes)) >= 2 else {}


def place_between(
    rti: float, reach_percent: float, earliest: Mapping[float, float], latest: Mapping[float, float]
) -> SuspectWindow:
    """The stretch that holds every RTi within the reach, wherever each marker lies between its two times.

    Both mappings have the same markers' times by rising index.
    """
    indices, reach = list(earliest), rti * reach_percent / 100
    wanted = [rti - reach, rti + reach, *(index for index in indices if abs(index - rti) < reach)]
    start_min = np.interp(wanted, indices, list(earliest.values())).min()
    end_min = np.interp(wanted, indices, list(latest.values())).max()
    return SuspectWindow(float(start_min + end_min) / 2, float(end_min - start_min) / 2)


def placed(analyte: Analyte, place: SuspectWindow) -> Analyte:
    return replace(analyte, rt_min=place.rt_min, rt_window_min=max(place.window_min, analyte.rt_window_min))


def listed_markers(method: Method) -> list[Marker]:
    markers = (method.analytes[position] for position in timed_markers(method.analytes))
    return [Marker(marker.marker_index or 0, marker.rt_min) for marker in markers]
