"""Handing out reports, tables and evidence packages. The audit trail records each, with the hash of what was given."""

import hashlib
import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO, Literal, NamedTuple, cast

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from confirm_app import audit, storage
from confirm_app.actions.drawing import drawn
from confirm_app.actions.guards import lock_batch, require_judged
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.audit.signing_keys import laboratory_key
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent, Batch, Injection, User
from confirm_app.models.report import Basis, Report, report_number
from confirm_app.permissions import Permission, require
from confirm_app.queries import news
from confirm_app.queries.snapshot import Altered, Snapshot, basis_of
from confirm_app.reports.batch_table import Excerpt, write_excerpt
from confirm_app.reports.package import Export, write_package
from confirm_app.reports.spreadsheet import CSV_TYPE, XLSX_TYPE
from confirm_app.reports.tables import write_table
from confirm_app.storage.disk import full_disk_refused, require_space

PDF_TYPE = "application/pdf"
ZIP_TYPE = "application/zip"


class Download(NamedTuple):
    name: str
    content_type: str
    file: BinaryIO  # at its start; the caller closes it


def export_pdf(*, actor: User, batch: Batch, injection: Injection | None = None) -> Download:
    """The issued report of the injection or the whole batch if that is approved, and else a draft."""
    require(actor, Permission.READ)
    if injection and injection.batch_id != batch.pk:
        raise Refused("That injection belongs to another batch.", "injection")
    with transaction.atomic():
        batch = lock_batch(batch)
        injection = batch.injections.get(pk=injection.pk) if injection else None
        latest = batch.reports.filter(injection=injection).last()
        if injection and injection.role != Injection.Role.SAMPLE and latest is None:
            raise Refused(f"{injection.name} is not a sample. Its results are in the batch's report.", "injection")
        basis = None if latest and latest.state == "current" else _judged_basis(batch)
        head = audit.head()
    if basis is None:
        return export_report(actor=actor, report=cast(Report, latest))
    number = injection.number if injection else None
    file = io.BytesIO(_draft(basis, number, head, latest))
    download = Download(f"{report_number(batch.pk, number)}_DRAFT.pdf", PDF_TYPE, file)
    return recorded(actor, batch, download, f"a draft report of {injection.name if injection else batch.name}")


def export_report(*, actor: User, report: Report) -> Download:
    """The stored PDF, byte for byte. Its name tells if it is superseded or under amendment."""
    require(actor, Permission.READ)
    report = Report.objects.get(pk=report.pk)
    with storage.open_stored(drawn(report)) as stored:
        data = stored.read()
    vouched = AuditEvent.objects.filter(action="report.stored", subject=f"report:{report.pk}").first()
    if vouched is None or hashlib.sha256(data).hexdigest() != vouched.after["sha256"]:
        raise Altered(f"The stored report {report} has changed.")
    download = Download(report.file_name, PDF_TYPE, io.BytesIO(data))
    return recorded(actor, report.batch, download, f"the report {report}", f"report:{report.pk}", state=report.state)


def export_table(*, actor: User, batch: Batch, kind: Literal["csv", "xlsx"]) -> Download:
    require(actor, Permission.READ)
    if kind not in ("csv", "xlsx"):
        raise Refused("The format must be csv or xlsx.")
    with transaction.atomic():
        batch = lock_batch(batch)
        basis = _judged_basis(batch)
    with spooled() as file:
        write_table(file, Snapshot(basis), kind)
        download = Download(_name(batch, f"results.{kind}"), CSV_TYPE if kind == "csv" else XLSX_TYPE, file)
        return recorded(actor, batch, download, f"the results of {batch.name} as {kind}")


def export_excerpt(
    *, actor: User, batch: Batch, kind: Literal["csv", "xlsx"], excerpt: Excerpt, seen: int | None = None
) -> Download:
    """The rows were chosen by their figures, so it is refused if any result has changed since they were `seen`."""
    require(actor, Permission.READ)
    with transaction.atomic():
        batch = lock_batch(batch)
        basis = _judged_basis(batch)
        changes = news.about_batch(batch, seen, *news.RESULTS, *news.NAMES)
        refuse_unseen(changes, "The results changed after you opened the table. Load the page again, then export.")
    with spooled() as file:
        write_excerpt(file, Snapshot(basis), kind, excerpt)
        download = Download(_name(batch, f"table.{kind}"), CSV_TYPE if kind == "csv" else XLSX_TYPE, file)
        what = f"{len(excerpt.results)} of the results of {batch.name} as {kind}"
        return recorded(actor, batch, download, what, columns=", ".join(excerpt.columns))


def export_package(*, actor: User, batch: Batch) -> Download:
    require(actor, Permission.READ)
    signer = laboratory_key().fingerprint
    with transaction.atomic():
        batch = lock_batch(batch)
        basis = _judged_basis(batch)
        issued = batch.reports.select_related("injection", "successor")
        reports = [(report, report.state, report.file_name) for report in issued]
        submissions = list(batch.submissions.prefetch_related("signatures"))
        export = Export(Snapshot(basis), submissions, reports, audit.head(), actor.username, timezone.now())
    require_space(settings.DATA_DIR, sum(batch.injections.values_list("size", flat=True)))
    for report, _, _ in reports:
        drawn(report)
    latest, state = next(((r, state) for r, state, _ in reversed(reports) if r.injection is None), (None, ""))
    draft = None if state == "current" else _draft(basis, None, export.head, latest)
    with spooled() as file:
        manifest = write_package(file, export, draft)
        download = Download(_name(batch, "evidence.zip"), ZIP_TYPE, file)
        what = f"the evidence package of {batch.name}"
        return recorded(actor, batch, download, what, manifest_sha256=manifest, signing_key=signer)


def _judged_basis(batch: Batch) -> Basis:
    require_judged(batch)
    return basis_of(batch)


def _draft(basis: Basis, injection_number: int | None, head: audit.ChainHead, previous: Report | None) -> bytes:
    from confirm_app.reports.pdf.document import Imprint, draw

    return draw(basis, injection_number, Imprint(None, timezone.now(), str(head), previous))


def _name(batch: Batch, ending: str) -> str:
    return f"{report_number(batch.pk)}{'' if batch.status == Batch.Status.APPROVED else '_DRAFT'}_{ending}"


@contextmanager
def spooled() -> Iterator[BinaryIO]:
    """A file that is gone once it is closed. It stays open unless there is an error."""
    with full_disk_refused():
        file = tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR)  # noqa: SIM115
        try:
            yield cast(BinaryIO, file)
        except BaseException:
            file.close()
            raise


def recorded(
    actor: User, batch: Batch | None, download: Download, what: str, subject: str = "", **more: Any
) -> Download:
    download.file.seek(0)
    sha256 = hashlib.file_digest(cast(io.BytesIO, download.file), "sha256").hexdigest()
    download.file.seek(0)
    after = {"file": download.name, "sha256": sha256, **more}
    batch_id = batch.pk if batch else None
    with transaction.atomic():
        audit.record(actor, "report.exported", f"Exported {what}", batch_id=batch_id, subject=subject, after=after)
    return download
