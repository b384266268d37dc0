"""Filling an evidence package from a stored batch."""

import json
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from importlib import resources
from typing import IO

import msgspec
from django.conf import settings
from django.db.models import Q

from confirm_app import __version__, storage
from confirm_app.audit import ChainHead
from confirm_app.audit.chain import hashed_content
from confirm_app.audit.result_records import unpacked
from confirm_app.audit.signing_keys import laboratory_key
from confirm_app.engine.batch.records import Origin
from confirm_app.evidence import contents
from confirm_app.evidence.contents import Correction, Decided, Manifest, PackagedReport, Signed, Software, portable
from confirm_app.evidence.trail import CORRECTIONS
from confirm_app.evidence.writing import PackageWriter, chunks, library_versions, readable_json
from confirm_app.models import Attachment, AuditEvent, Revision, Submission
from confirm_app.models.report import Report, report_number
from confirm_app.queries.snapshot import Snapshot
from confirm_app.queries.withdrawals import withdrawals_of
from confirm_app.reports.package_originals import add_originals
from confirm_app.reports.package_sources import add_inputs, add_links, add_stored
from confirm_app.reports.tables import batch_record, write_table


@dataclass(frozen=True)
class Export:
    """All that could change while the package is written, taken under the batch's lock."""

    snapshot: Snapshot
    submissions: list[Submission]  # with their signatures fetched
    reports: list[tuple[Report, str, str]]  # each with its state and its file's name
    head: ChainHead
    by: str
    at: datetime


def write_package(file: IO[bytes], export: Export, draft: bytes | None) -> str:
    """Returns the SHA-256 of the manifest. Every report must have been drawn."""
    snapshot, basis = export.snapshot, export.snapshot.basis
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        writer = PackageWriter(archive)
        add_readme_and_key(writer, contents.README)
        add_inputs(writer, "", batch_record(snapshot), snapshot.version, list(_decisions(writer, snapshot)))
        writer.add_json(contents.CRITERIA, contents.criteria(snapshot.method))
        _add_sources(writer, snapshot)
        add_originals(writer, basis.batch, _origins(export))
        for number in snapshot.shots:
            lines = (snapshot.text(number, analyte) for analyte in snapshot.stored(number))
            writer.add_lines(contents.results_path(number), lines)
        with storage.scratch_dir() as folder, (folder / "table").open("w+b") as table:
            write_table(table, snapshot, "csv")
            table.seek(0)
            writer.add(contents.TABLE, chunks(table))
        _add_signatures(writer, export)
        _add_withdrawn(writer, export)
        writer.add_lines(contents.AUDIT, _events(export))
        reports = []
        for report, state, name in export.reports:
            reports.append(PackagedReport(f"reports/{name}", report.number, report.version, state))
            add_stored(writer, reports[-1].path, report.sha256)
        if draft:
            label = report_number(basis.batch)
            reports.append(PackagedReport(f"reports/{label}_DRAFT.pdf", label, None, "draft"))
            writer.add(reports[-1].path, [draft])
        made = export.at, export.by, export.head, snapshot.software_versions
        return add_manifest(writer, contents.FORMAT, *made, reports)


def add_readme_and_key(writer: PackageWriter, readme: str) -> None:
    writer.add(contents.README, [resources.files("confirm_app.evidence").joinpath(readme).read_bytes()])
    writer.add(contents.PUBLIC_KEY, [laboratory_key().public_pem])


def add_manifest(
    writer: PackageWriter,
    package_format: int,
    at: datetime,
    by: str,
    head: ChainHead,
    versions: list[str],
    reports: list[PackagedReport],
) -> str:
    """With its signature. Returns its SHA-256."""
    software = Software(__version__, versions, library_versions())
    made = settings.LAB_NAME, at.isoformat(timespec="seconds"), by, str(head)
    manifest = readable_json(Manifest(package_format, *made, software, reports, dict(writer.files)))
    writer.add(contents.MANIFEST_SIGNATURE, [laboratory_key().sign(manifest)])
    return writer.add(contents.MANIFEST, [manifest]).sha256


def corrections_of(snapshot: Snapshot) -> dict[tuple[int, str], list[Correction]]:
    """By injection number and analyte."""
    events = AuditEvent.objects.filter(batch_id=snapshot.basis.batch, action__in=CORRECTIONS)
    names = {event.after["change"]: event.actor_name for event in events}  # as they were then
    return {
        key: [
            Correction(c.pk, names[c.pk], c.at.isoformat(timespec="seconds"), f"{c.get_reason_display()}: {c.comment}")
            for c in changes
        ]
        for key, changes in snapshot.corrections.items()
    }


def _decisions(writer: PackageWriter, snapshot: Snapshot) -> Iterator[Decided]:
    for key, corrections in corrections_of(snapshot).items():
        decision = snapshot.outcome(*key).decision
        links = add_links(writer, snapshot.corrections[key][0].result_id or 0, decision.linked) if decision else []
        for sha256 in (item.sha256 for item in (decision.evidence if decision else ()) if item.sha256):
            if contents.attached_path(sha256) not in writer.files:
                add_stored(writer, contents.attached_path(sha256), sha256)
        yield Decided(*key, decision, corrections, links)


def _add_sources(writer: PackageWriter, snapshot: Snapshot) -> None:
    if snapshot.version.source_sha256:
        add_stored(writer, f"sources/method_{portable(snapshot.version.source_name)}", snapshot.version.source_sha256)
    for attachment in Attachment.objects.filter(batch=snapshot.basis.batch, is_worklist=True):
        add_stored(writer, f"sources/worklist_{attachment.pk}_{portable(attachment.name)}", attachment.sha256)


def _origins(export: Export) -> list[Origin]:
    """Also of the files that were since replaced or withdrawn."""
    basis = export.snapshot.basis
    events = AuditEvent.objects.filter(batch_id=basis.batch, sequence__lte=export.head.sequence)
    converted = [msgspec.convert(e.after["origin"], Origin) for e in events.filter(action="injection.converted")]
    return [*converted, *(injection.origin for injection in basis.shots if injection.origin)]


def _add_signatures(writer: PackageWriter, export: Export) -> None:
    snapshot, signed, replaced = export.snapshot, [], set()
    present = {stored.digest for number in snapshot.shots for stored in snapshot.stored(number).values()}
    files = {record.sha256 for record in snapshot.basis.shots} | {""}
    for each in export.submissions:
        writer.add(contents.signed_path(each.pk), [unpacked(each.data)])
        statements = [signature.statement for signature in each.signatures.all()]
        signed.append(Signed(each.pk, each.state, each.digest, each.approvals_needed, statements))
        replaced |= {result.digest for injection in each.content.injections for result in injection.results} - present
        for record in each.content.shots:
            if record.sha256 not in files:
                files.add(record.sha256)
                add_stored(writer, contents.earlier_path(record), record.sha256)
    writer.add_json(contents.SIGNATURES, signed)
    writer.add_lines(contents.EARLIER_RESULTS, earlier_results(snapshot.basis.batch, replaced))


def _add_withdrawn(writer: PackageWriter, export: Export) -> None:
    events = [each.event for each in withdrawals_of(export.snapshot.basis.batch, export.head.sequence)]
    withdrawn = [contents.Withdrawn(e.actor_name, hashed_content(e)["at"], e.why, **e.after) for e in events]
    if withdrawn:
        writer.add_json(contents.WITHDRAWN, withdrawn)
    for each in withdrawn:
        if each.sha256:
            add_stored(writer, each.path, each.sha256)


def earlier_results(batch_id: int, digests: set[str]) -> Iterator[bytes]:
    rows = Revision.objects.filter(change__batch=batch_id).order_by("pk").values_list("digest", "data")
    for digest, data in rows.iterator() if digests else ():
        if digest in digests:
            digests.remove(digest)
            yield unpacked(data)


def _events(export: Export) -> Iterator[bytes]:
    """Reports may have been drawn since the snapshot, and their events vouch for the PDFs."""
    snapshot = export.snapshot
    ours = Q(batch_id=snapshot.basis.batch) | Q(subject__in=[snapshot.version.subject, snapshot.version.method.subject])
    in_time = Q(sequence__lte=export.head.sequence) | Q(action="report.stored")
    for event in AuditEvent.objects.filter(ours, in_time).iterator():
        yield json.dumps({**hashed_content(event), "hash": event.hash}, sort_keys=True).encode()
