"""Handing out an original data file, which the audit trail records as an export."""

import shutil
import tempfile
import zipfile
from typing import BinaryIO, cast

from django.conf import settings
from django.db import transaction

from confirm_app import audit, storage
from confirm_app.models import Injection, User, VendorFile
from confirm_app.permissions import Permission, require
from confirm_app.storage.disk import require_space


def open_original(*, actor: User, injection: Injection) -> BinaryIO:
    require(actor, Permission.READ)
    path = storage.local_path(injection.sha256)
    with transaction.atomic():
        summary = f"Downloaded {injection.file_name} from {injection.batch.name}"
        after = {"file": injection.file_name, "sha256": injection.sha256}
        audit.record(actor, "injection.exported", summary, batch_id=injection.batch_id, after=after)
    return path.open("rb")


def open_vendor_file(*, actor: User, original: VendorFile) -> tuple[str, BinaryIO]:
    """With the name to save it under. A folder, or a wiff file with its scan file, comes as one zip."""
    require(actor, Permission.READ)
    if list(original.parts) == [original.name]:
        name, file = original.name, storage.open_stored(original.parts[original.name])
    else:
        name, file = f"{original.name}.zip", _zipped(original)
    with transaction.atomic():
        summary, after = (
            f"Downloaded {original.name} from {original.batch.name}",
            {"file": name, "parts": original.parts},
        )
        audit.record(actor, "injection.exported", summary, batch_id=original.batch_id, after=after)
    return name, file


def _zipped(original: VendorFile) -> BinaryIO:
    require_space(settings.FILE_UPLOAD_TEMP_DIR, original.size)
    file = tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR)  # noqa: SIM115 (the response closes it)
    with zipfile.ZipFile(file, "w") as archive:
        for part, sha256 in sorted(original.parts.items()):
            with storage.open_stored(sha256) as source, archive.open(part, "w", force_zip64=True) as member:
                shutil.copyfileobj(source, member)
    file.seek(0)
    return cast(BinaryIO, file)
