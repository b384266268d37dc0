"""Whether a signed conclusion follows from the results. As for other figures, the engine is not asked."""

import math
from collections.abc import Iterator, Sequence
from hashlib import sha256

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.conclusions import Contribution, SampleConclusion, SignedSample
from confirm_app.evidence import contents
from confirm_app.evidence.reading import decoded
from confirm_app.evidence.recomputing import PackagedBatch

_AGAINST = ("not_identified", "not_detected")


def conclusion_differences(
    batch: PackagedBatch, samples: Sequence[SignedSample], numbers: Sequence[int], path: str
) -> Iterator[str]:
    """The signature in `path` is in force for the injections `numbers`. Other results are taken as signed."""
    for sample in samples:
        held: dict[int, dict[str, Outcome]] = {}
        for member in sample.members:
            if member.batch == batch.record.id and member.number in numbers:
                place = batch.folder + contents.results_path(member.number)
                held[member.id] = {
                    sha256(line).hexdigest(): decoded(place, line, Outcome) for line in batch.package.lines(place)
                }
        for conclusion in sample.conclusions:
            own = [each for each in conclusion.contributions if each.injection in held]
            stated = all(_states(each, held[each.injection].get(each.digest)) for each in own)
            if not (stated and follows(conclusion, sample)):
                name = sample.sample_id or sample.members[0].name
                yield f"{path}: the conclusion of {conclusion.analyte} in {name} does not follow from its results."


def follows(conclusion: SampleConclusion, sample: SignedSample) -> bool:
    """The verdict is that of the results used, no result that counts contradicts it, and the amount is their mean."""
    stated = {(row.replaces, row.injection) for row in sample.reinjections}
    replaced = {(each.injection, each.replaced_by) for each in conclusion.contributions if each.replaced_by is not None}
    kept = [each for each in conclusion.contributions if each.replaced_by is None and not each.spiked]
    identified = {each.injection for each in kept if each.verdict == "identified"}
    counted = [
        each
        for each in kept
        if each.finding != "invalid" and (each.injection in identified or identified.isdisjoint(each.linked_by))
        if conclusion.reliance is None or each.injection in conclusion.reliance.injections
    ]
    used = [each for each in counted if each.injection in conclusion.used]
    if conclusion.conflict or not replaced <= stated or len(used) != len(conclusion.used):
        return False
    if not used:
        return all(each.verdict == "inconclusive" for each in counted) and conclusion.finding in (None, "invalid")
    is_positive = conclusion.verdict not in _AGAINST
    verdicts = {each.verdict for each in counted} - {"inconclusive"}
    if {each.verdict for each in used} != {conclusion.verdict} or any((v in _AGAINST) == is_positive for v in verdicts):
        return False
    in_range = [
        (each, each.quantity.concentration or 0.0)
        for each in counted
        if each.verdict == conclusion.verdict and each.quantity and each.quantity.range == "within"
    ]
    if not in_range:
        return conclusion.concentration is None and conclusion.finding in {"invalid", *(each.finding for each in used)}
    mean = sum(amount for _, amount in in_range) / len(in_range)
    return math.isclose(conclusion.concentration or 0.0, mean) and _is_finding_of(conclusion, in_range[0][0], mean)


def _is_finding_of(conclusion: SampleConclusion, result: Contribution, mean: float) -> bool:
    cutoff = result.quantity.cutoff if result.quantity else None
    is_short = cutoff is not None and (result.must_exceed if math.isclose(mean, cutoff) else mean < cutoff)
    reaching = "positive" if conclusion.verdict == "identified" else "unconfirmed"
    return conclusion.finding == ("negative" if is_short else reaching)


def _states(contribution: Contribution, outcome: Outcome | None) -> bool:
    if outcome is None:
        return False
    quantity = outcome.quantity if outcome.quantity and outcome.quantity.range else None
    return (contribution.verdict, contribution.finding, contribution.quantity) == (
        outcome.verdict,
        outcome.finding,
        quantity,
    )
