"""The job that judges a whole batch from its stored candidate peaks, and stores the results."""

import msgspec
from django.db import transaction

from confirm_app import __version__, audit, jobs
from confirm_app.actions import events
from confirm_app.actions.guards import lock_batch
from confirm_app.actions.notifications import notify
from confirm_app.actions.processing.drafting import (
    Decisions,
    drafts_of,
    share_digest,
    surviving_decisions,
    unless_overtaken,
)
from confirm_app.actions.revisions import Draft, signoff_status, write_change
from confirm_app.actions.sample_standing import examine_results
from confirm_app.engine_version import ENGINE
from confirm_app.models import Batch, Change, Injection, Job

QUEUE = "bulk"

_decode_drafts = msgspec.msgpack.Decoder(list[Draft]).decode


def run(job: Job) -> None:
    conclude(job, Batch.objects.select_related("method_version").get(pk=job.subject_id), [])


def conclude(job: Job, batch: Batch, at_hand: list[Draft]) -> None:
    """`batch` must have been read before `at_hand` was judged. If it has changed since, nothing is stored."""
    injections = list(batch.injections.all())
    ready = batch.status in Batch.BUSY and not any(i.status in Injection.PENDING for i in injections)
    readable = ready and any(not injection.error for injection in injections)
    if readable:
        if batch.status == Batch.Status.QUEUED:
            audit.update_sealed(Batch.objects.filter(pk=batch.pk, status=batch.status), status=Batch.Status.PROCESSING)
        with unless_overtaken(batch):
            decisions, dropped = surviving_decisions(batch, injections)
            drafts = _drafts(batch, injections, decisions, at_hand)
    with transaction.atomic():
        jobs.complete(job)
        current = lock_batch(batch)
        if not ready or current.generation != batch.generation or current.status not in Batch.BUSY:
            return  # overtaken: whoever changed the batch has queued its jobs
        current.shares.all().delete()
        if readable:
            _store(current, injections, drafts, dropped)
        else:
            _fail(current, f"No file could be read. {injections[0].error}")


@transaction.atomic
def give_up(job: Job, cause: str) -> None:
    batch = lock_batch(job.subject_id)
    if batch.status in Batch.BUSY:
        _fail(batch, f"The batch could not be judged: {cause}")


def _drafts(batch: Batch, injections: list[Injection], decisions: Decisions, at_hand: list[Draft]) -> list[Draft]:
    shares = batch.shares.filter(generation=batch.generation, software_version=__version__).order_by("pk")
    handed_over = [
        data for data, digest in shares.values_list("drafts", "digest") if digest == share_digest(batch, data)
    ]
    left, drafts = {injection.pk for injection in injections if not injection.locked}, []
    for judged in (at_hand, *map(_decode_drafts, handed_over)):
        drafts += [draft for draft in judged if draft.injection_id in left]
        left -= {draft.injection_id for draft in judged}
    if left:
        drafts += drafts_of(batch, injections, decisions, left)
    places = {injection.pk: place for place, injection in enumerate(injections)}
    return sorted(drafts, key=lambda draft: places[draft.injection_id])  # so that ids follow the batch's order


def _store(batch: Batch, injections: list[Injection], drafts: list[Draft], dropped: list[str]) -> None:
    comment = f"Manual decisions that no longer apply: {'; '.join(dropped)}." if dropped else ""
    change = Change(batch=batch, kind=Change.Kind.PROCESSING, comment=comment)
    written = write_change(change, injections, drafts)
    batch.status = signoff_status(injections)
    batch.save()
    counts = {"results": len(drafts), "failed_files": sum(bool(injection.error) for injection in injections)}
    audit.record(
        None,
        "batch.processed",
        f"Judged {batch.name} with {batch.method_version}: {written} new revisions, "
        f"{len(change.moved)} verdicts changed",
        batch_id=batch.pk,
        subject=f"change:{change.pk}",
        after={"change": change.pk, "digest": change.digest, "engine": ENGINE} | counts,
        why=comment,
    )
    examine_results(batch, injections)
    notify([batch.created_by], f"{batch.name} is ready for review.", batch.path)
    events.batch_processed(batch)


def _fail(batch: Batch, cause: str) -> None:
    batch.status, batch.error = Batch.Status.FAILED, cause
    batch.save()
    audit.record(None, "batch.failed", f"Could not process {batch.name}", batch_id=batch.pk, after={"error": cause})
    notify([batch.created_by], f"{batch.name} could not be processed.", batch.path)
    events.batch_failed(batch)
