"""Attaching files to a sample, such as custody forms. They are stored and handed out, but never run."""

from pathlib import PurePosixPath
from typing import BinaryIO

from django.db import transaction

from confirm_app import audit, storage
from confirm_app.actions.guards import checked_text
from confirm_app.actions.uploads import Upload
from confirm_app.errors import Conflict, Forbidden, Refused
from confirm_app.models import Injection, Result, Sample, SampleFile, User
from confirm_app.permissions import Permission, may, require
from confirm_app.queries.samples import whole_sample
from confirm_app.readers import limits

LONGEST_DESCRIPTION = 500


def attach_to_sample(*, actor: User, sample: Sample, upload: Upload, description: str = "") -> SampleFile:
    """Also after approval, since papers often arrive later. It changes no result."""
    require(actor, Permission.UPLOAD)
    name = checked_text(PurePosixPath(upload[0].replace("\\", "/")).name, "file_name", limit=255, required=True)
    name = " ".join(name.split())  # a header cannot hold a line break
    description = checked_text(description, "description", limit=LONGEST_DESCRIPTION)
    stored = _stored(name, upload)
    with transaction.atomic():
        audit.lock_chain()
        whole = whole_sample(sample)
        if same := whole.files.filter(sha256=stored.sha256).first():
            raise Conflict(f"This file is already attached to {whole}, as {same.name}.", "file")
        file = sample.files.create(
            name=name, sha256=stored.sha256, size=stored.size, description=description, attached_by=actor
        )
        _record(actor, file, "sample.file_attached", f"Attached {name} to {whole}", description)
        transaction.on_commit(lambda: storage.accept([stored.sha256]), robust=True)
    return file


@transaction.atomic
def withdraw_sample_file(*, actor: User, file: SampleFile, why: str) -> None:
    """For a file that was attached by mistake. It leaves the sample's package, and stays in the store."""
    require(actor, Permission.REVIEW)
    why = checked_text(why, "reason", required=True)
    audit.lock_chain()
    file = SampleFile.objects.select_related("sample").get(pk=file.pk)
    if file.withdrawn:
        raise Conflict(f"{file.name} has already been withdrawn.")
    whole = whole_sample(file.sample)
    is_signed = any(injection.signoff != Injection.Signoff.OPEN for injection in whole.injections)
    if is_signed and not may(actor, Permission.APPROVE):
        raise Forbidden(f"Results of {whole} are signed, so only a supervisor can withdraw a file.")
    if user := Result.objects.filter(injection__in=whole.injections, decision_text__contains=file.sha256).first():
        raise Conflict(f"{file.name} is evidence for {user}. Remove it from that result first.")
    file.withdrawn = True
    file.save(update_fields=["withdrawn"])
    _record(actor, file, "sample.file_withdrawn", f"Withdrew {file.name} from {whole}", why)


def open_sample_file(*, actor: User, file: SampleFile) -> BinaryIO:
    require(actor, Permission.READ)
    path = storage.local_path(file.sha256)
    with transaction.atomic():
        _record(actor, file, "sample_file.exported", f"Downloaded {file.name}")
    return path.open("rb")


def _stored(name: str, upload: Upload) -> storage.Stored:
    try:
        stored = storage.put(upload[1], max_bytes=limits.LIMITS.attachment_bytes, provisional=True)
    except storage.TooLarge:
        raise Refused(f"{name}: {limits.past_limit('The size in bytes', 'attachment_bytes')}.", "file") from None
    if not stored.size:
        raise Refused(f"{name}: The file is empty.", "file")
    return stored


def _record(actor: User, file: SampleFile, action: str, summary: str, why: str = "") -> None:
    after = {"file": file.pk, "name": file.name, "sha256": file.sha256, "size": file.size}
    audit.record(actor, action, summary, subject=file.sample.subject, after=after, why=why)
