"""Database triggers that refuse to change or remove the rows of every model that says `append_only = True`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.apps import AppConfig, apps
from django.core import checks
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models.signals import post_migrate

_REFUSAL = "These records cannot be changed or removed."
_POSTGRESQL_FUNCTION = f"""
    CREATE OR REPLACE FUNCTION confirm_app_refuse() RETURNS trigger LANGUAGE plpgsql AS
    $$ BEGIN RAISE EXCEPTION '{_REFUSAL}' USING ERRCODE = 'integrity_constraint_violation'; END $$
"""


def register(app: AppConfig) -> None:
    """SQLite loses a table's triggers whenever a migration rebuilds it, so they are installed after each run."""
    post_migrate.connect(_after_migrate, sender=app)
    checks.register(check_triggers, checks.Tags.database)


def missing(using: str = DEFAULT_DB_ALIAS) -> list[str]:
    connection = connections[using]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        present = {name for (name,) in cursor.fetchall()}
    return [name for name in _wanted(using) if name not in present]


def install(using: str = DEFAULT_DB_ALIAS) -> None:
    connection, wanted = connections[using], _wanted(using)
    with connection.cursor() as cursor:
        for name in missing(using):
            table, statement = wanted[name]
            trigger = f'TRIGGER "{name}" BEFORE {statement} ON "{table}"'
            if connection.vendor == "postgresql":
                cursor.execute(_POSTGRESQL_FUNCTION)
                cursor.execute(f"CREATE OR REPLACE {trigger} FOR EACH STATEMENT EXECUTE FUNCTION confirm_app_refuse()")
            else:
                cursor.execute(f"CREATE {trigger} BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END")


@contextmanager
def lifted(using: str = DEFAULT_DB_ALIAS) -> Iterator[None]:
    """Without the triggers, as the database's owner could work."""
    connection = connections[using]
    with connection.cursor() as cursor:
        for name, (table, _) in _wanted(using).items():
            place = f' ON "{table}"' if connection.vendor == "postgresql" else ""
            cursor.execute(f'DROP TRIGGER IF EXISTS "{name}"{place}')
    try:
        yield
    finally:
        install(using)


def check_triggers(databases: Sequence[str] | None = None, **kwargs: Any) -> list[checks.CheckMessage]:
    # An error would stop `migrate`, which is the cure.
    return [
        checks.Warning(f"The trigger {name} is missing.", hint="Run “msconfirm migrate”.", id="confirm_app.W001")
        for using in databases or ()
        for name in missing(using)
    ]


def _after_migrate(using: str, **kwargs: Any) -> None:
    install(using)


def _wanted(using: str) -> dict[str, tuple[str, str]]:
    """Each trigger's name, with its table and the statement that it refuses."""
    connection = connections[using]
    statements = ["UPDATE", "DELETE", *(["TRUNCATE"] if connection.vendor == "postgresql" else [])]
    guarded = {model._meta.db_table for model in apps.get_models() if getattr(model, "append_only", False)}
    return {
        f"{table}_no_{statement.lower()}": (table, statement)
        for table in sorted(guarded.intersection(connection.introspection.table_names()))
        for statement in statements
    }
