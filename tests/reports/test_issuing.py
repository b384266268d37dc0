"""Numbers, versions, and that an issued report stays what was signed."""

import hashlib
import io

import pytest

from confirm_app import encoding, jobs, storage
from confirm_app.actions import drawing, signoff
from confirm_app.actions.batches import describe_batch
from confirm_app.actions.files import replace_file
from confirm_app.actions.reports import export_pdf, export_report
from confirm_app.audit.records import record_faults
from confirm_app.errors import Conflict
from confirm_app.models import AuditEvent, Issuance, Report, Revision
from confirm_app.reports.pdf.document import Imprint, draw
from tests.support.batches import approved, corrected, processed, result_of, simulated_batch, submitted
from tests.support.reports import content, reopen, report_text, text_of
from tests.support.users import PASSWORD, make_user

ANALYTE = "Simulated 001"


@pytest.fixture
def batch(analyst):
    return simulated_batch(analyst, samples=2, analytes=1)[0]


def test_approval_issues_and_a_job_draws(analyst, supervisor, batch, monkeypatch):
    monkeypatch.setattr(drawing, "REPORTS_A_JOB", 2)
    approved(analyst, supervisor, batch)
    assert len({report.number for report in batch.reports.filter(version=1, sha256="")}) == 3
    jobs.run_pending()
    assert all(storage.exists(report.sha256) for report in batch.reports.all())
    assert list(record_faults()) == []


def test_nothing_is_issued_before_the_last_approver_signs(analyst, supervisor):
    batch, _ = simulated_batch(analyst, samples=1, analytes=1, approvers=2)
    submission = approved(analyst, supervisor, batch)
    assert not batch.reports.exists()
    signoff.approve(actor=make_user("supervisor"), submission=submission, digest=submission.digest, password=PASSWORD)
    assert "supervisor2" in report_text(analyst, batch)


def test_an_urgent_sample_is_issued_alone_and_the_batch_when_all_is_approved(analyst, supervisor, batch):
    urgent = batch.injections.get(name="Sample 001")
    first = approved(analyst, supervisor, batch, [urgent])
    assert [report.injection for report in batch.reports.all()] == [urgent]
    assert "DRAFT" not in report_text(analyst, batch, "Sample 001")
    assert "DRAFT" in report_text(analyst, batch, "Sample 002") and "DRAFT" in report_text(analyst, batch)
    second = approved(analyst, supervisor, batch)
    text = report_text(analyst, batch)
    assert "DRAFT" not in text and first.digest in text and second.digest in text
    assert urgent.reports.count() == 1


def test_a_report_is_never_drawn_again(analyst, supervisor, batch, settings):
    approved(analyst, supervisor, batch)
    first = content(export_pdf(actor=analyst, batch=batch))
    settings.LAB_NAME = "Renamed"
    jobs.run_pending()
    assert content(export_pdf(actor=analyst, batch=batch)) == first
    assert batch.reports.get(injection=None).sha256 == hashlib.sha256(first).hexdigest()


def test_of_two_drawings_at_once_the_first_is_kept(analyst, supervisor, batch, monkeypatch):
    approved(analyst, supervisor, batch)
    report = batch.reports.first()

    def overtaken(report):
        monkeypatch.setattr(drawing, "_pdf", lambda report: b"first")
        drawing.drawn(Report.objects.get(pk=report.pk))
        return b"second"

    monkeypatch.setattr(drawing, "_pdf", overtaken)
    assert content(export_report(actor=analyst, report=report)) == b"first"
    assert list(record_faults()) == []


def test_a_report_drawn_late_is_the_one_that_was_signed(analyst, supervisor, batch, monkeypatch):
    monkeypatch.setattr("confirm_app.actions.issuing.jobs.enqueue", lambda *_, **__: None)
    approved(analyst, supervisor, batch)
    monkeypatch.undo()
    sample, other = batch.injections.filter(role="sample")
    report = sample.reports.get()
    imprint = Imprint(1, report.issued_at, report.issuance.chain_head, None)
    at_once = draw(report.issuance.basis, sample.number, imprint)
    reopen(supervisor, batch)
    corrected(analyst, result_of(batch, "Reference", ANALYTE), no_peak=True)
    describe_batch(actor=analyst, batch=batch, name="Renamed")
    upload = ("other.mzML", io.BytesIO(storage.local_path(other.sha256).read_bytes()))
    replace_file(actor=analyst, injection=sample, upload=upload, why="Swapped")
    assert result_of(processed(batch), sample.name, ANALYTE).verdict != "identified"
    assert Report.objects.get(pk=report.pk).sha256 == ""
    assert content(export_report(actor=analyst, report=report)) == at_once


def test_an_amendment_supersedes_and_says_what_changed(analyst, supervisor, batch):
    approved(analyst, supervisor, batch)
    old = batch.reports.get(injection__name="Sample 001")
    original = content(export_report(actor=analyst, report=old))
    reopen(supervisor, batch, "Sample 001", reason="It was a spike.")
    assert "UNDER_AMENDMENT" in export_report(actor=analyst, report=old).name
    assert f"it will supersede {old}" in report_text(analyst, batch, "Sample 001")
    corrected(analyst, result_of(batch, "Sample 001", ANALYTE), no_peak=True)
    submitted(analyst, batch)
    assert "DRAFT" in report_text(analyst, batch)
    submission = batch.submissions.last()
    signoff.approve(actor=supervisor, submission=submission, digest=submission.digest, password=PASSWORD)
    states = [(r.injection and r.injection.name, r.version, r.superseded) for r in batch.reports.all()]
    assert states == [
        *(("Sample 001", 1, True), ("Sample 002", 1, False), (None, 1, True)),
        *(("Sample 001", 2, False), (None, 2, False)),
    ]
    for sample, number in (("Sample 001", old.number), (None, batch.reports.last().number)):
        text = report_text(analyst, batch, sample)
        assert f"{number}, version 2" in text and f"It supersedes {number}, version 1" in text
        changes = text.partition("Changes from version 1")[2].partition("Manual changes")[0]
        assert "It was a spike." in changes and changes.index("Identified") < changes.index("Not detected")
    download = export_report(actor=analyst, report=old)
    assert "SUPERSEDED" in download.name and content(download) == original
    assert list(record_faults()) == []


def test_an_amendment_that_changed_nothing_says_so(analyst, supervisor, batch):
    approved(analyst, supervisor, batch)
    reopen(supervisor, batch)
    approved(analyst, supervisor, batch)
    assert "No result, injection or method has changed." in report_text(analyst, batch)


@pytest.mark.parametrize("with_digest", [False, True])
def test_an_altered_result_is_not_printed_under_a_signature(analyst, supervisor, batch, with_digest):
    approved(analyst, supervisor, batch)
    revision = result_of(batch, "Sample 001", ANALYTE).current
    text = encoding.unpack(revision.data).replace(b'"identified"', b'"not_detected"')
    digest = encoding.digest(text) if with_digest else revision.digest
    Revision.objects.filter(pk=revision.pk).update(data=encoding.pack(text), digest=digest)
    with pytest.raises(Conflict, match="verify_audit"):
        report_text(analyst, batch, "Sample 001")


def row(report):
    return Report.objects.filter(pk=report.pk)


TAMPERING = {
    "file": (lambda report: storage.local_path(report.sha256).write_bytes(b"%PDF"), "has changed"),
    "lost file": (lambda report: storage.local_path(report.sha256).unlink(), "is missing"),
    "other file": (lambda report: row(report).update(sha256=storage.put(io.BytesIO(b"x")).sha256), "does not name"),
    "no file": (lambda report: row(report).update(sha256=""), "does not name"),
    "version": (lambda report: row(report).update(version=2), "does not match the audit trail"),
    "sample": (
        lambda report: row(report).update(injection=report.batch.injections.first()),
        "does not match the audit trail",
    ),
    "removed": (lambda report: row(report).delete(), "no longer stored"),
    "basis": (
        lambda report: Issuance.objects.update(text=report.issuance.text + " "),
        "does not match the audit trail",
    ),
}


@pytest.mark.parametrize("kind", TAMPERING)
def test_verify_audit_finds_a_changed_report(analyst, supervisor, batch, kind):
    approved(analyst, supervisor, batch)
    report = batch.reports.get(injection=None)
    assert "Approved" in text_of(export_report(actor=analyst, report=report))
    report.refresh_from_db()
    tamper, fault = TAMPERING[kind]
    tamper(report)
    assert any("report" in found and fault in found for found in record_faults())
    if kind in ("file", "other file", "no file"):
        with pytest.raises(Conflict, match="verify_audit"):
            export_report(actor=analyst, report=report)
    assert AuditEvent.objects.filter(action="report.stored").count() == 1
