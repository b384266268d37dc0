"""The job that adds a large file to a library, and indexes what has no index. A library's jobs run one at a time."""

from django.db import transaction

from confirm_app import audit, jobs, storage
from confirm_app.actions.libraries import add_entries, checked_import, library_for_file, record_import
from confirm_app.actions.notifications import notify
from confirm_app.engine.errors import InputError
from confirm_app.engine.library.index import SpectrumIndex
from confirm_app.jobs.handlers import load_handler
from confirm_app.models import Job, Library, LibraryImport, User
from confirm_app.models.syncing import let_others_write
from confirm_app.queries.library_search import spectra_of, unindexed_entries
from confirm_app.readers.libraries import read_library_file
from confirm_app.readers.libraries.index_file import write_index
from confirm_app.readers.libraries.reading import LibraryFile

QUEUE = "bulk"
ADDED_TOGETHER = 2000
WORTH_AN_INDEX = 500  # fewer entries are searched straight from the database


def queue_import(*, actor: User, name: str, origin: str, file_name: str, content: storage.Readable) -> LibraryImport:
    """As `import_library`, but a worker reads the file. The library exists at once."""
    name, file_name = checked_import(actor, name, origin, file_name)
    sha256 = storage.put(content, provisional=True).sha256
    with transaction.atomic():
        library = library_for_file(name, origin, sha256)
        waiting = library.imports.create(file_name=file_name, sha256=sha256, created_by=actor)
        jobs.enqueue(load_handler(__name__), library.pk)
        summary, after = (
            f"Began to import {file_name} into the library {library}",
            {"file": file_name, "sha256": sha256},
        )
        audit.record(actor, "library.import_begun", summary, subject=f"library:{library.pk}", after=after)
    return waiting


def index_if_due() -> None:
    """For libraries from before there were indexes, and those that have grown by small steps."""
    for library in Library.objects.all():
        if _needs_index(library):
            jobs.enqueue(load_handler(__name__), library.pk)


def run(job: Job) -> None:
    library = Library.objects.filter(pk=job.subject_id).first()
    if library is None:
        return
    waiting = library.imports.filter(error="").first()
    if waiting:
        try:
            file = read_library_file(storage.local_path(waiting.sha256), name=waiting.file_name)
        except InputError as error:
            with transaction.atomic():
                jobs.complete(job)
                give_up(job, str(error))
            return
        _add_in_steps(waiting, file)
        note = file.note
        del file
    index = _written_index(library) if _needs_index(library) else None
    with transaction.atomic():
        jobs.complete(job)
        if not _lock(library.pk):
            return
        if index:
            library.indexes.create(last_entry=index[0], sha256=index[1])
        if waiting:
            waiting.refresh_from_db()
            audit.delete_sealed(library.imports.filter(pk=waiting.pk))
            record_import(waiting.created_by, library, waiting.file_name, waiting.sha256, waiting.total, note)
            notify([waiting.created_by], f"{waiting} has been imported into {library}. {note}".strip(), library.path)
            _go_on(library)


def give_up(job: Job, cause: str) -> None:
    library = _lock(job.subject_id)
    if library is None or (failed := library.imports.filter(error="").first()) is None:
        return
    added = library.entries.filter(source_sha256=failed.sha256)
    with audit.sealing(added):
        added.delete()
    failed.added, failed.error = 0, cause.replace("\0", "")
    failed.save()
    summary, after = f"Could not import {failed} into the library {library}", {"error": failed.error}
    audit.record(None, "library.import_failed", summary, subject=f"library:{library.pk}", after=after)
    notify([failed.created_by], f"{failed} could not be imported into {library}.", library.path)
    _go_on(library)


def _add_in_steps(waiting: LibraryImport, file: LibraryFile) -> None:
    """Each step is a transaction that counts itself. So other work goes on, and a second attempt adds nothing twice."""
    source = {"source_name": waiting.file_name, "source_sha256": waiting.sha256, "created_by": waiting.created_by}
    while True:
        with transaction.atomic():
            library = _lock(waiting.library_id)
            fresh = library.imports.filter(pk=waiting.pk, error="").first() if library else None
            if library is None or fresh is None:
                return
            step = add_entries(library, file.spectra(fresh.added, fresh.added + ADDED_TOGETHER), **source)
            fresh.added, fresh.total = fresh.added + len(step), len(file.packed)
            fresh.save()
        if fresh.added == fresh.total:
            return
        let_others_write()


def _needs_index(library: Library) -> bool:
    return unindexed_entries(library).order_by()[WORTH_AN_INDEX - 1 :].exists()


def _written_index(library: Library) -> tuple[int, str]:
    """The last entry that it covers, and its file."""
    index = SpectrumIndex.of(spectra_of(unindexed_entries(library)))
    with storage.new_file() as file:
        write_index(index, file.path)
        sha256 = file.keep()
    storage.discard([sha256])  # in case no row comes to name it
    return int(index.spectra["id"].max(initial=0)), sha256


def _lock(pk: int) -> Library | None:
    return Library.objects.select_for_update(no_key=True).filter(pk=pk).first()


def _go_on(library: Library) -> None:
    if library.imports.filter(error="").exists():
        jobs.enqueue(load_handler(__name__), library.pk)
