"""Loading a backup into an empty site, on either database."""

import os
import zipfile
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from confirm_app import storage
from confirm_app.audit import triggers
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent, User
from confirm_app.operations.backup import manifest, snapshots, tables
from confirm_app.operations.database import applied_migrations, preparing, unknown_migrations
from confirm_app.operations.keys import keep_key
from confirm_app.storage.folder import Folder


def find_snapshot(source: Path) -> Path:
    """`source` is one snapshot, or a backup folder, of which the latest is taken."""
    found = [source] if source.is_file() else snapshots.in_order(source)
    if not found:
        raise Refused(f"{source} holds no backup: it has no snapshots/*.zip.")
    return found[-1].resolve()


@preparing()
def restore(snapshot: Path, *, skip_damaged: bool = False) -> manifest.Manifest:
    """The tables are loaded last and in one transaction, so a restore that fails can be run again."""
    try:
        with zipfile.ZipFile(snapshot) as archive:
            about = snapshots.read_manifest(archive)
            audit_key, secret_key = archive.read("keys/audit.key"), archive.read("keys/secret.key")
            if damaged := archive.testzip():
                raise zipfile.BadZipFile(damaged)
            _require_fit(about, audit_key, snapshot)
            about.files = _restore_files(Folder(snapshot.parents[1] / "files"), about.files, skip_damaged)
            keep_key("MSCONFIRM_AUDIT_KEY", "audit.key", audit_key)
            keep_key("MSCONFIRM_SECRET_KEY", "secret.key", secret_key)
            if "keys/signing.key" in archive.namelist():  # version 1.1 had none
                keep_key("MSCONFIRM_SIGNING_KEY", "signing.key", archive.read("keys/signing.key"))
            settings.AUDIT_KEY = audit_key
            _restore_tables(archive, about)
    except snapshots.DAMAGE as error:
        raise Refused(f"{snapshot} is damaged, or is not a snapshot of MS Confirm ({error}).") from error
    call_command("migrate", verbosity=0, interactive=False, skip_backup=True)
    return about


def _require_fit(about: manifest.Manifest, audit_key: bytes, snapshot: Path) -> None:
    if about.format > manifest.FORMAT or unknown_migrations(about.migrations):
        raise Refused(
            f"The backup was made by MS Confirm {about.software_version}. Restore it with that or a later one."
        )
    present = connection.introspection.table_names()
    if any(model._meta.db_table in present and model.objects.exists() for model in (User, AuditEvent)):
        raise Refused(
            "This site already has records, and a restore never overwrites any. "
            "Point MSCONFIRM_DATA at a new folder, or DATABASE_URL at a new database."
        )
    if set(applied_migrations()) - set(about.migrations):
        raise Refused(
            "The backup is of an earlier version. "
            "Restore it into a new database, without running “msconfirm migrate” first."
        )
    if os.environ.get("MSCONFIRM_AUDIT_KEY", "").strip() and audit_key != settings.AUDIT_KEY:
        raise Refused(
            f"MSCONFIRM_AUDIT_KEY is not the backup's key. Unset it, or set it to keys/audit.key of {snapshot}."
        )


def _restore_files(copies: Folder, files: list[str], skip_damaged: bool) -> list[str]:
    """Returns those that were restored."""
    bad = {sha256 for sha256 in files if copies.fault(sha256)}
    if bad and not skip_damaged:
        faults = (
            f"The backup's {path} is damaged." if path.exists() else f"The backup lacks {path}."
            for path in map(copies.path, sorted(bad))
        )
        raise Refused("\n".join([*faults, "If you have no undamaged copy, restore all the rest with --skip-damaged."]))
    return [storage.put(copies.path(sha256)).sha256 for sha256 in files if sha256 not in bad]


def _restore_tables(archive: zipfile.ZipFile, about: manifest.Manifest) -> None:
    while pending := sorted(set(about.migrations) - set(applied_migrations())):
        # One target at a time: naming a migration that is already applied would undo its successors.
        MigrationExecutor(connection).migrate(pending[-1:])
    models = [model for model in tables.models_after(about.migrations) if model._meta.db_table in about.tables]
    with triggers.lifted(), transaction.atomic(), connection.cursor() as cursor:
        for model in models:  # migrate fills Django's own tables of content types and permissions
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        for model in models:
            name = model._meta.db_table
            try:
                with archive.open(manifest.table_entry(name)) as lines:
                    tables.load(model, about.tables[name].columns, lines)
            except (DataError, IntegrityError) as error:
                raise Refused(f"The table {name} does not fit this database: {error}") from error
            if model._base_manager.count() != about.tables[name].rows:
                raise Refused(f"The table {name} does not have the {about.tables[name].rows} rows that were saved.")
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
