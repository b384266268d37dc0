"""A result's finding and amount, and a run's state, in the words of the signer's pages, the reports and the tables."""

from typing import NamedTuple

from msgspec.structs import replace

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.quantifying import display
from confirm_app.engine.quantities import Quantity, Range, Run

FINDINGS = ("positive", "unconfirmed", "invalid", "negative")  # the gravest first
RUN_STATES = {"accepted": "Accepted", "rejected": "Rejected", "waived": "Rejected, and accepted by a supervisor"}
UNIDENTIFIED = " (unidentified peak)"
_FAULTS_SHOWN = 2


class FindingText(NamedTuple):
    finding: str = ""
    amount: str = ""
    run: str = ""  # its state, as far as it governs this sample


NO_FINDING_TEXT = FindingText()


def reading_of(outcome: Outcome, uncertainty_percent: float | None = None) -> FindingText:
    """The uncertainty is given only with a valid amount of an identified peak."""
    stands = outcome.verdict == "identified" and outcome.finding != "invalid"
    amount = _amount(outcome.quantity, outcome.verdict, uncertainty_percent if stands else None)
    return FindingText(outcome.finding or "", amount, outcome.conclusion.run if outcome.conclusion else "")


def automatic_reading(outcome: Outcome) -> FindingText:
    """Without the result's own decision. A calibrator gets no amount, since its decision moves the range too."""
    automatic, quantity = outcome.automatic, outcome.quantity
    if automatic is None:
        return reading_of(outcome)
    if quantity is None or outcome.judgement is None or (value := automatic.concentration) is None:
        return FindingText(automatic.finding or "")
    place: Range = "below" if value < quantity.limits[0] else "above" if value > quantity.limits[1] else "within"
    before = replace(quantity, concentration=value, range=place)
    return FindingText(automatic.finding or "", _amount(before, automatic.verdict))


def _amount(quantity: Quantity | None, verdict: str | None, uncertainty_percent: float | None = None) -> str:
    text = display.with_uncertainty(quantity, uncertainty_percent)
    return text + UNIDENTIFIED if text and verdict not in (None, "identified") else text


def equation(run: Run) -> str:
    if run.coefficients is None:
        return "No curve could be fitted"
    terms = [f"{value:.6g}{power}" for value, power in zip(run.coefficients, ("", " x", " x²"), strict=True) if value]
    return f"y = {' + '.join(terms) or 0}".replace("+ -", "− ").replace("= -", "= −")


def faults_of(run: Run) -> str:
    """Why it was rejected, in short."""
    messages = list(dict.fromkeys(check.message.rstrip(".") for check in run.failed))
    more = len(messages) - _FAULTS_SHOWN
    return ". ".join(messages[:_FAULTS_SHOWN]) + (f". {more} more check{'s' * (more > 1)} failed." if more > 0 else ".")
