import io
from urllib.parse import urlsplit

import pytest
from django.core.management import CommandError, call_command

from confirm_app.actions.tokens import authenticate_token
from confirm_app.models import AuditEvent, User
from tests.support.users import PASSWORD

pytestmark = pytest.mark.django_db


def create(*arguments):
    call_command("create_user", *arguments, stdout=(output := io.StringIO()))
    return output.getvalue().splitlines()


@pytest.mark.parametrize("piped", [PASSWORD, PASSWORD + "\n", f"\ufeff{PASSWORD}\r\n"])
def test_the_password_is_read_as_shells_send_it(monkeypatch, piped):
    monkeypatch.setattr("sys.stdin", io.StringIO(piped))
    create("analyst", "--role", "analyst", "--password-stdin")
    assert User.objects.get(role="analyst").check_password(PASSWORD)


def test_the_last_line_is_the_token():
    token = authenticate_token(create("lims", "--role", "lims", "--token")[-1])
    assert (token.user.username, token.scopes) == ("lims", ["read", "submit"])
    assert list(AuditEvent.objects.values_list("action", flat=True)) == ["user.created", "token.issued"]


def test_without_a_password_a_link_is_printed(client):
    link = create("auditor", "--role", "auditor")[-1].split()[-1]
    assert client.get(urlsplit(link).path).status_code == 200


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["TAKEN"], "is taken"),
        (["two words"], "valid username"),
        (["new", "--password-stdin"], "too short"),
        (["new", "--email", "nowhere"], "valid email"),
        (["new", "--token", "--token-days", "0"], "from 1 to 730 days"),
    ],
)
def test_unusable_input_gives_status_2_and_creates_nothing(monkeypatch, arguments, cause):
    create("taken", "--role", "analyst")
    monkeypatch.setattr("sys.stdin", io.StringIO(""))
    with pytest.raises(CommandError, match=cause) as caught:
        create(*arguments, "--role", "analyst")
    assert (caught.value.returncode, User.objects.count(), AuditEvent.objects.count()) == (2, 1, 1)
