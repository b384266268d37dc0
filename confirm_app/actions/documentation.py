"""One sample's documentation PDF and evidence zip. Those of an approved sample are made together, once, and stored."""

import io
from typing import Literal

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from confirm_app import audit, storage
from confirm_app.actions.drawing import drawn
from confirm_app.actions.guards import require_judged
from confirm_app.actions.reports import PDF_TYPE, ZIP_TYPE, Download, recorded, spooled
from confirm_app.actions.sample_records import lock_samples
from confirm_app.audit.chain import lock_chain
from confirm_app.audit.report_records import PACKAGE_ISSUED
from confirm_app.audit.signing_keys import laboratory_key
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Injection, Sample, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.disclosure import Disclosure
from confirm_app.queries.issued_packages import IssuedPackage, issued_packages
from confirm_app.queries.samples import whole_sample
from confirm_app.queries.snapshot import Altered
from confirm_app.reports.sample_package.writing import SampleExport, write_sample_package
from confirm_app.storage.disk import require_space

Kind = Literal["pdf", "zip"]

_ENDINGS = {"pdf": "documentation.pdf", "zip": "evidence.zip"}
_TYPES = {"pdf": PDF_TYPE, "zip": ZIP_TYPE}
_CHANGED = "The sample changed while its package was being made. Ask for it again."


def export_documentation(*, actor: User, sample: Sample, issued: int | None = None) -> Download:
    """The PDF. `issued` is the audit event of an earlier version that is wanted."""
    return _export(actor, sample, "pdf", issued)


def export_sample_package(*, actor: User, sample: Sample, issued: int | None = None) -> Download:
    """The zip, which holds the PDF too."""
    return _export(actor, sample, "zip", issued)


def _export(actor: User, sample: Sample, kind: Kind, wanted: int | None) -> Download:
    require(actor, Permission.READ)
    if wanted is not None:
        package = next((each for each in issued_packages(whole_sample(sample).parts) if each.event == wanted), None)
        if package is None:
            raise Refused("No such package was issued for this sample.", "issued")
        return _stored(actor, sample, package, kind, "" if _is_current(package, sample) else "_SUPERSEDED")
    disclosure = _disclosure(sample)
    if disclosure.state != "approved":
        return _draft(actor, disclosure, kind)
    return _stored(actor, disclosure.sample.head, _latest(disclosure) or _issue(actor, disclosure), kind)


def _disclosure(sample: Sample) -> Disclosure:
    with transaction.atomic():
        [whole] = lock_samples(sample)
        if not whole.injections:
            raise Conflict("No injection belongs to this sample any longer.")
        for batch in whole.batches:
            require_judged(batch)
        return Disclosure(whole, audit.head())


def _latest(disclosure: Disclosure) -> IssuedPackage | None:
    """If it still tells all that a new one would."""
    last = next(reversed(issued_packages([disclosure.sample.head])), None)
    return (
        last if last and (last.basis, last.signing_key) == (disclosure.digest, laboratory_key().fingerprint) else None
    )


def _is_current(package: IssuedPackage, sample: Sample) -> bool:
    try:
        disclosure = _disclosure(sample)
    except Conflict:
        return False
    return disclosure.state == "approved" and _latest(disclosure) == package


def _issue(actor: User, disclosure: Disclosure) -> IssuedPackage:
    head, signer = disclosure.sample.head, laboratory_key().fingerprint
    earlier = issued_packages([head])
    export = SampleExport(disclosure, len(earlier) + 1, actor.username, timezone.now())
    _prepare(disclosure)
    pdf = _pdf(export)
    with spooled() as file, file:
        manifest = write_sample_package(file, export, pdf)
        file.seek(0)
        stored = storage.put(io.BytesIO(pdf)).sha256, storage.put(file).sha256
    package = IssuedPackage(
        0, export.at, disclosure.number, len(earlier) + 1, disclosure.digest, signer, *stored, manifest
    )
    with transaction.atomic():
        lock_chain()
        if issued_packages([head]) == earlier:  # else somebody was quicker, and theirs counts
            after = {name: value for name, value in package._asdict().items() if name not in ("event", "at")}
            audit.record(actor, PACKAGE_ISSUED, f"Issued the package {package}", subject=head.subject, after=after)
    if (latest := _latest(disclosure)) is None:
        raise Conflict(_CHANGED)
    return latest


def _draft(actor: User, disclosure: Disclosure, kind: Kind) -> Download:
    export = SampleExport(disclosure, None, actor.username, timezone.now())
    name, what = f"{disclosure.number}_DRAFT_{_ENDINGS[kind]}", f"a draft of the package {disclosure.number}"
    subject = disclosure.sample.head.subject
    if kind == "pdf":
        return recorded(actor, None, Download(name, PDF_TYPE, io.BytesIO(_pdf(export))), what, subject)
    signer = laboratory_key().fingerprint
    _prepare(disclosure)
    with spooled() as file:
        manifest = write_sample_package(file, export, _pdf(export))
        download = Download(name, ZIP_TYPE, file)
        return recorded(actor, None, download, what, subject, manifest_sha256=manifest, signing_key=signer)


def _stored(actor: User, sample: Sample, package: IssuedPackage, kind: Kind, state: str = "") -> Download:
    sha256 = package.pdf_sha256 if kind == "pdf" else package.zip_sha256
    if fault := storage.fault(sha256):
        raise Altered(f"The stored package {package} {fault}.")
    name = f"{package.number}_v{package.version}{state}_{_ENDINGS[kind]}"
    download = Download(name, _TYPES[kind], storage.open_stored(sha256))
    return recorded(actor, None, download, f"the package {package}", sample.subject)


def _prepare(disclosure: Disclosure) -> None:
    """For the zip, which holds the data files and the reports."""
    sizes = (
        size
        for batch in disclosure.batches
        for size in Injection.objects.filter(batch=batch.pk, number__in=batch.visible).values_list("size", flat=True)
    )
    require_space(settings.DATA_DIR, 2 * sum(sizes))
    for batch in disclosure.batches:
        for report, _, _ in batch.reports:
            drawn(report)


def _pdf(export: SampleExport) -> bytes:
    from confirm_app.reports.pdf.documentation import draw_documentation

    return draw_documentation(export)
