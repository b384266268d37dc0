"""RTi: a peak's place between the markers of its own injection (Celma et al. 2018)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from confirm_app.engine.checks.case import Case
from confirm_app.engine.checks.limits import EPSILON, within
from confirm_app.engine.table import Marker, Status

MAX_DEVIATION_PERCENT = 5
KIND = "retention_index"
SHOWN_ONLY = "RTi"  # the clause under a standard that RTi does not decide


class Index(NamedTuple):
    value: float | None
    problem: str = ""  # why there is no value
    between: tuple[float, float] = (0, 0)  # the indices of the markers on either side


def retention_index(markers: list[Marker], rt_min: float | None) -> Index:
    """Equation 1, with the markers' own indices so that a missing marker is bridged."""
    found = _found(markers)
    if problem := _problem(found):
        return Index(None, problem)
    if rt_min is None:
        return Index(None, "the peak has no time")
    for (index, start_min), (next_index, end_min) in pairwise(found):
        if within(rt_min, start_min, end_min):
            value = index + (next_index - index) * (rt_min - start_min) / (end_min - start_min)
            return Index(value, between=(index, next_index))
    return Index(None, "the peak lies outside the markers")


def time_of_index(markers: Sequence[Marker], index: float, *, clamped: bool = False) -> float | None:
    """Equation 1 backwards. Outside the markers there is no time, or if `clamped` that of the nearest marker."""
    found = _found(markers)
    if _problem(found) or not (clamped or found[0][0] <= index <= found[-1][0]):
        return None
    return _time_at(found, index)


def require_place(case: Case) -> None:
    """For a result without a peak. It is a negative only if the markers said where to look."""
    stored, found = case.table.analyte.stored_rti, _found(case.sample.markers)
    if stored is None or not case.criteria.standard.screening:
        return
    if time_of_index(case.sample.markers, stored) is None:
        problem = _problem(found) or "its RTi lies outside the markers that were found"
        case.add(KIND, "Table 1", "missing", f"The markers do not say where to look for the analyte: {problem}")
        case.stopped = "inconclusive"
    else:
        case.rt_window_min = _window_min(found, stored, case.limits["deviation_percent"])


def check_retention_index(case: Case, limit_percent: float = MAX_DEVIATION_PERCENT) -> None:
    """Decides under a screening standard. Under any other it is only shown."""
    decides = case.criteria.standard.screening
    clause = "Equation 2" if decides else SHOWN_ONLY
    sample = retention_index(case.sample.markers, case.base.sample.rt_min)
    reference = _reference_index(case)
    for injection, index in (("sample", sample), ("reference", reference)):
        low, high = index.between
        if index.value is None:
            status: Status = "missing" if decides else "not_evaluated"
            case.add(KIND, "Equation 1" if decides else clause, status, f"No RTi in the {injection}: {index.problem}")
        elif any(low < marker.index < high for marker in case.sample.markers + case.reference.markers):
            message = f"A marker is missing in the {injection}; markers {low:g} and {high:g} are used instead"
            case.add("marker", "Equation 1" if decides else clause, "warning", message)
    if sample.value is None or reference.value is None:
        return
    case.rti = (reference.value, sample.value)
    deviation = 100 * (reference.value - sample.value) / reference.value
    if not within(deviation, -limit_percent, limit_percent, strict=True):
        status, message = "fail" if decides else "warning", f"RTi deviates by {limit_percent:g} % or more"
    elif any(check.status == "fail" and check.kind.endswith("retention_time") for check in case.checks):
        status, message = "warning", "Possible false negative: the retention time fails, but the RTi agrees"
    else:
        status, message = "pass", f"RTi deviates by less than {limit_percent:g} %"
    case.add(KIND, clause, status, message, case.base, deviation, -limit_percent, limit_percent, 0.0)
    if decides:
        case.rt_window_min = _window_min(_found(case.sample.markers), reference.value, limit_percent)


def _window_min(found: list[tuple[float, float]], index: float, limit_percent: float) -> tuple[float, float]:
    room = index * limit_percent / 100
    return _time_at(found, index - room), _time_at(found, index + room)


def problem_of(markers: Sequence[Marker]) -> str:
    """Why these markers give no RTi at any time. Empty if they do."""
    return _problem(_found(markers))


def _problem(found: list[tuple[float, float]]) -> str:
    if len(found) < 2:
        return "fewer than two markers were found"
    disordered = any(later[1] <= earlier[1] or later[0] == earlier[0] for earlier, later in pairwise(found))
    return "the markers are out of order" if disordered else ""


def _reference_index(case: Case) -> Index:
    given = case.table.analyte.stored_rti
    if given is None:
        given = case.table.batch.mean_reference_rti
    index = retention_index(case.reference.markers, case.base.reference.rt_min) if given is None else Index(given)
    if index.value is not None and index.value < EPSILON:
        return Index(None, "a deviation from an index of zero is not defined")
    return index


def _found(markers: Sequence[Marker]) -> list[tuple[float, float]]:
    return sorted((marker.index, marker.rt_min) for marker in markers if marker.rt_min is not None)


def _time_at(found: list[tuple[float, float]], index: float) -> float:
    for (low, start_min), (high, end_min) in pairwise(found):
        if index <= high:
            return start_min + (end_min - start_min) * max(0, index - low) / (high - low)
    return found[-1][1]
