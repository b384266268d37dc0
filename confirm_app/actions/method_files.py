"""Lists on their way into a method, and versions on their way out."""

from pathlib import PurePosixPath
from typing import IO

from django.db import transaction

from confirm_app import audit, encoding, storage
from confirm_app.actions.guards import checked_text
from confirm_app.engine.errors import InputError
from confirm_app.errors import Refused
from confirm_app.models import MethodVersion, User
from confirm_app.permissions import Permission, require
from confirm_app.readers.methods import write_levels_csv, write_method_csv
from confirm_app.storage.disk import StoreUnavailable


def keep_upload(*, actor: User, name: str, stream: IO[bytes], max_bytes: int) -> tuple[str, str]:
    """Stores a list or a reference injection, so that it need be sent only once. Returns its name and SHA-256."""
    require(actor, Permission.EDIT_METHODS)
    name = checked_text(PurePosixPath(name.replace("\\", "/")).name, "file_name", limit=255, required=True)
    try:
        sha256 = storage.put(stream, max_bytes=max_bytes).sha256
    except StoreUnavailable:
        raise
    except Refused as error:
        raise InputError(str(error), name) from error
    audit.record(actor, "method.file_uploaded", f"Uploaded {name} for a method", after={"file": name, "sha256": sha256})
    return name, sha256


def export_version(*, actor: User, version: MethodVersion, kind: str) -> bytes:
    """The JSON is the stored text, so the file's SHA-256 is the version's digest."""
    require(actor, Permission.READ)
    if kind == "json":
        content = version.text.encode()
    elif kind in ("csv", "levels.csv"):
        text = write_method_csv(version.definition.analytes) if kind == "csv" else write_levels_csv(version.definition)
        content = text.encode("ascii" if text.isascii() else "utf-8-sig")  # without the mark, Excel garbles accents
    else:
        raise Refused("The format must be csv, levels.csv or json.")
    with transaction.atomic():
        audit.record(
            actor,
            "method.exported",
            f"Exported {version} as {kind}",
            subject=version.subject,
            after={"version": version.number, "format": kind, "sha256": encoding.digest(content)},
        )
    return content
