"""The job that deletes a removed library's entries. The library is gone from pages and searches at once."""

import uuid

from django.db import transaction

from confirm_app import audit, jobs, storage
from confirm_app.jobs.handlers import load_handler
from confirm_app.models import Job, Library
from confirm_app.models.syncing import let_others_write

QUEUE = "bulk"
DELETED_TOGETHER = 2000


def begin(library: Library) -> None:
    """The caller holds its lock. Its name becomes free, and a small one needs no worker."""
    storage.discard(library.indexes.values_list("sha256", flat=True))
    audit.delete_sealed(library.indexes.all())
    audit.delete_sealed(library.imports.all())
    audit.update_sealed(Library.objects.filter(pk=library.pk), is_removed=True, name=f"removed {uuid.uuid4()}")
    if _delete_some(library.pk):
        jobs.enqueue(load_handler(__name__), library.pk)


def resume() -> None:
    """For those whose job was given up."""
    for pk in Library.including_removed.filter(is_removed=True).values_list("pk", flat=True):
        jobs.enqueue(load_handler(__name__), pk)


def run(job: Job) -> None:
    while _delete_some(job.subject_id):
        let_others_write()


def give_up(job: Job, cause: str) -> None:
    """Nobody waits for it, and housekeeping resumes it."""


@transaction.atomic
def _delete_some(pk: int) -> bool:
    """Whether more is left."""
    removed = Library.including_removed.filter(pk=pk, is_removed=True)
    if (library := removed.select_for_update().first()) is None:
        return False
    some = list(library.entries.order_by().values_list("pk", flat=True)[:DELETED_TOGETHER])
    audit.delete_sealed(library.entries.filter(pk__in=some))
    if len(some) < DELETED_TOGETHER:
        audit.delete_sealed(removed)
    return len(some) == DELETED_TOGETHER
