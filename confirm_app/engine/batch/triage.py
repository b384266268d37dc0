"""Review by exception: which results need a person, and why."""

from enum import IntEnum

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.judging import adducts
from confirm_app.engine.quantities import Conclusion

NEAR_CUTOFF = 0.5  # from this share of the cut-off, a poor integration could hide a positive


class Priority(IntEnum):
    """Stored with each result, so the numbers never change."""

    IDENTIFICATION = 0  # where there is a finding: a positive one
    DOUBTFUL = 1
    NO_EVIDENCE = 2  # inconclusive or invalid, with no peak to look at
    ROUTINE = 3  # an unflagged negative
    UNJUDGED = 4  # references, internal standards and markers
    REJECTED_RUN = 5  # invalid with the rest of its run, which is dealt with as one


POSITIVE = ("identified", "indicated")  # verdicts
TO_REVIEW = tuple(priority for priority in Priority if priority != Priority.UNJUDGED)


def triage(outcome: Outcome, role: str) -> tuple[Priority, str]:
    """The result's place in the queue, and the reason in one sentence."""
    if outcome.conclusion:
        return _by_finding(outcome, outcome.conclusion)
    judgement, doubt = outcome.judgement, _doubt(outcome)
    if judgement is None:
        return Priority.UNJUDGED, doubt or ("" if outcome.peak else "No peak was found.")
    if judgement.verdict in POSITIVE:
        return Priority.IDENTIFICATION, doubt or judgement.why
    if judgement.verdict == "not_detected":
        concern = _against_a_negative(outcome)
        if not concern and role == "positive_control":
            concern = "The positive control shows no peak."
        return (Priority.DOUBTFUL, concern) if concern else (Priority.ROUTINE, judgement.why)
    if outcome.peak or outcome.decision or doubt:
        return Priority.DOUBTFUL, judgement.why
    return (Priority.ROUTINE if _solvent_blank(outcome, role) else Priority.NO_EVIDENCE), judgement.why


def _by_finding(outcome: Outcome, conclusion: Conclusion) -> tuple[Priority, str]:
    if conclusion.finding == "negative":
        if concern := _against_a_negative(outcome):
            return Priority.DOUBTFUL, concern
        return (Priority.DOUBTFUL if _near_cutoff(outcome) else Priority.ROUTINE), conclusion.why
    if conclusion.finding == "invalid":
        if conclusion.run == "rejected" and not outcome.decision:
            return Priority.REJECTED_RUN, conclusion.why
        to_see = outcome.peak or outcome.decision or outcome.doubts
        return (Priority.DOUBTFUL if to_see else Priority.NO_EVIDENCE), conclusion.why
    if outcome.verdict in POSITIVE:
        return Priority.IDENTIFICATION, f"{conclusion.why} {_doubt(outcome)}".strip()
    return Priority.DOUBTFUL, conclusion.why


def _near_cutoff(outcome: Outcome) -> bool:
    quantity = outcome.quantity
    if outcome.verdict == "not_detected" or quantity is None:
        return False
    return quantity.concentration is None or quantity.concentration >= NEAR_CUTOFF * (quantity.cutoff or 0)


def _doubt(outcome: Outcome) -> str:
    return outcome.doubts[0].message if outcome.doubts else ""


def _against_a_negative(outcome: Outcome) -> str:
    checks = outcome.judgement.checks if outcome.judgement else ()
    warning = next((c.message for c in checks if c.status == "warning" and c.kind == "positive_control"), "")
    return _doubt(outcome) or warning or ("An analyst changed this result." if outcome.decision else "")


def _solvent_blank(outcome: Outcome, role: str) -> bool:
    """Solvent holds no internal standard and no markers, so their lack there is no exception."""
    table = outcome.table
    if role not in ("blank", "wash") or table is None:
        return False
    spared = (
        {check.ion for check in outcome.judgement.checks if check.kind == adducts.KIND} if outcome.judgement else ()
    )
    if any(ion.absent and position not in spared for position, ion in enumerate(table.sample.ions)):
        return False
    if table.sample.markers and all(marker.rt_min is None for marker in table.sample.markers):
        return True
    return table.analyte.internal_standard is not None and table.sample.internal_standard_rt_min is None
