"""The job that reads one injection's file and finds its candidate peaks."""

from contextlib import nullcontext
from functools import lru_cache
from typing import cast

import msgspec
from django.db import transaction

from confirm_app import audit, jobs, storage
from confirm_app.actions.guards import lock_batch
from confirm_app.actions.processing.scheduling import judge_when_read, measuring_digest
from confirm_app.audit.candidates import candidates_digest
from confirm_app.evaluation.measuring import MeasuredFile, measure_file
from confirm_app.models import Batch, Injection, Job, MethodVersion, StoredDetection
from confirm_app.models.bulk import insert_rows
from confirm_app.models.syncing import redone_if_lost

QUEUE = "bulk"


def run(job: Job) -> None:
    with redone_if_lost():
        injection = _begin(job)
    if injection is None:
        return
    method = injection.batch.method_version.definition
    with storage.new_file() as store:
        original = storage.local_path(injection.sha256)
        reading = measure_file(original, method, store.path, name=injection.file_name, on_stored=store.seal)
        store_sha256 = "" if reading.error else store.keep()
    encode = msgspec.msgpack.Encoder().encode  # before the transaction, for which other workers may have to wait
    rows = [(injection.pk, position, encode(detection)) for position, detection in enumerate(reading.detections)]
    # A failure goes into the audit trail, from which nothing may ever be lost.
    with nullcontext() if reading.error else redone_if_lost(), transaction.atomic():
        jobs.complete(job)
        _finish(injection, reading, store_sha256, rows)


@transaction.atomic
def give_up(job: Job, cause: str) -> None:
    injection = Injection.objects.select_related("batch__method_version").get(pk=job.subject_id)
    _finish(injection, MeasuredFile(error=f"{injection.file_name}: {cause}"), "", [])


@transaction.atomic
def _begin(job: Job) -> Injection | None:
    batch = lock_batch(cast(int, job.batch_id))
    injection = _pending(job.subject_id)
    if injection is None:
        jobs.complete(job)
        return None
    with audit.sealing(row := Injection.objects.filter(pk=injection.pk)):
        row.update(status=Injection.Status.PROCESSING)
    injection.batch = batch
    batch.method_version = MethodVersion.objects.get(pk=batch.method_version_id)
    if batch.status == Batch.Status.QUEUED:
        batch.status = Batch.Status.PROCESSING
        batch.save(update_fields=["status"])
    return injection


def _pending(pk: int) -> Injection | None:
    return Injection.objects.filter(pk=pk, status__in=Injection.PENDING).first()


@lru_cache(maxsize=4)  # the files of a batch have the same method
def _digest_of(method_text: str) -> str:
    return measuring_digest(MethodVersion(text=method_text).definition)


def _finish(read: Injection, reading: MeasuredFile, store_sha256: str, rows: list[tuple[int, int, bytes]]) -> None:
    batch = lock_batch(read.batch_id)
    injection = _pending(read.pk)
    measured_with = _digest_of(read.batch.method_version.text)
    same_method = batch.method_version_id == read.batch.method_version_id
    same_method = same_method or measured_with == _digest_of(batch.method_version.text)
    if injection is None or injection.sha256 != read.sha256 or not same_method:
        return  # overtaken: another job has the present file and method
    if injection.detections.exists():
        injection.detections.all().delete()
    injection.store_sha256, injection.measured_with = store_sha256, measured_with
    sealed = ((*row, candidates_digest(injection, *row[1:])) for row in rows)
    insert_rows(StoredDetection, ("injection_id", "position", "data", "digest"), sealed)
    error = reading.error.replace("\0", "")
    with audit.sealing(row := Injection.objects.filter(pk=injection.pk)):
        row.update(
            status=Injection.Status.FAILED if error else Injection.Status.DONE,
            error=error,
            info=msgspec.to_builtins(reading.info),
            store_sha256=store_sha256,
            measured_with=measured_with,
        )
    judge_when_read(batch)
    if reading.error:
        summary = f"Could not read {injection.file_name}"
        audit.record(None, "injection.failed", summary, batch_id=batch.pk, after={"error": error})
