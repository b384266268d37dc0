"""Blanks and controls, which bear on a result under every standard."""

import math
import re
from collections.abc import Mapping

from confirm_app.engine.checks.case import Case
from confirm_app.engine.checks.ions import counterparts, has_peak
from confirm_app.engine.checks.limits import exceeds
from confirm_app.engine.checks.signal import OWN_RULE
from confirm_app.engine.name_lists import first_names
from confirm_app.engine.table import BatchContext, Status, TableIon, TablePeak

MAX_NAMES = 3
# The only words after which a check names injections. Stored results hold them, so they must stay.
_UNREAD, _DETECTED, _FAILED = "No data for this analyte in", "Detected in", "Not identified in the positive control"


def check_blanks(case: Case) -> None:
    batch = case.table.batch
    if not batch.blanks:
        if case.stopped is None:
            case.add("blank", OWN_RULE, "not_evaluated", _why_no_blanks(batch))
        return
    detections, unread = [], []
    for blank in batch.blanks:
        ion = _base_ion_in(case, blank.peak) if blank.peak else None
        if ion is None or ion.absent:
            unread.append(blank.name)
        elif has_peak(ion, case.criteria.detection_floor):
            detections.append((blank.name, ion))
    if unread:
        case.add("blank", OWN_RULE, "warning", f"{_UNREAD} {first_names(unread, MAX_NAMES)}")
    if not detections:
        if not unread and case.stopped is None:
            case.add("blank", OWN_RULE, "pass", "Not detected in any blank or negative control")
    elif case.stopped:
        case.add(
            "blank", OWN_RULE, "warning", f"{_DETECTED} {first_names([name for name, _ in detections], MAX_NAMES)}"
        )
    else:
        _weigh(case, [(_percent_of(ion, case.base.sample), name) for name, ion in detections])


def _why_no_blanks(batch: BatchContext) -> str:
    if batch.blanks is not None:
        return "There is no blank or negative control"
    if batch.reference_injections is None:
        return "No blank or negative control was given with the peak table"
    return "A blank or negative control is not compared with the others"


def _weigh(case: Case, shares: list[tuple[float | None, str]]) -> None:
    """A blank that has no measure in common with the sample cannot be shown to be small."""
    limit = case.table.batch.blank_limit_percent
    shares = sorted(shares, key=lambda item: (math.inf if item[0] is None else item[0], item[1]), reverse=True)
    share, message = shares[0][0], f"{_DETECTED} {first_names([name for _, name in shares], MAX_NAMES)}"
    status: Status = "missing"
    if share is None:
        message += ", with a signal that cannot be compared with the sample's"
    elif exceeds(share, limit):
        message += f", at more than {limit:g} % of the sample's signal"
    else:
        status = "warning"
    case.add("blank", OWN_RULE, status, message, case.base, share, None, limit)


def check_controls(case: Case) -> None:
    if failed := case.table.batch.failed_controls:
        case.add("positive_control", OWN_RULE, "warning", f"{_FAILED} {first_names(failed, MAX_NAMES)}")


def check_same_run(case: Case) -> None:
    """No injection is named, since these words may be shown with this sample alone."""
    for run in case.table.batch.other_runs:
        subject = "A reference" if run.role == "reference" else f"The nearest {run.role.replace('_', ' ')}"
        if run.other_instrument:
            case.add("same_run", OWN_RULE, "warning", f"{subject} was acquired on another instrument")
        if run.hours is not None and exceeds(run.hours, run.limit_hours):
            message = f"{subject} was acquired more than {run.limit_hours:g} h from this injection"
            case.add("same_run", OWN_RULE, "warning", message, None, run.hours, None, run.limit_hours)


def with_other_names(message: str, names: Mapping[str, str]) -> str:
    """A check's message with each blank or control that it lists called as `names` says, and no other word touched."""
    name = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))

    def renamed(match: re.Match[str]) -> str:
        listing = re.sub(name, lambda one: names[one[0]], match[2])
        return f"{_FAILED} ({listing})" if match[1] == _FAILED else f"{match[1]} {listing}"

    further = f", (?!at more than |with a signal )(?:{name})"
    return re.sub(f"({_UNREAD}|{_DETECTED}|{_FAILED}) ((?:{name})(?:{further})*)", renamed, message)


def _base_ion_in(case: Case, peak: TablePeak) -> TableIon | None:
    return counterparts(case.reference.ions, peak.ions, case.accurate)[case.base.position]


def _percent_of(blank: TableIon, sample: TableIon) -> float | None:
    if blank.area and sample.area:
        return blank.area / sample.area * 100
    if blank.abundance and sample.abundance and blank.from_spectrum == sample.from_spectrum:
        return blank.abundance / sample.abundance * 100
    if blank.spectrum_intensity and sample.spectrum_intensity:
        return blank.spectrum_intensity / sample.spectrum_intensity * 100
    return None
