"""Signal to noise, and the state of each trace."""

from confirm_app.engine.checks.case import Case, Pair
from confirm_app.engine.checks.ions import MIN_NOISELESS_SCANS, has_peak, is_unproven
from confirm_app.engine.checks.limits import Parameter, within
from confirm_app.engine.table import Status

OWN_RULE = "general"  # the clause of a check that no standard spells out
SIGNAL_FACTOR = 10


def check_signal(case: Case, pairs: list[Pair], otherwise: Status = "fail") -> list[Pair]:
    """Returns the ions that meet the S/N rule in the sample."""
    standard, floor, minimum = case.criteria.standard, case.criteria.snr_floor, case.limits["min_snr"]
    clause = standard.snr_clause
    met, unmet = ("exceeds", "does not exceed") if standard.snr_must_exceed else ("reaches", "is below")
    passed, failed = f"S/N {met} the minimum", f"S/N {unmet} the minimum"
    seen = []
    for pair in pairs:
        ion = pair.sample
        status: Status = otherwise
        if has_peak(ion, floor):
            seen.append(pair)
            status = "pass"
        if status != "pass" and ion.abundance <= 0:
            case.add("signal_to_noise", clause, status, "The ion has no peak", pair, 0.0, minimum)
        elif ion.snr is not None:
            case.add("signal_to_noise", clause, status, passed if status == "pass" else failed, pair, ion.snr, minimum)
        elif ion.from_spectrum and status == "pass" and pair is case.base:
            case.add("signal_to_noise", clause, "missing", "Neither a chromatogram nor an S/N shows a peak", pair)
        elif ion.from_spectrum and status == "pass":
            case.add("signal_to_noise", clause, "not_evaluated", "Seen in a spectrum: too few scans for S/N", pair)
        elif is_unproven(ion) and status == "pass":
            case.add("signal_to_noise", clause, "missing", "No measurable noise, and no number of scans", pair)
        else:
            message = f"No measurable noise; {ion.points} consecutive scans, {MIN_NOISELESS_SCANS} needed"
            case.add("signal_to_noise", clause, status, message, pair)
    return seen


def compare_signal_levels(case: Case, clause: str, factor: float) -> None:
    """Advice only. Ratios and times can move with the amount that is injected."""
    base, factor = case.base, max(1, factor)
    if base.reference.abundance and base.reference.from_spectrum == base.sample.from_spectrum and not case.stood_in:
        level = base.sample.abundance / base.reference.abundance
        if within(level, 1 / factor, factor):
            case.add("signal_level", clause, "pass", "The signals of sample and reference are comparable")
        else:
            message = f"The signals of sample and reference differ more than {factor:g}-fold"
            case.add("signal_level", clause, "warning", message, base, level, 1 / factor, factor)


def signal_factor(clause: str) -> Parameter:
    return Parameter("signal_factor", "Signal of sample and reference, warning beyond", clause, "×", SIGNAL_FACTOR)


def warn_of_damaged_traces(case: Case) -> None:
    for pair in case.pairs:
        sample, reference = pair.sample, pair.reference
        if not (sample.truncated or sample.saturated or reference.truncated or reference.saturated):
            continue
        for injection, ion in (("sample", sample), ("reference", reference)):
            if ion.truncated:
                case.add("truncated", OWN_RULE, "warning", f"The trace stops inside the {injection}'s peak", pair)
            if ion.saturated:
                case.add("saturated", OWN_RULE, "warning", f"The {injection}'s peak is saturated", pair)
