"""Deriving a sample's conclusions again, from the packaged results and the recorded replacements."""

from collections import defaultdict
from collections.abc import Iterator
from hashlib import sha256

from msgspec.structs import replace

from confirm_app.engine.concluding import conclude_sample
from confirm_app.engine.conclusions import Contribution, SampleConclusion
from confirm_app.evidence import contents
from confirm_app.evidence.comparing import agree, first_difference
from confirm_app.evidence.conclusions import follows
from confirm_app.evidence.recomputing import PackagedBatch
from confirm_app.evidence.restatements import replacement_differences
from confirm_app.evidence.results import recorded_outcomes
from confirm_app.evidence.sample_contents import SAMPLE
from confirm_app.evidence.sample_records import PackagedSample


def conclusion_faults(sample: PackagedSample) -> Iterator[str]:
    """What must hold under the rules of every release, so it calls nothing of the engine."""
    derived = _contributions(sample)
    limits = {each.id: sample.batches[each.batch].method.settings.spread_percent for each in sample.record.members}
    for conclusion in sample.record.conclusions:
        place = f"{SAMPLE}, the conclusion of {conclusion.analyte}"
        ours = derived.pop(conclusion.analyte.casefold(), [])
        measured = [each for each in ours if each.quantity and each.replaced_by is None] or ours
        if difference := first_difference(conclusion.contributions, ours, "contributions"):
            yield f"{place}: {difference}."
        elif conclusion.spread_limit_percent != min(limits[each.injection] for each in measured):
            yield f"{place}: its limit for the spread is not the method's."
        elif not conclusion.conflict and not follows(conclusion, sample.record):
            yield f"{place}: it does not follow from the results that count in it."
    for name in derived:
        yield f"{SAMPLE} has no conclusion of {name}, although there are results."
    for batch in sample.batches.values():
        yield from replacement_differences(batch, [sample.record], batch.shots)


def engine_differences(sample: PackagedSample) -> Iterator[str]:
    """Against what this version concludes."""
    for recorded in sample.record.conclusions:
        ours = conclude_sample(
            recorded.analyte, recorded.contributions, recorded.spread_limit_percent, recorded.reliance
        )
        if difference := first_difference(recorded, replace(ours, why=recorded.why), "conclusion"):
            yield f"{SAMPLE}, {recorded.analyte}: {difference}."


def unsigned_conclusions(sample: PackagedSample) -> Iterator[str]:
    """Of a sample that is given as approved. An injection that was signed alone was signed with its own result."""
    signed = sample.signed()
    for conclusion in sample.record.conclusions if sample.stated.state == "approved" else ():
        name = conclusion.analyte.casefold()
        then = [c for each in signed.values() if each for c in each.conclusions if c.analyte.casefold() == name]
        alone = [each for each in conclusion.contributions if each.injection in signed and not signed[each.injection]]
        is_signed = any(not first_difference(conclusion.statement, each.statement, "conclusion") for each in then)
        if not is_signed and not any(_repeats(conclusion, each) for each in alone):
            yield f"{SAMPLE}: the conclusion of {conclusion.analyte} is not the one that was signed."


def _repeats(conclusion: SampleConclusion, result: Contribution) -> bool:
    amount = result.quantity.concentration if result.quantity else None
    has_its_amount = conclusion.concentration is None or agree(conclusion.concentration, amount)
    return has_its_amount and (conclusion.verdict, conclusion.finding) == (result.verdict, result.finding)


def _contributions(sample: PackagedSample) -> dict[str, list[Contribution]]:
    """By the analyte's name in lower case."""
    found: dict[str, list[Contribution]] = defaultdict(list)
    linked_by, spiked = _linked_by(sample), _spiked(sample)
    for member in sample.record.members:
        batch = sample.batches[member.batch]
        lines = batch.package.lines(batch.folder + contents.results_path(member.number))
        for outcome, line in zip(recorded_outcomes(batch, batch.shots[member.number]), lines, strict=True):
            if outcome.verdict:
                name, quantity = outcome.analyte.casefold(), outcome.quantity
                found[name].append(
                    Contribution(
                        member.id,
                        sha256(line).hexdigest(),
                        outcome.verdict,
                        outcome.finding,
                        quantity if quantity and quantity.range else None,
                        batch.method.settings.cutoff_rule == "above",
                        linked_by=sorted(linked_by[member.batch, member.number, name]),
                        spiked=(member.batch, member.number) in spiked,
                    )
                )
    return {name: _with_replacements(sample, name, some) for name, some in found.items()}


def _with_replacements(sample: PackagedSample, name: str, contributions: list[Contribution]) -> list[Contribution]:
    measured = {each.injection for each in contributions}
    replaced_by = {
        each.replaces: each.injection
        for each in sample.record.reinjections
        if each.injection in measured and (not each.analytes or name in map(str.casefold, each.analytes))
    }
    return [replace(each, replaced_by=replaced_by.get(each.injection)) for each in contributions]


def _spiked(sample: PackagedSample) -> set[tuple[int, int]]:
    """The batch and number of each injection that a result names as its spike."""
    return {
        (PackagedBatch(sample.package, link.folder).record.id, link.injection)
        for batch in sample.batches.values()
        for decided in batch.decided
        for link, copy in zip(decided.links, decided.decision.linked if decided.decision else (), strict=False)
        if copy.spiked
    }


def _linked_by(sample: PackagedSample) -> dict[tuple[int, int, str], list[int]]:
    """By batch, injection number and analyte: the ids of the injections that take that result as a technique."""
    ids = {(member.batch, member.number): member.id for member in sample.record.members}
    found = defaultdict(list)
    for pk, batch in sample.batches.items():
        for decided in batch.decided:
            for link in decided.links if (pk, decided.injection) in ids else ():
                other = PackagedBatch(sample.package, link.folder).record.id
                found[other, link.injection, link.analyte.casefold()].append(ids[pk, decided.injection])
    return found
