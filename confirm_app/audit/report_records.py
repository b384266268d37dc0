"""Whether reports are those that were issued, and their PDFs those that were stored."""

from collections.abc import Callable, Iterator

from confirm_app import encoding
from confirm_app.audit.chain import ChainHead
from confirm_app.audit.result_records import unpacked
from confirm_app.models import AuditEvent, Batch, ValidationReport
from confirm_app.models.report import Report, report_number
from confirm_app.models.validation import VALIDATION_SIGNED

PACKAGE_ISSUED = "report.package_issued"


def package_faults(file_fault: Callable[[str], str]) -> Iterator[str]:
    """Of the samples' packages, which have no record but their events."""
    for event in AuditEvent.objects.filter(action=PACKAGE_ISSUED).iterator():
        package = event.after
        for kind, sha256 in (("PDF", package["pdf_sha256"]), ("zip", package["zip_sha256"])):
            if fault := file_fault(sha256):
                yield f"The {kind} of the package {package['number']}, version {package['version']} ({sha256}) {fault}."


def validation_faults(file_fault: Callable[[str], str]) -> Iterator[str]:
    signed = {event.subject: event.after for event in AuditEvent.objects.filter(action=VALIDATION_SIGNED)}
    for report in ValidationReport.objects.iterator(10):
        if signed.pop(report.subject, None) != report.statement:
            yield f"The validation report {report} does not match the audit trail."
        elif encoding.digest(unpacked(report.data)) != report.digest:
            yield f"The validation report {report} no longer matches its signed digest."
        elif fault := file_fault(report.sha256):
            yield f"The file of the validation report {report} ({report.sha256}) {fault}."
    for statement in signed.values():
        yield f"The validation report {statement['number']} is in the audit trail, but no longer stored."


def report_faults(batch: Batch, file_fault: Callable[[str], str]) -> Iterator[str]:
    events = AuditEvent.objects.filter(batch_id=batch.pk)
    issued = {key: event for event in events.filter(action="report.issued") for key in event.after["versions"].items()}
    stored = {event.subject: event.after["sha256"] for event in events.filter(action="report.stored")}
    for report in batch.reports.select_related("issuance", "injection", "supersedes").iterator():
        event = issued.pop((report.number, report.version), None)
        if event is None or not _as_issued(report, event):
            yield f"the report {report} does not match the audit trail."
        elif report.sha256 != stored.get(f"report:{report.pk}", ""):
            yield f"the report {report} does not name the file that was stored for it."
        elif report.sha256 and (fault := file_fault(report.sha256)):
            yield f"the file of the report {report} ({report.sha256}) {fault}."
    for number, version in issued:
        yield f"the report {number}, version {version} is in the audit trail, but no longer stored."


def _as_issued(report: Report, event: AuditEvent) -> bool:
    issuance, old = report.issuance, report.supersedes
    return (
        event.subject == f"submission:{issuance.submission_id}"
        and event.after["basis"] == encoding.digest(issuance.text.encode())
        and event.after["at"] == report.issued_at.isoformat(timespec="seconds")
        and issuance.chain_head == str(ChainHead(event.sequence, event.hash))
        and report.number == report_number(report.batch_id, report.injection.number if report.injection else None)
        and ((old.number, old.version + 1) if old else (report.number, 1)) == (report.number, report.version)
    )
