"""Blanks and controls, which bear on a result under every standard."""

from confirm_app.engine.judging.case import Case
from confirm_app.engine.judging.ions import counterparts, has_peak
from confirm_app.engine.judging.limits import exceeds
from confirm_app.engine.judging.signal import OWN_RULE
from confirm_app.engine.table import TableIon, TablePeak

MAX_NAMES = 3


def check_blanks(case: Case) -> None:
    batch = case.table.batch
    if not batch.blanks:
        if case.stopped is None:
            case.add("blank", OWN_RULE, "not_evaluated", "There is no blank or negative control")
        return
    detections, unread = [], []
    for blank in batch.blanks:
        ion = _base_ion_in(case, blank.peak) if blank.peak else None
        if ion is None or ion.absent:
            unread.append(blank.name)
        elif has_peak(ion, case.criteria.detection_floor):
            detections.append((blank.name, ion))
    if unread:
        case.add("blank", OWN_RULE, "warning", f"No data for this analyte in {_listed(unread)}")
    if not detections:
        if not unread and case.stopped is None:
            case.add("blank", OWN_RULE, "pass", "Not detected in any blank or negative control")
    elif case.stopped:
        case.add("blank", OWN_RULE, "warning", f"Detected in {_listed([name for name, _ in detections])}")
    else:
        shares = sorted(((_percent_of(ion, case.base.sample), name) for name, ion in detections), reverse=True)
        share, limit = shares[0][0], batch.blank_limit_percent
        message = f"Detected in {_listed([name for _, name in shares])}"
        if exceeds(share, limit):
            message += f", at more than {limit:g} % of the sample's signal"
        case.add(
            "blank", OWN_RULE, "missing" if exceeds(share, limit) else "warning", message, case.base, share, None, limit
        )


def check_controls(case: Case) -> None:
    if failed := case.table.batch.failed_controls:
        case.add("positive_control", OWN_RULE, "warning", f"Not identified in the positive control {_listed(failed)}")


def _base_ion_in(case: Case, peak: TablePeak) -> TableIon | None:
    return counterparts(case.reference.ions, peak.ions, case.accurate)[case.base.position]


def _percent_of(blank: TableIon, sample: TableIon) -> float:
    if blank.area and sample.area:
        return blank.area / sample.area * 100
    if blank.abundance and sample.abundance and blank.from_spectrum == sample.from_spectrum:
        return blank.abundance / sample.abundance * 100
    if blank.spectrum_intensity and sample.spectrum_intensity:
        return blank.spectrum_intensity / sample.spectrum_intensity * 100
    return 100.0  # no common measure: the blank cannot be shown to be small


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - MAX_NAMES} more" if len(names) > MAX_NAMES else ""
    return ", ".join(names[:MAX_NAMES]) + more
