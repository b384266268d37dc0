"""Handing out an original data file, which the audit trail records as an export."""

from typing import BinaryIO

from django.db import transaction

from confirm_app import audit, storage
from confirm_app.models import Injection, User
from confirm_app.permissions import Permission, require


def open_original(*, actor: User, injection: Injection) -> BinaryIO:
    require(actor, Permission.READ)
    path = storage.local_path(injection.sha256)
    with transaction.atomic():
        summary = f"Downloaded {injection.file_name} from {injection.batch.name}"
        after = {"file": injection.file_name, "sha256": injection.sha256}
        audit.record(actor, "injection.exported", summary, batch_id=injection.batch_id, after=after)
    return path.open("rb")
