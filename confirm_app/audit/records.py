"""Holds what is stored against the audit trail: files, methods, results, signatures and reports."""

from collections.abc import Iterator
from itertools import chain

from confirm_app import storage
from confirm_app.audit.candidates import with_altered_candidates
from confirm_app.audit.method_records import method_faults
from confirm_app.audit.report_records import package_faults, report_faults, validation_faults
from confirm_app.audit.result_records import result_faults
from confirm_app.audit.sealed_records import seal_faults
from confirm_app.audit.signed_records import signoff_faults
from confirm_app.models import (
    AuditEvent,
    Batch,
    Injection,
    LibraryEntry,
    LibraryIndex,
    MethodVersion,
    SampleFile,
    ScanStore,
)

_UPLOADS = ("batch.files_added", "injection.replaced", "injection.converted")


def record_faults() -> Iterator[str]:
    """Meaningful only if the chain itself is intact."""
    checked: set[str] = set()
    for pk in list(Batch.objects.order_by("pk").values_list("pk", flat=True)):
        yield from batch_faults(pk, checked)
    yield from site_record_faults()


def site_record_faults() -> Iterator[str]:
    """Of all that belongs to no one batch, and of every row's seal."""
    yield from method_faults()
    created = {pk for pk in AuditEvent.objects.filter(action="batch.created").values_list("batch_id", flat=True) if pk}
    created -= set(AuditEvent.objects.filter(action="batch.discarded").values_list("batch_id", flat=True))
    for pk in sorted(created - set(Batch.objects.values_list("pk", flat=True))):
        yield f"Batch {pk} is in the audit trail, but no longer stored."
    for model in (MethodVersion, LibraryEntry):
        sources = model.objects.exclude(source_sha256="").order_by().values_list("source_sha256", "source_name")
        for sha256, name in dict(sources.distinct()).items():
            if fault := file_fault(sha256):
                yield f"The imported file {name} ({sha256}) {fault}."
    derived = {
        "index of a library": LibraryIndex.objects.values_list("sha256", flat=True),
        "file of an injection's scans": ScanStore.objects.exclude(store_sha256="").values_list(
            "store_sha256", flat=True
        ),
    }
    for kind, hashes in derived.items():
        yield from (f"The {kind} ({sha256}) {fault}." for sha256 in hashes if (fault := file_fault(sha256)))
    for sha256, name in dict(SampleFile.objects.values_list("sha256", "name")).items():
        if fault := file_fault(sha256):
            yield f"The attached file {name} ({sha256}) {fault}."
    yield from package_faults(file_fault)
    yield from validation_faults(file_fault)
    yield from seal_faults()


def batch_faults(pk: int, checked: set[str]) -> Iterator[str]:
    """`checked` has the files that need no second look, and gains this batch's."""
    batch = Batch.objects.select_related("method_version").get(pk=pk)
    if not AuditEvent.objects.filter(batch_id=pk, action="batch.created").exists():
        yield f"Batch {pk} ({batch.name}) is not in the audit trail."
    peaks = (f"the stored peaks of {each.name} do not match their digest." for each in with_altered_candidates(batch))
    parts = _file_faults(batch, checked), peaks, result_faults(batch), signoff_faults(batch)
    for fault in chain(*parts, report_faults(batch, file_fault)):
        yield f"Batch {pk} ({batch.name}): {fault}"


def file_fault(sha256: str) -> str:
    return storage.fault(sha256)


def _file_faults(batch: Batch, checked: set[str]) -> Iterator[str]:
    """Every file that was ever uploaded or converted, replaced ones too."""
    uploaded: dict[str, str] = {}
    for event in AuditEvent.objects.filter(batch_id=batch.pk, action__in=_UPLOADS):
        files = event.after if event.action == _UPLOADS[0] else {event.after["file"]: event.after["sha256"]}
        uploaded |= {sha256: name for name, sha256 in files.items() if sha256}
    stores = {}
    for injection in Injection.on_record.filter(batch=batch).exclude(sha256=""):
        if injection.sha256 not in uploaded:
            yield f"the file of {injection.name} is not one that was uploaded."
        if injection.store_sha256:
            stores[injection.store_sha256] = f"of traces taken from {injection.file_name}"
    for sha256, name in (uploaded | stores).items():
        if sha256 not in checked:
            checked.add(sha256)
            if fault := file_fault(sha256):
                yield f"the file {name} ({sha256}) {fault}."
