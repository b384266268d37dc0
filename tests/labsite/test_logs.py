import logging

import pytest

from confirm_app.actions.accounts import first_admin_link, password_link
from confirm_app.log_context import log_context
from labsite.logs import LineFormatter
from tests.support.users import make_user


def line(message):
    return LineFormatter().format(logging.makeLogRecord({"msg": message, "levelname": "INFO", "name": "test"}))


def test_a_line_carries_the_identifiers_in_force():
    with log_context(request="abc12345"), log_context(batch=7, job=None):
        assert line("hello").endswith(" INFO test request=abc12345 batch=7 hello")
    assert line("hello").endswith(" INFO test hello")


@pytest.mark.parametrize(
    "message",
    [
        "cannot reach redis://:s3cret@redis:6379/0",
        "postgresql://msconfirm:s3cret@database/msconfirm",
        "Authorization: Bearer s3cret",
        "user=a password=s3cret host=b",
    ],
)
def test_secrets_are_hidden(message):
    assert "s3cret" not in line(message)


def test_one_time_links_are_hidden_wherever_they_are_logged(db, client, caplog):
    caplog.set_level(logging.DEBUG, "labsite")
    for link in (first_admin_link(), password_link(make_user("analyst"))):
        key = link.rstrip("/").rpartition("/")[2]
        client.get(link)
        assert "GET /accounts/" in caplog.text
        assert key not in caplog.text + line(f"Internal Server Error: {link}")


def test_a_line_break_cannot_pass_for_an_entry():
    assert line("a.mzML\n2030-01-01 ERROR").splitlines()[1].startswith("    ")


def test_each_response_names_its_request(db, client):
    first, second = (client.get("/healthz")["X-Request-ID"] for _ in range(2))
    assert first != second
    assert client.get("/healthz", headers={"X-Request-ID": "from-the-proxy"})["X-Request-ID"] == "from-the-proxy"
    assert " " not in client.get("/healthz", headers={"X-Request-ID": "not an identifier"})["X-Request-ID"]
