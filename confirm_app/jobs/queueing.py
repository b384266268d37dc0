"""Asking for work, withdrawing it, and asking why it waits."""

from collections.abc import Sequence
from datetime import timedelta
from functools import partial

from django.conf import settings
from django.db import transaction
from django.db.models.functions import Now

from confirm_app.jobs.handlers import JobHandler, load_handler
from confirm_app.jobs.leases import complete
from confirm_app.jobs.waking import wake
from confirm_app.models import Job
from confirm_app.storage.disk import DiskFull, require_space


def enqueue(handler: JobHandler, subject_id: int, *, batch_id: int | None = None, delay_s: float = 0) -> Job:
    """Adds a job in the caller's transaction, unless the same one is already waiting."""
    _require_queue(handler)
    not_before = Now() + timedelta(seconds=delay_s) if delay_s else None
    with transaction.atomic(savepoint=False):
        # The lock keeps workers off a waiting job until the caller's changes are there for it to see.
        same = Job.objects.filter(handler=handler.__name__, subject_id=subject_id, state=Job.State.WAITING)
        job = same.select_for_update().first()
        if job is None:
            job = Job.objects.create(
                handler=handler.__name__,
                subject_id=subject_id,
                batch_id=batch_id,
                queue=handler.QUEUE,
                not_before=not_before,
            )
        elif job.not_before:
            (same.filter(not_before__gt=not_before) if not_before else same).update(not_before=not_before)
        if not delay_s:
            transaction.on_commit(partial(wake, handler.QUEUE))
    return job


def enqueue_all(handler: JobHandler, subject_ids: Sequence[int], *, batch_id: int) -> None:
    """As `enqueue` for each subject in turn, in a few queries however many they are."""
    _require_queue(handler)
    with transaction.atomic(savepoint=False):
        of_batch = Job.objects.filter(handler=handler.__name__, batch_id=batch_id, state=Job.State.WAITING)
        waiting = set(of_batch.select_for_update().values_list("subject_id", flat=True))
        for subject_id in waiting.intersection(subject_ids):
            enqueue(handler, subject_id, batch_id=batch_id)
        added = Job.objects.bulk_create(
            Job(handler=handler.__name__, subject_id=subject_id, batch_id=batch_id, queue=handler.QUEUE)
            for subject_id in subject_ids
            if subject_id not in waiting
        )
        for _ in added:
            transaction.on_commit(partial(wake, handler.QUEUE))


@transaction.atomic
def repeat_later(job: Job, cause: str, delay_s: float) -> None:
    """In place of `complete`, where an outside service is down. The finished job keeps the cause."""
    complete(job)
    Job.objects.filter(pk=job.pk).update(cause=cause)
    enqueue(load_handler(job.handler), job.subject_id, batch_id=job.batch_id, delay_s=delay_s)


def _require_queue(handler: JobHandler) -> None:
    if load_handler(handler.__name__).QUEUE not in settings.JOB_SLOTS:
        raise ValueError(f"{handler.__name__} names an unknown queue")


def cancel(handler: JobHandler, subject_id: int) -> None:
    """Withdraws the subject's jobs. One that is running can no longer complete."""
    Job.objects.filter(
        handler=handler.__name__, subject_id=subject_id, state__in=[Job.State.WAITING, Job.State.RUNNING]
    ).update(state=Job.State.CANCELLED, lease=None, finished_at=Now())


def hold_up(batch_id: int) -> str:
    """Why jobs of the batch wait although a worker runs, in words for its page. Empty if nothing is amiss."""
    try:
        require_space(settings.DATA_DIR, 0)  # on a full disk, a worker may be unable to write down the cause
    except DiskFull as full:
        return f"{full} The batch then goes on by itself."
    job = Job.objects.filter(batch_id=batch_id, state=Job.State.WAITING).exclude(cause="").first()
    return f"{job.cause} It will be tried again." if job else ""
