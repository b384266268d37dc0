"""Making a backup while the site runs."""

import hashlib
import os
import zipfile
from pathlib import Path
from typing import NamedTuple

import msgspec
from django.conf import settings
from django.db import connection
from django.utils import timezone

from confirm_app import __version__, audit, storage
from confirm_app.audit.key import require_audit_key
from confirm_app.errors import Refused
from confirm_app.operations.backup import manifest, tables
from confirm_app.operations.backup.private import create_private
from confirm_app.operations.database import applied_migrations, referenced_files, require_current
from confirm_app.storage.disk import StoreUnavailable
from confirm_app.storage.folder import Folder


class Backup(NamedTuple):
    snapshot: Path
    manifest: manifest.Manifest
    copied: int
    problems: list[str]


def back_up(destination: Path) -> Backup:
    require_current()
    try:
        return _back_up(destination.resolve())
    except OSError as error:
        raise Refused(f"The backup in {destination} could not be written: {error.strerror or error}.") from error


def _back_up(destination: Path) -> Backup:
    destination.mkdir(mode=0o700, parents=True, exist_ok=True)
    (destination / "snapshots").mkdir(mode=0o700, exist_ok=True)  # snapshots hold the keys
    copies = Folder(destination / "files")
    now = timezone.now()
    snapshot = destination / "snapshots" / f"{now:%Y-%m-%dT%H%M%S.%fZ}.zip"
    partial = snapshot.with_suffix(".partial")
    try:
        with create_private(partial) as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                with tables.one_moment():
                    migrations, head, needed = applied_migrations(), audit.head(), referenced_files()
                    contents = _write_tables(archive, migrations)
                # A file is stored before any row names it, so this later listing has all that the tables need.
                stored = set(storage.store().hashes())
                new = sorted(sha256 for sha256 in stored if not copies.holds(sha256))
                damaged = {sha256 for sha256 in new if not _copy(sha256, copies)}
                files = sorted(sha256 for sha256 in stored | needed if copies.holds(sha256))
                about = manifest.Manifest(
                    manifest.FORMAT,
                    __version__,
                    now.isoformat(),
                    connection.vendor,
                    migrations,
                    str(head),
                    contents,
                    files,
                )
                archive.writestr("keys/audit.key", settings.AUDIT_KEY)
                archive.writestr("keys/secret.key", settings.SECRET_KEY)
                archive.writestr(manifest.NAME, msgspec.json.encode(about))
            file.flush()
            os.fsync(file.fileno())
        partial.replace(snapshot)
    finally:
        partial.unlink(missing_ok=True)
    problems = [f"The stored file {sha256} is damaged." for sha256 in sorted(damaged)]
    problems += [f"The stored file {sha256} is missing." for sha256 in sorted(needed - stored)]
    try:
        require_audit_key()
    except Refused as refusal:
        problems.append(f"This backup cannot be verified with the key that it holds. {refusal}")
    return Backup(snapshot, about, len(new) - len(damaged), problems)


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


def _copy(sha256: str, copies: Folder) -> bool:
    try:
        source = storage.open_stored(sha256)
    except StoreUnavailable:
        raise
    except Refused:  # a bucket hashes what it downloads
        return False
    digest = hashlib.sha256()
    with source, copies.incoming() as incoming:
        with incoming.open("wb") as target:
            while chunk := source.read(storage.CHUNK_BYTES):
                digest.update(chunk)
                target.write(chunk)
            target.flush()
            os.fsync(target.fileno())
        if intact := digest.hexdigest() == sha256:
            copies.keep(incoming, sha256)
    return intact
