"""Who holds a job. Each change of state is one conditional UPDATE, so of two rivals only one can win."""

import logging
from collections.abc import Collection, Iterator
from datetime import timedelta
from functools import partial
from uuid import UUID, uuid4

from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.expressions import CombinedExpression
from django.db.models.functions import Now

from confirm_app.jobs.handlers import load_handler
from confirm_app.log_context import log_context
from confirm_app.models import Job
from confirm_app.models.syncing import redone_if_lost

logger = logging.getLogger(__name__)

RETRY_DELAY_S = 2  # times the square of the attempts made
POSTPONEMENT_S = 15


class LeaseLost(Exception):
    """The job was cancelled or handed to another attempt, so this attempt must write nothing."""


def claimable(*, early: bool = False) -> QuerySet[Job]:
    """Waiting jobs, older batches first. Two jobs of one handler do not run side by side on one subject."""
    twin = Job.objects.filter(handler=OuterRef("handler"), subject_id=OuterRef("subject_id"), state=Job.State.RUNNING)
    jobs = Job.objects.filter(~Exists(twin), state=Job.State.WAITING)
    if not early:
        jobs = jobs.filter(Q(not_before=None) | Q(not_before__lte=Now()))
    return jobs.order_by(F("batch_id").asc(nulls_first=True), "id")


def any_waiting(queue: str) -> bool:
    """Much cheaper to ask than `claimable`."""
    return Job.objects.filter(state=Job.State.WAITING, queue=queue).exists()


def claim(candidates: QuerySet[Job]) -> Job | None:
    return next(claims(candidates), None)


def claims(candidates: QuerySet[Job]) -> Iterator[Job]:
    """Claims a job each time that one is asked for, until none is left."""
    while job := candidates.first():
        lease, untaken = uuid4(), Job.objects.filter(pk=job.pk, state=Job.State.WAITING, attempts=job.attempts)
        with redone_if_lost():
            won = untaken.update(
                state=Job.State.RUNNING, attempts=job.attempts + 1, lease=lease, lease_ends=_in(settings.JOB_LEASE_S)
            )
        if won:
            job.state, job.attempts, job.lease = Job.State.RUNNING, job.attempts + 1, lease
            yield job


def held(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, lease=job.lease)


def renew(leases: Collection[UUID]) -> set[UUID | None]:
    """Extends the leases, and returns those whose jobs are not lost to their attempts."""
    Job.objects.filter(state=Job.State.RUNNING, lease__in=leases).update(lease_ends=_in(settings.JOB_LEASE_S))
    return set(Job.objects.filter(lease__in=leases).values_list("lease", flat=True))


def complete(job: Job) -> None:
    """Call it in the transaction that writes the job's results."""
    if not held(job).update(state=Job.State.DONE, cause="", finished_at=Now()):
        raise LeaseLost(str(job))
    transaction.on_commit(partial(setattr, job, "state", Job.State.DONE))


def release(job: Job) -> None:
    """Hands back a job that is not to blame for its interruption."""
    held(job).update(state=Job.State.WAITING, attempts=job.attempts - 1, lease=None)


def postpone(job: Job, cause: str) -> None:
    """For a fault of the site that someone must mend. The job is tried until then, and loses no attempt."""
    logger.error("Postponed %s: %s", job, cause)
    held(job).update(
        state=Job.State.WAITING, attempts=job.attempts - 1, lease=None, cause=cause, not_before=_in(POSTPONEMENT_S)
    )


def fail(job: Job, cause: str, *, only_if_expired: bool = False) -> None:
    """Ends an attempt. The job waits for its next one, or after the last its handler gives up."""
    row = held(job).filter(lease_ends__lt=Now()) if only_if_expired else held(job)
    if job.attempts < settings.JOB_ATTEMPTS:
        not_before = None if only_if_expired else _in(RETRY_DELAY_S * job.attempts**2)
        if row.update(state=Job.State.WAITING, lease=None, cause=cause, not_before=not_before):
            logger.warning("Attempt %d at %s failed: %s", job.attempts, job, cause)
        return
    with transaction.atomic():
        if row.update(state=Job.State.FAILED, lease=None, cause=cause, finished_at=Now()):
            logger.error("Gave up on %s after %d attempts: %s", job, job.attempts, cause)
            _give_up(job, cause)


def _give_up(job: Job, cause: str) -> None:
    try:
        with transaction.atomic():
            load_handler(job.handler).give_up(job, cause)
    except (OperationalError, InterfaceError):
        raise  # the lease will expire, and the sweeper will try again
    except Exception:
        logger.exception("The failure of %s could not be recorded on its subject", job)


def sweep() -> None:
    """Takes back the jobs of workers that have stopped renewing their leases."""
    _restart_waits()
    for job in Job.objects.filter(state=Job.State.RUNNING, lease_ends__lt=Now()):
        with log_context(batch=job.batch_id, job=job.pk):
            fail(job, "The worker stopped, or lost its database connection, during this job.", only_if_expired=True)


def _restart_waits() -> None:
    """After the clock was set back, each lease and pause is counted anew from now, and not from the old time."""
    running, waiting = Job.objects.filter(state=Job.State.RUNNING), Job.objects.filter(state=Job.State.WAITING)
    lease_s, pause_s = settings.JOB_LEASE_S, max(POSTPONEMENT_S, RETRY_DELAY_S * (settings.JOB_ATTEMPTS - 1) ** 2)
    _update_any(running.filter(lease_ends__gt=_in(lease_s + 1)), lease_ends=_in(lease_s))
    _update_any(waiting.exclude(cause="").filter(not_before__gt=_in(pause_s + 1)), not_before=_in(pause_s))
    delay = F("not_before") - F("created_at")
    _update_any(waiting.filter(cause="", created_at__gt=_in(1)), not_before=Now() + delay, created_at=Now())


def _update_any(jobs: QuerySet[Job], **values: object) -> None:
    if jobs.exists():  # on SQLite, even an update of no rows waits for the one writer
        jobs.update(**values)


def _in(seconds: float) -> CombinedExpression:
    return Now() + timedelta(seconds=seconds)
