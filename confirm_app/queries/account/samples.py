"""What a signer is told of samples: conclusions from several injections, and every result that does not count."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from django.db.models import Q

from confirm_app.engine.batch.triage import POSITIVE
from confirm_app.engine.concluding import standing
from confirm_app.engine.conclusions import SampleConclusion
from confirm_app.models import Injection, Result, Sample
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.sample_proposals import namesakes_of
from confirm_app.queries.sample_signing import Samples, larger_samples
from confirm_app.queries.sample_wording import conclusion_words, result_words
from confirm_app.queries.samples import WholeSample, replaced_results, samples_of, whole_samples
from confirm_app.queries.spikes import HOW_TO_LINK, may_rest_on_a_spike

_NAMESAKES_COMPARED = 3  # the latest of each ID, since an ID such as "1" can be in every batch
_CONFIRM = "If it is the same sample, confirm that on the sample's page."
_POSITIVE = Q(verdict__in=POSITIVE, finding__in=("", "positive"))
_NEGATIVE = Q(verdict__in=("not_detected", "not_identified"), finding="") | Q(finding="negative")


class SampleNotice(NamedTuple):
    level: Literal["error", "warning", "info"]
    title: str
    sample: int
    name: str
    text: str


def sample_notices(injections: Sequence[Injection], samples: Samples = None) -> list[SampleNotice]:
    """The gravest first."""
    samples, signing = samples or samples_of(injections), {injection.pk for injection in injections}
    notices = [
        SampleNotice(level, title, sample.pk, sample.name, text)
        for sample in larger_samples(injections, samples)
        for level, title, text in _of_sample(sample, signing)
    ]
    notices += _of_namesakes(samples)
    return sorted(notices, key=lambda notice: ("error", "warning", "info").index(notice.level))


_Said = Iterator[tuple[Literal["error", "warning", "info"], str, str]]


def _of_sample(sample: WholeSample, signing: set[int]) -> _Said:
    for each in sample.conflicts:
        yield "error", "Conflict", f"{each.analyte}: {each.why}"
    for each, contradicted in sample.disputes:
        names = listed(injection.name for injection in contradicted)
        yield "error", "Conflict with an approved result", f"{each.analyte} was approved in {names}."
    yield from _replacements(sample)
    if names := listed(each.analyte for each in sample.conclusions if may_rest_on_a_spike(sample, each)):
        yield "warning", "The injections differ", f"Their results differ for {names}. {HOW_TO_LINK}"
    approved = [each for each in sample.injections if each.signoff == "approved" and each.pk not in signing]
    for each in sample.conclusions:
        if each.reliance:
            relied_on = each.reliance.injections
            results = "; ".join(
                f"{'not ' * (one.injection not in relied_on)}relied on: {_named(sample, one.injection, each)}"
                for one in standing(each.contributions)
            )
            text = f"{each.analyte} is {conclusion_words(each)}, by {each.reliance.by}: “{each.reliance.reason}”"
            yield "warning", "Conflict resolved by the analyst", f"{text} Its results: {results}."
        earlier = (sample.signed_conclusion(injection, each) for injection in approved)
        told = listed(conclusion_words(then) for then in earlier if then and then.statement != each.statement)
        if told and not each.conflict:
            text = f"{each.analyte} was reported as {told}, and is now {conclusion_words(each)}."
            yield "warning", "An approved conclusion changes", text
    if names := listed(
        f"{each.name} in {each.batch.name}"
        for each in sample.injections
        if each.pk not in signing and each not in approved
    ):
        yield "warning", "Not final yet", f"The conclusions also depend on results that are not approved: {names}."
    found = [each for each in sample.conclusions if each.verdict != "not_detected" or each.finding == "invalid"]
    lines = [f"{each.analyte}: {conclusion_words(each)}." for each in found]
    if rest := len(sample.conclusions) - len(found):
        lines.append(f"{rest} {'analyte is' if rest == 1 else 'analytes are'} not detected.")
    yield "info", f"Conclusions from {len(sample.injections)} injections", " ".join(lines)


def _replacements(sample: WholeSample) -> _Said:
    for row in sample.reinjections:
        later, earlier = sample.by_id[row.injection_id].name, sample.by_id[row.replaces_id].name
        text = f"{later} replaces {earlier} for {', '.join(row.analytes) or 'all analytes'}"
        yield "warning", "Replaced", f"{text}, by {row.made_by.display_name}: “{row.reason}”"
    for each in sample.conclusions if sample.reinjections else ():
        replaced = [one for one in each.contributions if one.replaced_by is not None]
        if any((one.verdict, one.finding) != (each.verdict, each.finding) for one in replaced) or (
            replaced and each.quantity
        ):
            results = "; ".join(_named(sample, one.injection, each) for one in replaced)
            count = f"{len(replaced)} replaced result{'s' * (len(replaced) > 1)}"
            is_gained = (each.verdict in POSITIVE and any(one.verdict not in POSITIVE for one in replaced)) or (
                each.finding == "positive" and any(one.finding != "positive" for one in replaced)
            )
            title = "Passed only after replacement" if is_gained else "Changed by replacement"
            text = f"{each.analyte} is {conclusion_words(each)}, after {count}: {results}."
            yield "error" if is_gained else "warning", title, text


def _named(sample: WholeSample, injection: int, conclusion: SampleConclusion) -> str:
    result = next(each for each in conclusion.contributions if each.injection == injection)
    return f"{sample.by_id[injection].name} ({result_words(result)})"


def _of_namesakes(samples: Sequence[WholeSample]) -> Iterator[SampleNotice]:
    """Nobody has said that these are the same sample. But if they are, their reports would disagree."""
    ours = {sample.sample_id: sample for sample in samples if sample.sample_id}
    if not ours:
        return
    rows = Sample.objects.filter(sample_id__in=ours, batch__simulated=samples[0].head.batch.simulated)
    latest: dict[str, list[Sample]] = defaultdict(list)
    for row in rows.order_by("-pk"):
        if row.head_id != ours[row.sample_id].pk and len(latest[row.sample_id]) < _NAMESAKES_COMPARED:
            latest[row.sample_id].append(row)
    others = whole_samples(row for some in latest.values() for row in some)
    pairs = [(ours[other.sample_id], other) for other in others if other.sample_id in ours]
    positive, negative = _decided([each for pair in pairs for each in pair])
    namesakes = namesakes_of(samples)
    for sample, other in pairs:
        differing = (positive[sample.pk] & negative[other.pk]) | (negative[sample.pk] & positive[other.pk])
        if differing and not (sample.pair and sample.pair == other.pair):
            # The signer is told even so, or that statement could hide a result.
            is_declined = other.pk in namesakes[sample.pk].told_apart
            ending = "It was stated to be a different sample." if is_declined else _CONFIRM
            text = (
                f"A sample with this ID in {listed(batch.name for batch in other.batches)} has another result for "
                f"{listed(sorted(differing))}. {ending}"
            )
            yield SampleNotice("warning", "Same ID in another batch", sample.pk, sample.name, text)


def _decided(samples: list[WholeSample]) -> list[dict[int, set[str]]]:
    """By sample, the analytes with a positive result; and of all those analytes, the ones with a negative result."""
    owners = {pk: sample.pk for sample in samples for pk in sample.by_id}
    replaced = replaced_results({batch.pk for sample in samples for batch in sample.batches})
    results, sides = Result.objects.filter(injection__in=list(owners)), []
    for condition in (_POSITIVE, _NEGATIVE):
        found: dict[int, set[str]] = defaultdict(set)
        for pk, injection, analyte in results.filter(condition).values_list("pk", "injection", "analyte"):
            if pk not in replaced:
                found[owners[injection]].add(analyte)
        sides.append(found)
        results = results.filter(analyte__in=set().union(*found.values()))
    return sides
