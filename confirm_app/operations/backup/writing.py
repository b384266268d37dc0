"""Making a backup while the site runs."""

import os
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import msgspec
from django.conf import settings
from django.db import connection
from django.utils import timezone
from filelock import FileLock, Timeout

from confirm_app import __version__, audit
from confirm_app.audit.key import require_audit_key
from confirm_app.audit.signing_keys import has_other_key
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent
from confirm_app.operations.backup import manifest, snapshots, tables
from confirm_app.operations.backup.copies import update_copies
from confirm_app.operations.database import applied_migrations, referenced_files, require_current
from confirm_app.operations.private_files import create_private
from confirm_app.storage.disk import DiskFull, Unwritable
from confirm_app.storage.folder import Folder


class Backup(NamedTuple):
    snapshot: Path
    manifest: manifest.Manifest
    copied: int
    problems: list[str]
    mended: Sequence[str] = ()  # the files whose copies were damaged, and were made again


def back_up(destination: Path) -> Backup:
    require_current()
    try:
        destination.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(destination / "backup.lock", blocking=False):
            return _back_up(destination.resolve())
    except Timeout:
        raise Refused(f"Another backup into {destination} is running.") from None
    except (OSError, DiskFull, Unwritable) as error:
        cause = getattr(error.__cause__ or error, "strerror", None) or str(error).rstrip(".")
        raise Refused(f"The backup in {destination} could not be written: {cause}.") from error


def _back_up(destination: Path) -> Backup:
    (destination / "snapshots").mkdir(mode=0o700, exist_ok=True)  # snapshots hold the keys
    folder = Folder(destination / "files")
    for leftover in (*destination.glob("snapshots/*.partial"), *folder.incoming_dir.glob("*")):  # of a killed run
        leftover.unlink()
    unsound = [path for path in snapshots.in_order(destination) if not snapshots.is_sound(path)]
    now, number = timezone.now(), snapshots.next_number(destination)
    snapshot = destination / "snapshots" / snapshots.name(number, now)
    with _new_snapshot(snapshot) as archive:
        with tables.one_moment():
            migrations, head, needed = applied_migrations(), audit.head(), referenced_files() | _replaced_files()
            contents = _write_tables(archive, migrations)
        copies = update_copies(folder, needed)
        about = manifest.Manifest(
            format=manifest.FORMAT,
            software_version=__version__,
            made_at=now.isoformat(),
            database=connection.vendor,
            migrations=migrations,
            audit_head=str(head),
            tables=contents,
            files=copies.sound,
            number=number,
        )
        archive.writestr("keys/audit.key", settings.AUDIT_KEY)
        archive.writestr("keys/secret.key", settings.SECRET_KEY)
        archive.writestr("keys/signing.key", settings.SIGNING_KEY)
        archive.writestr(manifest.NAME, msgspec.json.encode(about))
    problems = [*copies.problems, *(f"The earlier snapshot {path} is damaged. Delete it." for path in unsound)]
    try:
        require_audit_key()
    except Refused as refusal:
        problems.append(f"This backup cannot be verified with the key that it holds. {refusal}")
    if has_other_key():
        problems.append("This machine's signing key is not the laboratory's, so the backup lacks that key.")
    return Backup(snapshot, about, copies.new, problems, copies.mended)


@contextmanager
def _new_snapshot(snapshot: Path) -> Iterator[zipfile.ZipFile]:
    """It gets its name only once it is whole, and has been read back."""
    partial = snapshot.with_suffix(".partial")
    try:
        with create_private(partial) as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                yield archive
            file.flush()
            os.fsync(file.fileno())
        if not snapshots.is_sound(partial):
            raise Refused(f"The new snapshot in {snapshot.parent} does not read back as it was written.")
        partial.replace(snapshot)
    finally:
        partial.unlink(missing_ok=True)


def _replaced_files() -> set[str]:
    """A file that was replaced, or removed from a draft, is named only by the audit trail."""
    replacements = AuditEvent.objects.filter(action__in=("injection.replaced", "injection.removed"))
    return {sha256 for event in replacements if (sha256 := event.before["sha256"])}


def _write_tables(archive: zipfile.ZipFile, migrations: list[tables.Migration]) -> dict[str, manifest.Table]:
    contents = {}
    for model in tables.models_after(migrations):
        name = model._meta.db_table
        if name not in tables.TRANSIENT:
            contents[name] = manifest.Table(tables.columns(model), rows=0)
            with archive.open(manifest.table_entry(name), "w", force_zip64=True) as entry:
                for line in tables.dump(model):
                    entry.write(line)
                    contents[name].rows += 1
    return contents
