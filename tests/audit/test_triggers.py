import pytest
from django.core import checks, mail
from django.core.management import CommandError, call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import IntegrityError, connection, transaction

from confirm_app import audit
from confirm_app.audit import triggers

pytestmark = pytest.mark.django_db
TABLE = "confirm_app_auditevent"


def warnings():
    return [message.id for message in checks.run_checks(tags=["database"], databases=["default"])]


@pytest.mark.parametrize("statement", [f"UPDATE {TABLE} SET why = 'x'", f"DELETE FROM {TABLE}", f"TRUNCATE {TABLE}"])
def test_the_database_refuses_to_change_the_trail(statement):
    if connection.vendor == "sqlite":
        statement = statement.replace("TRUNCATE", "DELETE FROM")
    with transaction.atomic():
        audit.record(None, "test", "kept")
    connection.check_constraints()
    with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
        connection.cursor().execute(statement)
    assert audit.head().sequence == 1


def test_lost_triggers_are_reported_and_return_with_migrate():
    assert warnings() == []
    with triggers.lifted():
        assert set(warnings()) == {"confirm_app.W001"}
        emit_post_migrate_signal(verbosity=0, interactive=False, db="default")
        assert warnings() == []


def test_flush_is_refused_outside_tests(monkeypatch):
    audit.record(None, "test", "kept")
    monkeypatch.delattr(mail, "outbox")
    with pytest.raises(CommandError, match="cannot be erased"):
        call_command("flush", interactive=False)
    assert audit.head().sequence == 1
