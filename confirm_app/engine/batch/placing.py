"""Where suspects are looked for: broadly while a file is read, and exactly once its markers' peaks are settled."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from confirm_app.engine.checks.rti import MAX_DEVIATION_PERCENT, time_of_index
from confirm_app.engine.judging.profiles import criteria_for
from confirm_app.engine.measurement import Detection, Interval
from confirm_app.engine.method import Method
from confirm_app.engine.peaks.measuring import is_seen
from confirm_app.engine.peaks.partners import size
from confirm_app.engine.peaks.stack import CANDIDATE_WINDOWS
from confirm_app.engine.suspects import NEAR_MISS, SCREENING, listed_markers, place_between, suspects_of, timed_markers
from confirm_app.engine.table import Marker
from confirm_app.engine.traces import SuspectWindow

RIVAL_SIZE = 1 / 30  # of a marker's largest candidate; a smaller one is hardly ever chosen


class Suspects:
    def __init__(self, method: Method) -> None:
        self._method, self.rti = method, suspects_of(method)

    def deviation_percent(self, position: int) -> float:
        """The most that the criteria allow. A search that ended before it would miss what they accept."""
        method = self._method
        if method.standard != SCREENING:
            return MAX_DEVIATION_PERCENT
        limits = criteria_for(method.standard, method.profile, method.analytes[position].overrides).limits
        return max(float(limits["deviation_percent"]), MAX_DEVIATION_PERCENT)

    def places(self, detections: Mapping[int, Detection]) -> dict[int, SuspectWindow]:
        """From the markers' candidates, by position. A place holds whichever of a marker's rivals is chosen later.

        Where the markers do not say, as in a solvent blank, it is wherever the markers' search windows would allow.
        """
        analytes, earliest, latest = self._method.analytes, {}, {}
        first, last = {}, {}
        for position in timed_markers(analytes):
            marker = analytes[position]
            index, rt_min = marker.marker_index or 0, marker.rt_min or 0
            first[index], last[index] = rt_min - marker.rt_window_min, rt_min + marker.rt_window_min
            if times := _rival_times(detections[position]):
                earliest[index], latest[index] = min(times), max(times)
        places = {}
        for position, rti in self.rti.items():
            reach_percent = NEAR_MISS * self.deviation_percent(position)
            if len(earliest) > 1 and min(earliest) <= rti <= max(earliest):
                places[position] = place_between(rti, reach_percent, earliest, latest)
            elif analytes[position].rt_min is None:
                rt_min, window_min = place_between(rti, reach_percent, first, last)
                places[position] = SuspectWindow(rt_min, window_min / CANDIDATE_WINDOWS)
        return places

    def place(self, position: int, markers: Sequence[Marker]) -> tuple[SuspectWindow, Interval] | None:
        """Also the times that the suspect's criteria allow. None: these markers do not say."""
        rti, percent = self.rti[position], self.deviation_percent(position)
        if (rt_min := time_of_index(markers, rti)) is None:
            return None
        start_min, low_min, high_min, end_min = (
            time_of_index(markers, rti * (1 + share * percent / 100), clamped=True) or rt_min
            for share in (-NEAR_MISS, -1, 1, NEAR_MISS)
        )
        return SuspectWindow(rt_min, max(rt_min - start_min, end_min - rt_min)), (low_min, high_min)

    def listed_rt_min(self, position: int) -> float:
        """By the markers' times in the method. It is good for drawing, and not for choosing."""
        return time_of_index(self._listed, self.rti[position], clamped=True) or 0.0

    @cached_property
    def _listed(self) -> list[Marker]:
        return listed_markers(self._method)


def _rival_times(detection: Detection) -> list[float]:
    seen = [peak for peak in detection.candidates if any(ion and is_seen(ion) for ion in peak.ions)]
    least = RIVAL_SIZE * max((size(peak.ions) for peak in seen), default=0)
    return [peak.rt_min for peak in seen if size(peak.ions) >= least]
