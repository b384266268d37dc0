"""One event under another key would leave the trail broken for good."""

import pytest
from django.core.management import CommandError, call_command

from confirm_app import audit
from confirm_app.audit import triggers
from confirm_app.models import AuditEvent, User
from tests.support.users import PASSWORD, make_user

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def another_key(settings):
    make_user("analyst")
    audit.record(None, "test", "Under the site's key")
    settings.AUDIT_KEY = b"another key"


def test_a_web_server_with_another_key_logs_nobody_in(another_key, client):
    page = client.post("/accounts/login/", {"username": "analyst", "password": PASSWORD})
    assert "MSCONFIRM_AUDIT_KEY" in page.content.decode()
    assert "_auth_user_id" not in client.session
    assert AuditEvent.objects.count() == 1


def test_a_command_with_another_key_changes_nothing(another_key):
    with pytest.raises(CommandError, match="MSCONFIRM_AUDIT_KEY"):
        call_command("create_user", "new", "--role", "analyst")
    assert (User.objects.count(), AuditEvent.objects.count()) == (1, 1)


def test_a_scheduler_with_another_key_does_not_start(another_key, monkeypatch):
    monkeypatch.setattr("confirm_app.management.commands.scheduler.StopRequest", lambda: pytest.fail("It started."))
    with pytest.raises(SystemExit, match="2"):
        call_command("scheduler")


def test_one_altered_event_does_not_stop_the_site():
    audit.record(None, "test", "First")
    audit.record(None, "test", "Second")
    with triggers.lifted():
        AuditEvent.objects.filter(sequence=2).update(summary="Altered")
    assert audit.record(None, "test", "Third").sequence == 3
