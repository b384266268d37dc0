"""Drawing, signing and handing out a method's validation reports."""

import hashlib
import io
from collections.abc import Collection

from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone

from confirm_app import audit, encoding, storage
from confirm_app.actions.guards import checked_text, lock_batch
from confirm_app.actions.logins import reauthenticate
from confirm_app.actions.reports import PDF_TYPE, Download, recorded
from confirm_app.errors import Conflict, Forbidden, Stale
from confirm_app.models import AuditEvent, Batch, Method, User, ValidationReport
from confirm_app.models.validation import VALIDATION_SIGNED
from confirm_app.permissions import Permission, require
from confirm_app.queries.snapshot import Altered
from confirm_app.queries.validation.standing import changed_batches, fingerprint
from confirm_app.queries.validation.study import USUAL_PERCENT, signing_obstacle, study_of

_CHANGED = "Something changed after you opened this page, so nothing was signed. Check the page again."


def export_validation_draft(
    *, actor: User, method: Method, batch_ids: Collection[int], required_percent: float = USUAL_PERCENT
) -> Download:
    from confirm_app.reports.pdf.validation import draw_validation

    require(actor, Permission.READ)
    head, study = audit.head(), study_of(method, batch_ids, required_percent)
    file = io.BytesIO(draw_validation(study, timezone.now(), head))
    download = Download(f"V{method.pk:04d}_DRAFT.pdf", PDF_TYPE, file)
    return recorded(actor, None, download, f"a draft validation report of {method}", f"validations:{method.pk}")


def sign_validation(
    *,
    actor: User,
    method: Method,
    batch_ids: Collection[int],
    required_percent: float = USUAL_PERCENT,
    digest: str,
    conclusion: str = "",
    password: str,
    code: str = "",
    request: HttpRequest | None = None,
) -> ValidationReport:
    """`digest` is that of the study that the signer saw. The PDF is drawn before any batch is locked."""
    from confirm_app.reports.pdf.validation import draw_validation

    require(actor, Permission.APPROVE)
    conclusion = checked_text(conclusion, "conclusion")
    reauthenticate(actor=actor, password=password, code=code, request=request)
    head, study = audit.head(), study_of(method, batch_ids, required_percent)
    if study.digest != digest:
        raise Stale(_CHANGED)
    if obstacle := signing_obstacle(actor, study):
        raise Forbidden(obstacle)
    earlier = method.validation_reports.count()
    if same := method.validation_reports.filter(digest=digest, signer=actor, conclusion=conclusion).first():
        raise Conflict(f"You have already signed this, as {same}.")
    report = ValidationReport(
        method=method,
        number=f"V{method.pk:04d}-{earlier + 1:02d}",
        data=encoding.pack(encoding.to_json(study)),
        digest=digest,
        batches=[[batch.id, batch.name, batch.fingerprint] for batch in study.batches],
        required_percent=study.required_percent,
        conclusion=conclusion,
        signer=actor,
        name=actor.signing_name,
        at=timezone.now(),
        second_factor=actor.has_second_factor,
    )
    pdf = io.BytesIO(draw_validation(study, report.at, head, report))
    report.sha256 = storage.put(pdf, provisional=True).sha256
    with transaction.atomic():
        for studied in study.batches:
            batch = lock_batch(studied.id)
            if batch.status not in Batch.JUDGED or fingerprint(batch) != studied.fingerprint:
                raise Stale(_CHANGED)
        audit.lock_chain()
        if method.validation_reports.count() != earlier:
            raise Conflict("Another validation of this method was signed just now. Look at it, then sign again.")
        report.save()
        summary = f"Signed the validation report {report} of {method}"
        audit.record(actor, VALIDATION_SIGNED, summary, subject=report.subject, after=report.statement, why=conclusion)
    storage.accept([report.sha256])
    return report


def export_validation(*, actor: User, report: ValidationReport) -> Download:
    """The stored PDF, byte for byte. Its name tells if results have changed since."""
    require(actor, Permission.READ)
    with storage.open_stored(report.sha256) as stored:
        data = stored.read()
    vouched = AuditEvent.objects.filter(action=VALIDATION_SIGNED, subject=report.subject).first()
    if vouched is None or hashlib.sha256(data).hexdigest() != vouched.after["sha256"]:
        raise Altered(f"The stored report {report} has changed.")
    name = f"{report}{'_RESULTS_CHANGED' if changed_batches([report])[report.pk] else ''}.pdf"
    download = Download(name, PDF_TYPE, io.BytesIO(data))
    return recorded(actor, None, download, f"the validation report {report}", report.subject)
