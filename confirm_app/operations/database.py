"""Whether the database fits this version of the software."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from filelock import FileLock

from confirm_app import __version__
from confirm_app.errors import Refused
from confirm_app.models.locks import exclusively
from confirm_app.storage.disk import require_space

_PREPARING = 0x6D73_7072  # any number that no other advisory lock of ours has


@contextmanager
def preparing() -> Iterator[None]:
    """One process at a time sets the database up, and those that would use it wait. A process may enter twice."""
    file = FileLock(settings.DATA_DIR / "database.lock", is_singleton=True)
    with exclusively(_PREPARING, file):  # on SQLite before the first connection, which creates the file
        yield


def applied_migrations() -> list[tuple[str, str]]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown_migrations(migrations: Iterable[tuple[str, str]]) -> set[tuple[str, str]]:
    return set(migrations) - set(MigrationLoader(None).disk_migrations)


def needs_migrating() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def refuse_later_database() -> None:
    if unknown_migrations(key for key in applied_migrations() if key[0] == "confirm_app"):
        raise Refused(f"A later version than {__version__} has upgraded this database. Install that version again.")


def require_current() -> None:
    with preparing():
        refuse_later_database()
        if needs_migrating():
            raise Refused("The database is not prepared for this version. Run “msconfirm migrate” first.")


def copy_embedded_database() -> Path:
    """Stored files never change, so this copy is all that going back to the earlier version needs."""
    folder = settings.DATA_DIR / "before-upgrade"
    folder.mkdir(exist_ok=True)
    require_space(folder, Path(connection.settings_dict["NAME"]).stat().st_size)
    number = len(list(folder.glob("*.sqlite3"))) + 1  # the clock cannot tell which is the latest
    copy = folder / f"{number:03d}_{timezone.now():%Y-%m-%dT%H%M%SZ}.sqlite3"
    partial = copy.with_suffix(".partial")
    connection.ensure_connection()
    with closing(sqlite3.connect(partial)) as target:
        connection.connection.backup(target)
    return partial.replace(copy)


def referenced_files() -> set[str]:
    """The stored files that records name. A column that does so ends in `sha256`, but for a vendor's file's parts."""
    originals = apps.get_model("confirm_app", "VendorFile").objects.values_list("parts", flat=True)
    return {sha256 for parts in originals.iterator() for sha256 in parts.values()} | {
        sha256
        for model in apps.get_app_config("confirm_app").get_models()
        for field in model._meta.concrete_fields
        if field.name.endswith("sha256")
        for sha256 in model._base_manager.order_by().values_list(field.name, flat=True).distinct()
        if sha256
    }
