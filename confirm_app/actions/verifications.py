"""Verifying the audit trail and the records in a worker, when somebody asks and every night."""

import time
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from itertools import chain

from django.db import transaction
from django.utils import timezone

from confirm_app import audit, jobs
from confirm_app.actions.notifications import notify
from confirm_app.audit.verification import MOST_FAULTS_SHOWN, faults_of_batch, faults_of_chain, faults_of_site
from confirm_app.errors import Refused
from confirm_app.jobs.handlers import load_handler
from confirm_app.models import AuditEvent, Batch, Job, Role, User, Verification
from confirm_app.permissions import Permission, require

QUEUE = "bulk"
SECONDS_A_JOB = 60  # so that a large site neither holds up a batch nor meets the limit on a job's time
NIGHTLY_HOUR = 2


@transaction.atomic
def start_verification(*, actor: User | None, known_head: str = "") -> Verification:
    """With no actor, the caller is the scheduler. Returns the one that is running, if it checks the same."""
    if actor is not None:
        require(actor, Permission.READ_AUDIT)
    try:
        known_head = str(audit.ChainHead.parse(known_head)) if known_head.strip() else ""
    except ValueError as error:
        raise Refused(str(error), "known_head") from error
    audit.lock_chain()
    open_jobs = Job.objects.filter(handler=__name__, state__in=[Job.State.WAITING, Job.State.RUNNING])
    running = Verification.objects.filter(finished_at=None, pk__in=open_jobs.values("subject_id"))
    if same := running.filter(known_head=known_head).first():
        return same
    verification = Verification.objects.create(started_by=actor, known_head=known_head)
    jobs.enqueue(load_handler(__name__), verification.pk)
    return verification


def start_if_due() -> None:
    """Once for each night. Another night than the last one's is due, whichever way the clock has moved."""
    last = Verification.objects.filter(started_by=None).values_list("started_at", flat=True).first()
    last = last or AuditEvent.objects.values_list("at", flat=True).first()
    if last and _night_of(last) != _night_of(timezone.now()):
        start_verification(actor=None)


def _night_of(moment: datetime) -> date:
    return (timezone.localtime(moment) - timedelta(hours=NIGHTLY_HOUR)).date()


def run(job: Job) -> None:
    verification, deadline = Verification.objects.get(pk=job.subject_id), time.monotonic() + SECONDS_A_JOB
    if verification.last_batch is None:
        heads = [audit.ChainHead.parse(verification.known_head)] if verification.known_head else []
        verification.chain_head, verification.last_batch = str(audit.head()), 0
        _note(verification, chain(faults_of_chain(heads), faults_of_site()))
    waiting = list(Batch.objects.filter(pk__gt=verification.last_batch).order_by("-pk").values_list("pk", flat=True))
    while waiting:
        verification.last_batch = waiting.pop()
        _note(verification, faults_of_batch(verification.last_batch, set()))
        if time.monotonic() > deadline:
            break
    with transaction.atomic():
        jobs.complete(job)
        if waiting:
            verification.save()
            jobs.enqueue(load_handler(__name__), verification.pk)
        else:
            _finish(verification)


def give_up(job: Job, cause: str) -> None:
    verification = Verification.objects.get(pk=job.subject_id)
    verification.error = cause
    _finish(verification)


def _note(verification: Verification, faults: Iterable[str]) -> None:
    for fault in faults:
        verification.fault_count += 1
        if verification.fault_count <= MOST_FAULTS_SHOWN:
            verification.faults.append(fault.replace("\0", ""))


def _finish(verification: Verification) -> None:
    verification.finished_at = timezone.now()
    verification.save()
    summary = f"Verified the audit trail and the records. {verification.outcome}"
    after = {"chain_head": verification.chain_head, "faults": verification.faults}
    audit.record(
        verification.started_by, "audit.verified", summary, subject=f"verification:{verification.pk}", after=after
    )
    if verification.fault_count or verification.error:
        told = User.objects.filter(role__in=[Role.ADMIN, Role.AUDITOR, Role.SUPERVISOR])
        notify(told, f"The verification of the audit trail failed. {verification.outcome}", verification.path)
