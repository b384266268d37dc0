"""Drawing issued reports, as a job after their approval or for whoever asks first."""

import io

from django.db import transaction

from confirm_app import audit, encoding, jobs, storage
from confirm_app.jobs.handlers import load_handler
from confirm_app.models import AuditEvent, Job
from confirm_app.models.report import Report
from confirm_app.queries.snapshot import Altered

QUEUE = "bulk"
REPORTS_A_JOB = 8  # so that another batch's files never wait long


def run(job: Job) -> None:
    waiting = Report.objects.filter(issuance=job.subject_id, sha256="")
    for report in waiting[:REPORTS_A_JOB]:
        drawn(report)
    with transaction.atomic():
        jobs.complete(job)
        if waiting.exists():
            jobs.enqueue(load_handler(__name__), job.subject_id, batch_id=job.batch_id)


def give_up(job: Job, cause: str) -> None:
    summary = "Could not draw the issued reports; each will be tried again when it is asked for"
    audit.record(None, "report.failed", summary, batch_id=job.batch_id, after={"error": cause})


def drawn(report: Report) -> str:
    """The SHA-256 of its PDF. If two draw it at once, the first to finish is kept and both return that one."""
    report.refresh_from_db(fields=["sha256"])
    if not report.sha256:
        sha256 = storage.put(io.BytesIO(_pdf(report))).sha256
        with transaction.atomic():
            if audit.update_sealed(Report.objects.filter(pk=report.pk, sha256=""), sha256=sha256):
                after = {"number": report.number, "version": report.version, "sha256": sha256}
                subject, summary = f"report:{report.pk}", f"Stored the report {report}"
                audit.record(None, "report.stored", summary, batch_id=report.batch_id, subject=subject, after=after)
        report.refresh_from_db(fields=["sha256"])
    return report.sha256


def _pdf(report: Report) -> bytes:
    from confirm_app.reports.pdf.document import Imprint, draw

    issuance, events = report.issuance, AuditEvent.objects.filter(batch_id=report.batch_id)
    issued = events.filter(action="report.issued", subject=f"submission:{issuance.submission_id}").first()
    if issued is None or issued.after["basis"] != encoding.digest(issuance.text.encode()):
        raise Altered(f"The report {report} is not as it was issued.")
    if events.filter(action="report.stored", subject=f"report:{report.pk}").exists():
        report.refresh_from_db(fields=["sha256"])
        if not report.sha256:
            raise Altered(f"The report {report} has been drawn before, but no longer names its file.")
    imprint = Imprint(report.version, report.issued_at, issuance.chain_head, report.supersedes)
    return draw(issuance.basis, report.injection.number if report.injection else None, imprint)
