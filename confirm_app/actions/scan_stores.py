"""The job that reads all the scans of a data file, for its total ion chromatogram."""

from datetime import timedelta
from pathlib import Path

import msgspec
from django.db import transaction
from django.utils import timezone

from confirm_app import audit, jobs, storage
from confirm_app.engine.errors import InputError
from confirm_app.jobs.handlers import load_handler
from confirm_app.models import Job, ScanStore
from confirm_app.readers.extraction.whole_run import store_whole_run

QUEUE = "interactive"
KEPT_FOR = timedelta(days=30)


def scans_of(sha256: str, *, again: bool = False) -> ScanStore:
    """The first call has a worker read the file. So does one with `again`, after a failure."""
    store = ScanStore.objects.filter(source_sha256=sha256).first()
    if store and not (again and store.error):
        return store
    with transaction.atomic():
        store, _ = ScanStore.objects.update_or_create(source_sha256=sha256, defaults={"error": ""})
        jobs.enqueue(load_handler(__name__), store.pk)
    return store


@transaction.atomic
def forget_old_scans() -> None:
    """They are about as large as the data file, and are read again when somebody opens the page."""
    old = ScanStore.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)
    storage.discard(old.exclude(store_sha256="").values_list("store_sha256", flat=True))
    audit.delete_sealed(old)


def run(job: Job) -> None:
    row = ScanStore.objects.filter(pk=job.subject_id, store_sha256="")
    if (store := row.first()) is None:
        return
    try:
        outcome = _read(storage.local_path(store.source_sha256))
    except InputError as error:
        outcome = {"error": " ".join(fault.cause for fault in error.faults).replace("\0", "")}
    with transaction.atomic():
        jobs.complete(job)
        audit.update_sealed(row, **outcome)


def give_up(job: Job, cause: str) -> None:
    audit.update_sealed(ScanStore.objects.filter(pk=job.subject_id, store_sha256=""), error=cause)


def _read(original: Path) -> dict[str, object]:
    with storage.new_file() as file:
        series = store_whole_run(original, file.path, name="")
        return {"series": msgspec.to_builtins(series), "store_sha256": file.keep()}
