"""From a sample's results for one analyte to its one conclusion."""

from collections.abc import Mapping, Sequence
from math import dist, sqrt
from statistics import fmean
from typing import Any

from msgspec.structs import replace

from confirm_app.engine.batch.triage import POSITIVE
from confirm_app.engine.conclusions import (
    DEFAULT_SPREAD_PERCENT,
    ConflictKind,
    Contribution,
    Reliance,
    SampleConclusion,
)
from confirm_app.engine.quantifying.display import figure, limit
from confirm_app.engine.quantifying.findings import finding_for
from confirm_app.engine.quantifying.limits import is_over
from confirm_app.engine.quantities import Finding, Quantity
from confirm_app.engine.table import Verdict

_NEGATIVE = ("not_identified", "not_detected")
_PRECEDENCE: tuple[Verdict, ...] = ("identified", "indicated", "not_identified", "not_detected")

_Parts = dict[str, Any]  # fields of a SampleConclusion
_Measured = list[tuple[Contribution, Quantity]]


def conclude_sample(
    analyte: str,
    contributions: Sequence[Contribution],
    spread_limit_percent: float = DEFAULT_SPREAD_PERCENT,
    reliance: Reliance | None = None,
) -> SampleConclusion:
    """`reliance` counts only in a conflict. It can accept a spread, but other conflicts remain among what it names."""
    counted = standing(contributions)
    parts = _from(counted, spread_limit_percent)
    if reliance and parts.get("conflict"):
        relied_on = [each for each in counted if each.injection in reliance.injections and is_decisive(each)]
        if not relied_on:
            parts = {"verdict": "inconclusive", "why": "The results conflict, and the analyst relies on none of them."}
            parts["finding"] = "invalid" if any(each.finding for each in counted) else None
        elif not (parts := _from(relied_on, None)).get("conflict"):
            total = sum(map(is_decisive, counted))
            parts["why"] = f"The results conflict, and the analyst relies on {len(relied_on)} of the {total}."
        parts["reliance"] = reliance
    return SampleConclusion(analyte, list(contributions), spread_limit_percent=spread_limit_percent, **parts)


def spread_limit_of(contributions: Sequence[Contribution], limits: Mapping[int, float]) -> float:
    """The strictest of the methods that gave an amount. `limits` has each injection's."""
    measured = [each for each in contributions if each.quantity and each.replaced_by is None]
    return min(limits[each.injection] for each in measured or contributions)


def standing(contributions: Sequence[Contribution]) -> list[Contribution]:
    """A technique that is too weak by itself does not contradict the identification of which it is a part."""
    kept = [each for each in contributions if each.replaced_by is None and not each.spiked]
    identified = {each.injection for each in kept if each.verdict == "identified"}
    return [each for each in kept if each.verdict == "identified" or identified.isdisjoint(each.linked_by)]


def absorbed(contributions: Sequence[Contribution]) -> set[int]:
    """The injections that count only as a part of another's identification."""
    return {each.injection for each in contributions if each.linked_by and each not in standing(contributions)}


def is_decisive(contribution: Contribution) -> bool:
    return contribution.verdict != "inconclusive" and contribution.finding != "invalid"


def overturns(earlier: SampleConclusion, now: SampleConclusion) -> bool:
    """Whether a client who was told `earlier` was told something that is no longer true. A better amount is not."""
    if earlier.verdict == "inconclusive" or earlier.finding == "invalid":
        return False
    if (earlier.verdict in POSITIVE) != (now.verdict in POSITIVE):
        return True
    return earlier.finding in ("positive", "negative") and (earlier.finding == "positive") != (
        now.finding == "positive"
    )


def _from(counted: Sequence[Contribution], spread_limit: float | None) -> _Parts:
    decisive = [each for each in counted if is_decisive(each)]
    if not decisive:
        return _undecided(counted)
    verdicts = {each.verdict for each in decisive}
    verdict = next(each for each in _PRECEDENCE if each in verdicts)
    if verdict in POSITIVE and (against := [each.replace("_", " ") for each in _NEGATIVE if each in verdicts]):
        why = f"The analyte is {verdict} in one result, and {' or '.join(against)} in another."
        return _conflict("inconclusive", "identity", why)
    leading = [each for each in decisive if each.verdict == verdict]
    if measured := [(each, each.quantity) for each in leading if each.quantity and each.quantity.range]:
        return _with_amount(verdict, measured, spread_limit, len(counted))
    finding = next((each.finding for each in leading if each.finding), None)
    if finding is None and verdict in POSITIVE and any(each.finding == "invalid" for each in counted):
        finding = "invalid"  # another method has identified it, but the amount is still owed
    used = [each.injection for each in leading]
    return {"verdict": verdict, "finding": finding, "used": used, "why": _agreement(len(used), len(counted))}


def _undecided(counted: Sequence[Contribution]) -> _Parts:
    verdicts = {each.verdict for each in counted} - {"inconclusive"}
    verdict = verdicts.pop() if len(verdicts) == 1 else "inconclusive"
    finding = "invalid" if any(each.finding for each in counted) else None
    why = "Every result that counts is inconclusive or invalid." if counted else "There is no result that counts."
    return {"verdict": verdict, "finding": finding, "why": why}


def _with_amount(verdict: Verdict, measured: _Measured, spread_limit: float | None, total: int) -> _Parts:
    if len(units := sorted({quantity.unit for _, quantity in measured})) > 1:
        return _conflict(verdict, "units", f"The amounts have different units: {', '.join(units)}.")
    within, above, below = ([m for m in measured if m[1].range == place] for place in ("within", "above", "below"))
    amounts = [quantity.concentration or 0.0 for _, quantity in within]
    parts: _Parts = {"verdict": verdict}
    if len(amounts) > 1:
        sd = dist(amounts, [fmean(amounts)] * len(amounts)) / sqrt(len(amounts) - 1)  # statistics.stdev is slow
        parts |= {"spread_percent": _spread(amounts), "sd": sd}
    least = _spread(_closest(amounts, [q.limits[1] for _, q in above], [q.limits[0] for _, q in below]))
    if spread_limit is not None and is_over(least, spread_limit):
        by = f"{'at least ' * bool(above or below)}{figure(least, spread_limit)} %"
        why = f"The amounts differ by {by} of their mean, and the limit is {limit(spread_limit)} %."
        return parts | _conflict(verdict, "spread", why)
    findings: set[Finding | None]
    if len(within) > 1:
        used, quantity = within, _mean(within, fmean(amounts))
        findings = {finding_for(verdict, replace(quantity, cutoff=q.cutoff), c.must_exceed) for c, q in within}
        why = f"The amount is the mean of {len(within)} results."
    else:
        used = within or sorted(above, key=lambda m: -m[1].limits[1]) or sorted(below, key=lambda m: m[1].limits[0])
        quantity, findings = used[0][1], {each.finding for each, _ in used}
        why = "A result within the calibrated range is preferred to one above it." if within and above else ""
    # To leave out only the low results would push an amount at the cut-off over it.
    if "positive" in findings:
        findings |= {each.finding for each, _ in below}
    if len(findings) > 1:
        why = "The results give different findings, so they cannot be averaged. Compare their cut-offs and ranges."
        return parts | _conflict(verdict, "findings", why)
    parts |= {"finding": findings.pop(), "quantity": quantity, "used": [each.injection for each, _ in used]}
    return parts | {"why": why or _agreement(len(used), total)}


def _closest(amounts: list[float], floors: list[float], ceilings: list[float]) -> list[float]:
    """A result outside the range gives only a bound. It counts with that bound where the others lie beyond it."""
    if amounts:
        mean = fmean(amounts)
        return [*amounts, *(each for each in floors if each > mean), *(each for each in ceilings if each < mean)]
    return [max(floors), min(ceilings)] if floors and ceilings and max(floors) > min(ceilings) else []


def _spread(amounts: list[float]) -> float:
    return 100 * (max(amounts) - min(amounts)) / fmean(amounts) if any(amounts) else 0.0


def _mean(within: _Measured, concentration: float) -> Quantity:
    """It has no response, recovery or dilution of its own."""
    quantities = [quantity for _, quantity in within]
    limits = min(each.limits[0] for each in quantities), max(each.limits[1] for each in quantities)
    first = quantities[0]
    return Quantity(first.unit, (0.0, 0.0, 0.0), limits, None, concentration, "within", first.cutoff)


def _conflict(verdict: Verdict, kind: ConflictKind, why: str) -> _Parts:
    return {"verdict": verdict, "conflict": kind, "why": why}


def _agreement(used: int, total: int) -> str:
    if total == 1:
        return "It is based on one result."
    if used == total:
        return f"All {total} results agree."
    return f"It is based on {used} of the {total} results that count, and none contradicts it."
