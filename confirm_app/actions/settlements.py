"""An analyst concludes a conflict by naming the results to rely on. The conclusion is then derived from those."""

from collections.abc import Sequence

from django.db import transaction

from confirm_app import audit
from confirm_app.actions.guards import checked_text, require_judged
from confirm_app.actions.sample_records import lock_samples, record_for_sample
from confirm_app.actions.sample_standing import examine
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.engine.concluding import conclude_sample, is_decisive, standing
from confirm_app.engine.conclusions import Reliance, SampleConclusion
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Injection, Sample, Settlement, User
from confirm_app.permissions import Permission, require
from confirm_app.queries import news
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.sample_wording import conclusion_words, result_words
from confirm_app.queries.samples import WholeSample, basis_of_conflict, whole_sample


@transaction.atomic
def conclude(
    *, actor: User, sample: Sample, analyte: str, relied_on: Sequence[int], reason: str, seen: int | None = None
) -> SampleConclusion:
    """`relied_on` holds ids of injections. With none, the sample is inconclusive for this analyte."""
    require(actor, Permission.REVIEW)
    whole, conflict = _locked(sample, analyte, seen)
    reason = checked_text(reason, "reason", required=True)
    if not conflict.conflict:
        done = (
            "has already been concluded"
            if conflict.reliance
            else "has no conflict, so its conclusion follows from its results"
        )
        raise Conflict(f"{conflict.analyte} in the sample {whole} {done}.")
    if all(injection.locked for injection in whole.injections):
        raise Conflict("Every injection of this sample is signed. A supervisor must first return or reopen it.")
    counted = {each.injection: each for each in standing(conflict.contributions) if is_decisive(each)}
    if not counted.keys() >= set(relied_on):
        raise Refused(
            "Rely only on results that count in the conclusion, and that are neither inconclusive nor invalid.",
            "relied_on",
        )
    reliance = Reliance([pk for pk in counted if pk in relied_on], reason, actor.display_name)
    conclusion = conclude_sample(conflict.analyte, conflict.contributions, conflict.spread_limit_percent, reliance)
    if conclusion.conflict:
        raise Refused(f"The results that you rely on still conflict. {conclusion.why}", "relied_on")
    approved = [each for each in whole.injections if each.signoff == Injection.Signoff.APPROVED]
    if names := listed(each.name for each in whole.disputed_by(conclusion, approved)):
        raise Conflict(f"This contradicts what was approved for {names}. A supervisor must reopen that first.")
    whole.head.settlements.create(
        analyte=conflict.analyte,
        basis=basis_of_conflict(conflict),
        injections=reliance.injections,
        reason=reason,
        made_by=actor,
    )
    words = {pk: f"{whole.by_id[pk].name} ({result_words(each)})" for pk, each in counted.items()}
    record_for_sample(
        actor,
        whole,
        "sample.concluded",
        f"Concluded the conflict of {conflict.analyte} in the sample {whole}",
        reason,
        analyte=conflict.analyte,
        conflict=conflict.why,
        relied_on="; ".join(text for pk, text in words.items() if pk in relied_on) or "none",
        not_relied_on="; ".join(text for pk, text in words.items() if pk not in relied_on) or "none",
        conclusion=conclusion_words(conclusion),
    )
    examine(whole.batches[-1], [whole_sample(sample)])
    return conclusion


@transaction.atomic
def take_back_conclusion(*, actor: User, sample: Sample, analyte: str, why: str, seen: int | None = None) -> None:
    require(actor, Permission.REVIEW)
    whole, conclusion = _locked(sample, analyte, seen)
    why = checked_text(why, "reason", required=True)
    if not conclusion.reliance:
        raise Conflict(f"There is no analyst's conclusion for {conclusion.analyte} in the sample {whole}.")
    signed = {each: whole.signed_conclusion(each, conclusion) for each in whole.injections if each.locked}
    if names := listed(each.name for each, then in signed.items() if then and then.reliance):
        raise Conflict(f"This conclusion was signed with {names}. A supervisor must first return or reopen that.")
    ours = [row.pk for row in whole.settlements if row.analyte.casefold() == analyte.casefold()]
    audit.delete_sealed(Settlement.objects.filter(pk__in=ours))
    summary = f"Took back the conclusion of {conclusion.analyte} in the sample {whole}"
    facts = {"analyte": conclusion.analyte, "conclusion": conclusion_words(conclusion)}
    record_for_sample(actor, whole, "sample.conclusion_taken_back", summary, why, **facts)
    examine(whole.batches[-1], [whole_sample(sample)])


def _locked(sample: Sample, analyte: str, seen: int | None) -> tuple[WholeSample, SampleConclusion]:
    [whole] = lock_samples(sample, seen=seen)
    for batch in whole.batches:
        require_judged(batch)
    if (conclusion := whole.conclusion(analyte)) is None:
        raise Refused(f"The sample {whole} has no result for {analyte}.", "analyte")
    for batch in whole.batches:
        names = [one.name for one in batch.method_version.definition.analytes]
        for name in (name for name in names if name.casefold() == analyte.casefold()):
            refuse_unseen(news.about_analyte(batch, seen, name, *news.RESULTS))
    return whole, conclusion
