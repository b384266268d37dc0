"""A result's amount, and a sample's finding: identified, at the cut-off or more, in a run that was in control."""

from confirm_app.engine.quantifying.curves import Curve
from confirm_app.engine.quantifying.display import figure, limit, shown, with_unit
from confirm_app.engine.quantifying.limits import is_outside, is_over, is_under
from confirm_app.engine.quantities import Conclusion, Finding, Quantity, Range, Run, RunLimits, RunState
from confirm_app.engine.table import Verdict

CAUSES: dict[str, Finding] = {
    "run_rejected": "invalid",
    "internal_standard": "invalid",
    "inconclusive": "invalid",
    "range_begins_over_cutoff": "invalid",
    "range_ends_under_cutoff": "invalid",
    "not_detected": "negative",
    "under_cutoff": "negative",
    "identified": "positive",
    "no_amount": "unconfirmed",
    "not_identified": "unconfirmed",
}


def quantity_of(
    run: Run, curve: Curve, response: float | None, dilution: float, cutoff: float | None, recovery: float | None
) -> Quantity:
    """The range is judged before the dilution is applied."""
    low, high = run.range or curve.span
    amount = None if response is None else curve.invert(response)
    place: Range | None = None
    if amount is not None:
        place = "below" if is_under(amount, low) else "above" if is_over(amount, high) else "within"
    elif response is not None:  # beyond the top of a quadratic, or under its bottom
        place = "above" if response > curve.response(low) else "below"
    concentration = None if amount is None else amount * dilution
    limits = low * dilution, high * dilution
    return Quantity(run.unit, curve.coefficients, limits, response, concentration, place, cutoff, recovery, dilution)


def conclude(
    verdict: Verdict, quantity: Quantity | None, state: RunState, limits: RunLimits, *, must_exceed: bool
) -> Conclusion:
    """With `must_exceed`, a concentration that equals the cut-off is negative."""
    if quantity is None:
        cause, why = "run_rejected", "There is no curve for this analyte. Check the calibrators, or repeat the run."
    elif state == "rejected":
        cause, why = "run_rejected", "The run of this analyte is rejected. See its failed checks, or repeat the run."
    else:
        cause, why = _fault(verdict, quantity, limits) or _judged(verdict, quantity, must_exceed)
    return Conclusion(CAUSES[cause], why, cause, state)


def finding_for(verdict: Verdict, quantity: Quantity, must_exceed: bool) -> Finding:
    """Of an amount from valid results, such as their mean."""
    return CAUSES[_judged(verdict, quantity, must_exceed)[0]]


def _fault(verdict: Verdict, quantity: Quantity, limits: RunLimits) -> tuple[str, str] | None:
    recovery, window = quantity.recovery_percent, (limits.standard_low_percent, limits.standard_high_percent)
    if recovery is not None and is_outside(recovery, *window):
        return "internal_standard", f"{recovery_outside(recovery, limits)} Prepare the sample again."
    if verdict == "inconclusive":
        return "inconclusive", "The identification is inconclusive. Correct the cause, or inject the sample again."
    if (cutoff := quantity.cutoff) is None:
        return None
    low, high = quantity.limits
    of_cutoff = f"the cut-off of {with_unit(limit(cutoff), quantity)}"
    if is_over(low, cutoff) and (verdict == "not_detected" or quantity.range == "below"):
        advice = (
            "Measure the sample again at a lower dilution" if quantity.dilution > 1 else "Calibrate down to the cut-off"
        )
        return "range_begins_over_cutoff", f"The range begins at {limit(low)}, which is above {of_cutoff}. {advice}."
    if is_under(high, cutoff) and quantity.range == "above":
        cause = f"The amount is above the calibrated range, but that ends at {limit(high)}, below {of_cutoff}"
        return "range_ends_under_cutoff", f"{cause}. Dilute the sample, and measure it again."
    return None


def _judged(verdict: Verdict, quantity: Quantity, must_exceed: bool) -> tuple[str, str]:
    cutoff, amount = quantity.cutoff, shown(quantity)
    of_cutoff = "" if cutoff is None else f"the cut-off of {with_unit(limit(cutoff), quantity)}"
    if verdict == "not_detected":
        return "not_detected", "The analyte was not detected."
    if cutoff is not None and _falls_short(quantity, cutoff, must_exceed):
        return "under_cutoff", f"The amount, {amount}, is {'not above' if must_exceed else 'under'} {of_cutoff}."
    if quantity.range is None:
        return "no_amount", "There is a signal, but no amount can be calculated from the quantifier. Look at its peak."
    if verdict != "identified":
        advice = "Look at the checks of its identity, or confirm it by another method."
        return "not_identified", f"A peak gives {amount}, but it is not identified as the analyte. {advice}"
    reaching = f", which {'is above' if must_exceed else 'reaches'} {of_cutoff}" if of_cutoff else ""
    return "identified", f"The analyte is identified at {amount}{reaching}."


def _falls_short(quantity: Quantity, cutoff: float, must_exceed: bool) -> bool:
    if quantity.concentration is None:
        return quantity.range == "below"
    return not is_over(quantity.concentration, cutoff) if must_exceed else is_under(quantity.concentration, cutoff)


def recovery_outside(recovery: float, limits: RunLimits) -> str:
    low, high = limits.standard_low_percent, limits.standard_high_percent
    found = f"The internal standard has {figure(recovery, low, high)} % of its mean area in the references"
    return f"{found}, outside {low:g} to {high:g} %."
