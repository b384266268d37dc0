"""Whether each check's state follows from its value and limits, and the verdict from the states.

Like `integrals`, this must hold for the records of every release, so it calls nothing of the engine.
"""

from collections.abc import Iterator
from math import inf

from confirm_app.engine.table import Check, Judgement, PeakTable, TableIon, Verdict
from confirm_app.evidence.ratios import named

ROOM = 1e-9  # for floating point, as in judging
DETECTION_SNR, NOISELESS_SCANS = 3, 5

_FBI, _ISO, _AORC, _SCREENING = "fbi-tox104", "iso-21253-1", "aorc-2016", "rti-screening"
_RETENTION = ("retention_time", "relative_retention_time")
# A value outside these checks' limits prevents identification, except under the standards named, where it only warns.
_DECIDING = {
    "ion_ratio": (),
    "retention_time": (_FBI,),
    "relative_retention_time": (),
    "void_time": (),
    "signal_to_noise": (_ISO,),
    "mass": (_FBI, _AORC),
    "ion_count": (_FBI, _ISO),
    "isolation_width": (_ISO,),
    "resolution": (),
    "library_match": (),
    "reporting_limit": (),
    "blank": (),
}
# Under ISO, a warning of these kinds leaves "indicated" as the best verdict.
_CAPPING = (
    "signal_to_noise",
    "coelution",
    "fragment_ion",
    "ion_count",
    "points",
    "ratio_count",
    "reference_ions_present",
)


def verdict_faults(table: PeakTable, judgement: Judgement, *, withheld: bool) -> Iterator[str]:
    for check in judgement.checks:
        if not _state_follows(check, table):
            limits = f"{'no lower limit' if check.low is None else check.low} to {check.high or 'no upper limit'}"
            yield f"{named(check)} is recorded as {check.status!r}, with the value {check.value!r} against {limits}"
    verdict = "inconclusive" if withheld else _verdict(table, judgement)
    if verdict != judgement.verdict:
        yield f"verdict is recorded as {judgement.verdict!r}, but the recorded checks give {verdict!r}"
    elif verdict == "identified":
        yield from (f"it is identified, but {lack}" for lack in _lacking(table, judgement))


def _state_follows(check: Check, table: PeakTable) -> bool:
    """A value on a limit may be on either side of it: some limits are strict, and the record does not say which."""
    if check.value is None or (check.low is None and check.high is None):
        return True
    low, high = -inf if check.low is None else check.low, inf if check.high is None else check.high
    if low + ROOM < check.value < high - ROOM:
        has_no_amount = check.ion is not None and table.sample.ions[check.ion].abundance <= 0
        return check.status != "fail" or (check.kind == "signal_to_noise" and has_no_amount)
    if low - ROOM <= check.value <= high + ROOM:
        return True
    if check.kind == "retention_time" and _has_own_retention_limit(table):
        return check.status == "fail"
    if check.kind in _DECIDING and table.standard not in _DECIDING[check.kind]:
        return check.status in ("fail", "missing")
    if check.kind in ("retention_index", "isotope_pattern", "lighter_isotope") and table.standard == _SCREENING:
        return check.status == "fail"
    return check.status != "pass"


def _has_own_retention_limit(table: PeakTable) -> bool:
    changes = (table.profile.changes if table.profile else {}) | table.analyte.overrides
    return any(changes.get(name) is not None for name in ("rt_min", "rt_percent", "rrt_percent"))


def _verdict(table: PeakTable, judgement: Judgement) -> Verdict:
    checks, base = judgement.checks, judgement.base_ion
    failed = [check for check in checks if check.status == "fail"]
    if failed:
        # Without a peak on the base ion, judging ends at that one check.
        ended = len(failed) == 1 and (failed[0].kind, failed[0].ion) == ("signal_to_noise", base)
        ended = ended and not any(check.status == "pass" for check in checks)
        unseen = base is not None and not _is_plainly_seen(table.sample.ions[base])
        return "not_detected" if ended and unseen else "not_identified"
    if any(check.status == "missing" for check in checks):
        return "inconclusive"
    deciding = None if judgement.deciding_check is None else checks[judgement.deciding_check]
    capped = table.standard == _ISO and any(check.status == "warning" and check.kind in _CAPPING for check in checks)
    capped = capped or (deciding is not None and deciding.status == "warning")
    return "indicated" if capped or table.standard == _SCREENING else "identified"


def _is_plainly_seen(ion: TableIon) -> bool:
    above_noise = (ion.points or 0) >= NOISELESS_SCANS if ion.snr is None else ion.snr > DETECTION_SNR + ROOM
    return ion.abundance > 0 and above_noise


def _lacking(table: PeakTable, judgement: Judgement) -> Iterator[str]:
    """What would be gone if somebody had taken a failed check out of the record."""
    checks, base = judgement.checks, judgement.base_ion
    if base is None or not any(check.kind in _RETENTION for check in checks):
        yield "it has no check of the retention time"
        return
    accounted = {check.ion for check in checks if check.kind in ("ion_ratio", "minor_ion", "ion_left_out")}
    for place, ion in enumerate(table.sample.ions):
        by_spectra_alone = (ion.acquisition or table.technique.acquisition) in ("precursor_scan", "neutral_loss")
        if place not in accounted and not by_spectra_alone:
            yield f"m/z {ion.mz:.10g} has no check of its ratio"
    area, limit_percent = table.sample.ions[base].area, table.batch.blank_limit_percent
    for blank in table.batch.blanks or ():
        theirs = blank.peak.ions[base] if blank.peak else None
        if area and theirs and _is_plainly_seen(theirs) and (theirs.area or 0) / area * 100 > limit_percent + ROOM:
            yield f"a blank has more than {limit_percent:g} % of its area"
