"""Holds what is stored against the audit trail: files, methods, results, signatures and reports."""

from collections.abc import Iterator

from confirm_app import storage
from confirm_app.audit.method_records import method_faults
from confirm_app.audit.report_records import report_faults
from confirm_app.audit.result_records import result_faults
from confirm_app.audit.signed_records import signoff_faults
from confirm_app.models import AuditEvent, Batch, Injection

_UPLOADS = ("batch.files_added", "injection.replaced")


def record_faults() -> Iterator[str]:
    """Meaningful only if the chain itself is intact."""
    yield from method_faults()
    created = {pk for pk in AuditEvent.objects.filter(action="batch.created").values_list("batch_id", flat=True) if pk}
    for pk in sorted(created - set(Batch.objects.values_list("pk", flat=True))):
        yield f"Batch {pk} is in the audit trail, but no longer stored."
    checked: set[str] = set()
    for batch in Batch.objects.select_related("method_version").order_by("pk").iterator():
        if batch.pk not in created:
            yield f"Batch {batch.pk} ({batch.name}) is not in the audit trail."
        faults = [*_file_faults(batch, checked), *result_faults(batch), *signoff_faults(batch)]
        for fault in (*faults, *report_faults(batch, file_fault)):
            yield f"Batch {batch.pk} ({batch.name}): {fault}"


def file_fault(sha256: str) -> str:
    return storage.fault(sha256)


def _file_faults(batch: Batch, checked: set[str]) -> Iterator[str]:
    """Every file that was ever uploaded, replaced ones too."""
    uploaded: dict[str, str] = {}
    for event in AuditEvent.objects.filter(batch_id=batch.pk, action__in=_UPLOADS):
        files = event.after if event.action == _UPLOADS[0] else {event.after["file"]: event.after["sha256"]}
        uploaded |= {sha256: name for name, sha256 in files.items() if sha256}
    stores = {}
    for injection in Injection.objects.filter(batch=batch).exclude(sha256=""):
        if injection.sha256 not in uploaded:
            yield f"the file of {injection.name} is not one that was uploaded."
        if injection.store_sha256:
            stores[injection.store_sha256] = f"of traces taken from {injection.file_name}"
    for sha256, name in (uploaded | stores).items():
        if sha256 not in checked:
            checked.add(sha256)
            if fault := file_fault(sha256):
                yield f"the file {name} ({sha256}) {fault}."
