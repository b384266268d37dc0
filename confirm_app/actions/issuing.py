"""Issuing reports. Approval only fixes what each will show; a job draws them afterwards."""

from django.utils import timezone

from confirm_app import audit, encoding, jobs
from confirm_app.actions import drawing
from confirm_app.audit.signing_keys import laboratory_fingerprint
from confirm_app.models import Injection, Submission
from confirm_app.models.report import Issuance, Report, report_number
from confirm_app.queries.snapshot import basis_of


def issue_reports(submission: Submission) -> None:
    """One for each of its samples, and one for the batch once all of that is approved.

    Runs in the transaction that approves the submission, with the batch locked.
    """
    batch, now = submission.batch, timezone.now()
    latest = {report.injection_id: report for report in batch.reports.all()}
    # A former sample gets a new version too, or its old report would stand.
    covered: list[Injection | None] = [
        each for each in submission.injections.all() if each.role == Injection.Role.SAMPLE or each.pk in latest
    ]
    if not batch.injections.exclude(signoff=Injection.Signoff.APPROVED).exists():
        covered.append(None)
    if not covered:
        return
    reports = []
    for injection in covered:
        old = latest.get(injection.pk if injection else None)
        number = report_number(batch.pk, injection.number if injection else None)
        version = old.version + 1 if old else 1
        reports.append(Report(injection=injection, number=number, version=version, supersedes=old, issued_at=now))
    laboratory_fingerprint()  # the reports print it, and the worker that draws them may have no signing key
    text = encoding.to_json(basis_of(batch))
    versions = {report.number: report.version for report in reports}
    event = audit.record(
        None,
        "report.issued",
        f"Issued {f'the report {reports[0]}' if len(reports) == 1 else f'{len(reports)} reports'} of {batch.name}",
        batch_id=batch.pk,
        subject=f"submission:{submission.pk}",
        after={"versions": versions, "at": now.isoformat(timespec="seconds"), "basis": encoding.digest(text)},
    )
    head = audit.ChainHead(event.sequence, event.hash)
    issuance = Issuance.objects.create(submission=submission, text=text.decode(), chain_head=str(head))
    for report in reports:
        report.batch, report.issuance = batch, issuance
    Report.objects.bulk_create(reports)
    audit.seal_added(issuance.reports.all())
    jobs.enqueue(drawing, issuance.pk, batch_id=batch.pk)
