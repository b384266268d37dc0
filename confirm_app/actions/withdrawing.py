"""Taking back what was sent by mistake: an injection of a started batch, or a whole draft."""

from django.db import transaction

from confirm_app import audit
from confirm_app.actions.batches import require_unlinked
from confirm_app.actions.guards import checked_text, lock_batch, require_open
from confirm_app.actions.processing.scheduling import reschedule
from confirm_app.actions.reinjections import forget_replacements
from confirm_app.actions.sample_membership import follow_change
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.engine.batch.levels import holder_of_runs
from confirm_app.errors import Conflict
from confirm_app.models import Batch, Injection, Submission, User
from confirm_app.permissions import Permission, require
from confirm_app.queries import news
from confirm_app.queries.samples import samples_of
from confirm_app.queries.withdrawals import WITHDRAWN, last_showing


@transaction.atomic
def withdraw_injection(*, actor: User, injection: Injection, why: str, seen: int | None = None) -> None:
    """Its row, file and results stay on record, and the batch is judged again without it."""
    require(actor, Permission.REVIEW)
    batch = lock_batch(injection.batch_id)
    injection = Injection.on_record.get(pk=injection.pk)
    if injection.presence == Injection.Presence.WITHDRAWN:
        raise Conflict(f"{injection.name} has already been withdrawn.")
    require_withdrawable(batch, injection)
    refuse_unseen(news.about_batch(batch, seen, *news.INJECTIONS, *news.RESULTS, *news.REMARKS))
    why = checked_text(why, "reason", required=True)
    judged_as, showed = last_showing(injection)
    samples = samples_of([injection])
    took_part, injection.presence = injection.presence == Injection.Presence.PRESENT, Injection.Presence.WITHDRAWN
    injection.save()
    audit.update_sealed(injection.results.all(), retired=True)
    if took_part:
        reschedule(batch)
    after = {
        "injection": injection.number,
        "name": injection.name,
        "role": injection.role,
        "file": injection.file_name,
        "sha256": injection.sha256,
        "judged_as": judged_as,
        "showed": showed,
    }
    summary = f"Withdrew {injection.name} from {batch.name}"
    audit.record(actor, WITHDRAWN, summary, batch_id=batch.pk, after=after, why=why)
    follow_change(actor, batch, samples, why)


def require_withdrawable(batch: Batch, injection: Injection) -> None:
    if batch.status == Batch.Status.DRAFT:
        raise Conflict("The batch has not been started. Remove the injection from its list instead.")
    if batch.status in Batch.BUSY:
        raise Conflict("The batch is being processed. Withdraw the injection when it has been judged.")
    if injection.presence == Injection.Presence.HELD:
        return
    require_open([injection])
    if Submission.objects.filter(injections=injection, state=Submission.State.APPROVED).exists():
        raise Conflict(f"{injection.name} was approved and reported. It can be amended, but not withdrawn.")
    require_unlinked(batch)
    injections = list(batch.injections.all())
    others = [other for other in injections if other != injection]
    if not others:
        raise Conflict("This is the batch's only injection. Replace its file instead.")
    if not _bears_on_open_samples_alone(injection, injections):
        require_open(others, f"Other results may depend on {injection.name}, or on its place in the order.")
    if all(other.locked for other in others):
        raise Conflict(
            "Every other injection is signed, so no signature would cover this withdrawal. "
            "A supervisor must first return or reopen one of them."
        )


def _bears_on_open_samples_alone(injection: Injection, injections: list[Injection]) -> bool:
    """The rules on blanks, washes and carry-over ask what stands just before an injection."""
    from_here = injections[injections.index(injection) :]
    holds_runs = holder_of_runs([each.record for each in injections]).number == injection.number
    return not holds_runs and all(each.role == Injection.Role.SAMPLE and not each.locked for each in from_here)


@transaction.atomic
def discard_draft(*, actor: User, batch: Batch, seen: int | None = None) -> None:
    """Nothing in a draft has been judged. Its events stay in the audit trail, with the hashes of its files."""
    require(actor, Permission.UPLOAD)
    batch = lock_batch(batch)
    if batch.status != Batch.Status.DRAFT:
        raise Conflict("The batch has been started, so it can no longer be discarded.")
    unseen = news.about_batch(batch, seen, *news.INJECTIONS, "batch.described", "batch.reprocessed")
    refuse_unseen([event for event in unseen if event.actor_id != actor.pk])
    before = {"name": batch.name, "injections": batch.injections.count()}
    forget_replacements(list(batch.injections.all()))
    for rows in (
        batch.injections.all(),
        batch.attachments.all(),
        batch.vendor_files.all(),
        Batch.objects.filter(pk=batch.pk),
    ):
        audit.delete_sealed(rows)
    audit.record(actor, "batch.discarded", f"Discarded the draft {batch.name}", batch_id=batch.pk, before=before)
