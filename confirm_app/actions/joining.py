"""Stating that injections in different batches are of one sample, and taking that back."""

from django.db import transaction

from confirm_app import audit
from confirm_app.actions.guards import checked_text
from confirm_app.actions.sample_records import lock_samples, record_for_sample
from confirm_app.actions.sample_standing import examine
from confirm_app.errors import Conflict
from confirm_app.models import Batch, Result, Sample, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.sameness import join_obstacle
from confirm_app.queries.sample_proposals import TOLD_APART, namesakes_of
from confirm_app.queries.samples import WholeSample, sample_rows, whole_sample, whole_samples


@transaction.atomic
def join_samples(*, actor: User, sample: Sample, other: Sample, why: str = "", seen: int | None = None) -> WholeSample:
    """Saying it again changes nothing. The sample goes on under the lower id."""
    require(actor, Permission.UPLOAD)
    why = checked_text(why, "reason")
    ours, theirs = lock_samples(sample, other, seen=seen)
    if ours.pk == theirs.pk:
        return ours
    if obstacle := join_obstacle(ours, theirs):
        raise Conflict(f"These cannot be one sample: {obstacle}.")
    joined = _join(actor, ours, theirs, "sample.joined", why)
    examine(joined.batches[-1], [joined])
    return joined


@transaction.atomic
def tell_apart(*, actor: User, sample: Sample, other: Sample, why: str = "", seen: int | None = None) -> None:
    """The ID was used again, so the two are no longer proposed as one. They can still be joined later."""
    require(actor, Permission.UPLOAD)
    why = checked_text(why, "reason")
    ours, theirs = lock_samples(sample, other, seen=seen)
    if ours.pk == theirs.pk:
        raise Conflict(f"These have already been made one sample. Separate them on the page of {ours}.")
    if theirs.pk in namesakes_of([ours])[ours.pk].proposed:
        _record_apart(actor, ours, theirs, why)


def _record_apart(actor: User, ours: WholeSample, theirs: WholeSample, why: str) -> None:
    """Under a row with the ID that they share, which is what proposals go by."""
    first, second = (next((p for p in each.parts if p.sample_id), each.head) for each in (ours, theirs))
    for row, other in ((first, second), (second, first)):
        summary = f"Stated that {row} and sample number {other.pk} are different samples"
        audit.record(actor, TOLD_APART, summary, subject=row.subject, after={"other": other.pk}, why=why)


def join_linked(actor: User, batch: Batch) -> None:
    """A link shows that two results are of one sample. The caller holds the batch's lock."""
    links = Result.links.through.objects.filter(from_result__batch=batch, from_result__retired=False)
    pairs = {
        (link.from_result.injection, link.to_result.injection)
        for link in links.select_related("from_result__injection", "to_result__injection")
    }
    rows = sample_rows({injection for pair in pairs for injection in pair})
    for ours, theirs in sorted((rows[a.pk].pk, rows[b.pk].pk) for a, b in pairs if {a.pk, b.pk} <= rows.keys()):
        audit.lock_chain()
        if len(wholes := whole_samples(Sample.objects.filter(pk__in=(ours, theirs)))) == 2:
            if obstacle := join_obstacle(*wholes):
                raise Conflict(f"A link would make one sample of {wholes[0]} and {wholes[1]}, but {obstacle}.")
            _join(actor, wholes[0], wholes[1], "sample.linked", "A result is linked to a result in the other batch.")


@transaction.atomic
def separate_sample(*, actor: User, sample: Sample, why: str, seen: int | None = None) -> None:
    """The injections of this row's batch become a sample of their own again."""
    require(actor, Permission.UPLOAD)
    [whole] = lock_samples(sample, seen=seen)
    why = checked_text(why, "reason", required=True)
    if len(whole.parts) == 1:
        raise Conflict(f"The sample {whole} has injections in only one batch.")
    leaving = {injection.pk for injection in whole.injections_of(sample)}
    staying = whole.by_id.keys() - leaving
    for ours, theirs in ((leaving, staying), (staying, leaving)):
        if user := Result.objects.filter(injection__in=ours, links__injection__in=theirs).first():
            raise Conflict(f"{user} in {user.batch.name} is linked across these batches. Remove that link first.")
        if row := next((r for r in whole.reinjections if r.injection_id in ours and r.replaces_id in theirs), None):
            raise Conflict(f"{row}. Take that replacement back first.")
        if names := listed(whole.by_id[pk].name for pk in sorted(ours) if whole.signed_with(pk) & theirs):
            raise Conflict(
                f"A conclusion from both batches was signed with {names}. Return or reopen that submission first."
            )
    detach(actor, whole, sample, why)
    first, second = whole_samples(whole.parts)
    _record_apart(actor, first, second, why)


def detach(actor: User, whole: WholeSample, leaving: Sample, why: str) -> None:
    """The caller holds the audit chain's lock."""
    _require_files_stay(whole, leaving)
    batch = next(part.batch for part in whole.parts if part == leaving)
    summary = f"Separated the injections in {batch.name} from the sample {whole}"
    record_for_sample(actor, whole, "sample.separated", summary, why, batch=batch.name)
    first, *others = (part.pk for part in whole.parts if part != leaving)
    audit.update_sealed(Sample.objects.filter(pk__in=[first, leaving.pk]), joined_to=None)
    audit.update_sealed(Sample.objects.filter(pk__in=others), joined_to=first)
    examine(batch, whole_samples(whole.parts))


def _require_files_stay(whole: WholeSample, leaving: Sample) -> None:
    """A file stays with the batch under which it was attached, and a result may rest only on its own sample's."""
    gone = {injection.pk for injection in whole.injections_of(leaving)}
    files = list(whole.files)
    places = {(file.sha256, file.sample_id == leaving.pk) for file in files}
    for file in files:
        leaves = file.sample_id == leaving.pk
        results = Result.objects.filter(injection__in=whole.by_id.keys() - gone if leaves else gone)
        user = results.filter(decision_text__contains=file.sha256).first()
        if user and (file.sha256, not leaves) not in places:
            raise Conflict(
                f"{user} in {user.batch.name} rests on {file.name}, which would stay with another batch. "
                "Remove that evidence first."
            )


def _join(actor: User, ours: WholeSample, theirs: WholeSample, action: str, why: str) -> WholeSample:
    first, second = sorted((ours, theirs), key=lambda sample: sample.pk)
    audit.update_sealed(Sample.objects.filter(pk__in=[part.pk for part in second.parts]), joined_to=first.pk)
    joined = whole_sample(first.head)
    batches = listed(batch.name for batch in joined.batches)
    record_for_sample(actor, joined, action, f"Made one sample of {joined} in {batches}", why, batches=batches)
    return joined
