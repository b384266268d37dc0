"""What speaks against accepting a result along with many others."""

from confirm_app.engine.batch.records import CLEAN_ROLES, Outcome
from confirm_app.engine.batch.triage import POSITIVE, Priority, triage
from confirm_app.engine.method import Settings
from confirm_app.engine.quantities import Run

CUTOFF_MARGIN = 0.1  # within this share of the cut-off, moving a bound a little could turn the finding
CORRECTED = "An analyst changed this result."
# These are about the method or the batch, so they are the same for every result, and the signer is shown them.
_GENERAL_WARNINGS = (
    *("isotope", "molecular_ion", "reference_material", "sequence", "uniqueness", "unlisted_transition"),
    *("isolation_width", "scan_margin", "scan_range", "scan_start", "unselected_ion"),
)
_ADVICE = (*_GENERAL_WARNINGS, "signal_level")


def reservations(outcome: Outcome, role: str, run: Run | None = None) -> list[str]:
    """In sentences, the weightiest first. Empty for a clean result. `run` is that of the result's analyte."""
    priority, reason = triage(outcome, role)
    if priority == Priority.ROUTINE:
        return []
    if outcome.finding == "unconfirmed" and outcome.judgement and outcome.verdict == "not_identified":
        reason = outcome.judgement.why  # it names the check that fails
    found = [] if _is_plain(outcome) else [reason]
    found += [doubt.message for doubt in outcome.doubts]
    if outcome.judgement and outcome.verdict != "not_detected":
        warnings = (check for check in outcome.judgement.checks if check.status == "warning")
        found += [check.message for check in warnings if check.kind not in _ADVICE]
        found += [f"This {role.replace('_', ' ')} has a peak."] * bool(outcome.peak and role in CLEAN_ROLES)
    if run:
        found += [c.message for c in run.checks if c.injection == outcome.injection and c.status in ("fail", "warning")]
    found += [f"The amount is within {CUTOFF_MARGIN * 100:g} % of the cut-off."] * _is_borderline(outcome)
    found += [CORRECTED] * bool(outcome.decision)
    sentences = list(dict.fromkeys(f"{text.rstrip('.')}." for text in found))
    return [one for one in sentences if not any(one in other for other in sentences if other != one)]


def must_be_opened(outcome: Outcome, role: str, settings: Settings) -> bool:
    """Whether it is a sample's positive, and the method lets those be accepted only on their own pages."""
    is_positive = outcome.finding == "positive" if outcome.finding else outcome.verdict in POSITIVE
    return settings.open_positives_singly and role == "sample" and is_positive


def _is_plain(outcome: Outcome) -> bool:
    """A clear answer, or none is due. A peak that fails its criteria may be the analyte with an interference."""
    if outcome.finding == "negative" and outcome.verdict != "not_detected":
        return outcome.quantity is not None and outcome.quantity.concentration is not None
    return outcome.verdict is None or (outcome.verdict in POSITIVE and outcome.finding in (None, "positive"))


def _is_borderline(outcome: Outcome) -> bool:
    quantity = outcome.quantity
    if outcome.finding not in ("positive", "negative") or not quantity or not quantity.cutoff:
        return False
    return quantity.concentration is not None and abs(quantity.concentration / quantity.cutoff - 1) < CUTOFF_MARGIN
