"""Review by exception: which results need a person, and why."""

from enum import IntEnum

from confirm_app.engine.batch.records import Outcome


class Priority(IntEnum):
    IDENTIFICATION = 0
    DOUBTFUL = 1
    NO_EVIDENCE = 2  # inconclusive, with no peak to look at
    ROUTINE = 3  # an unflagged negative
    UNJUDGED = 4  # references, internal standards and markers


def triage(outcome: Outcome, role: str) -> tuple[Priority, str]:
    """The result's place in the queue, and the reason in one sentence."""
    judgement, doubt = outcome.judgement, outcome.doubts[0].message if outcome.doubts else ""
    if judgement is None:
        return Priority.UNJUDGED, doubt or ("" if outcome.peak else "No peak was found.")
    if judgement.verdict in ("identified", "indicated"):
        return Priority.IDENTIFICATION, doubt or judgement.why
    if judgement.verdict == "not_detected":
        warning = next((c.message for c in judgement.checks if c.status == "warning" and c.kind in _UNSAFE), "")
        concern = doubt or warning or ("An analyst changed this result." if outcome.decision else "")
        if not concern and role == "positive_control":
            concern = "The positive control shows no peak."
        return (Priority.DOUBTFUL, concern) if concern else (Priority.ROUTINE, judgement.why)
    if outcome.peak or outcome.decision or doubt:
        return Priority.DOUBTFUL, judgement.why
    return (Priority.ROUTINE if _solvent_blank(outcome, role) else Priority.NO_EVIDENCE), judgement.why


# Warnings that make a negative unsafe.
_UNSAFE = ("positive_control",)


def _solvent_blank(outcome: Outcome, role: str) -> bool:
    """Solvent holds no internal standard, so its lack there is no exception."""
    table = outcome.table
    if role != "blank" or table is None or any(ion.absent for ion in table.sample.ions):
        return False
    return table.analyte.internal_standard is not None and table.sample.internal_standard_rt_min is None
