import os
import sqlite3
import zipfile
from contextlib import closing

import pytest

from tests.stored.make import HERE, KEYS
from tests.support.processes import listening, wait_until
from tests.support.site import Session

pytestmark = pytest.mark.slow


def count(database, table):
    with closing(sqlite3.connect(database)) as connection:
        return connection.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def test_the_embedded_database_is_copied_before_an_upgrade_and_only_then(new_site):
    site = new_site()
    site.create_user("analyst")
    site.manage("migrate")
    site.manage("migrate", "sessions", "zero")  # as an earlier version would have left it
    assert not (site.data / "before-upgrade").exists()

    site.start("--no-worker")
    (copy,) = (site.data / "before-upgrade").iterdir()
    assert str(copy) in site.server.output
    assert count(copy, "confirm_app_user") == 1
    assert count(copy, "django_migrations") == count(site.data / "msconfirm.sqlite3", "django_migrations") - 1


def test_the_database_of_a_later_version_is_refused(new_site):
    site = new_site()
    site.manage("migrate")
    with closing(sqlite3.connect(site.data / "msconfirm.sqlite3")) as connection, connection:
        connection.execute("INSERT INTO django_migrations VALUES (NULL, 'confirm_app', '9999_later', '2099-01-01')")
    for command in (["serve", "--port", site.port], ["verify_audit"], ["create_user", "new", "--role", "lims"]):
        done = site.manage(*command, check=False)
        assert (done.returncode, "A later version" in done.stderr) == (2, True), command
    if os.name == "nt":
        return
    server = site.spawn_gunicorn()
    wait_until(lambda: server.process.poll(), "gunicorn to give up")
    assert "A later version" in server.output

    # A database that cannot be opened at the start is looked at once it can.
    database = site.data / "msconfirm.sqlite3"
    aside = database.rename(site.data / "aside")
    database.mkdir()
    server, session = site.spawn_gunicorn(), Session(site.url)
    server.wait_until(lambda: listening(site.port), "gunicorn listening")
    assert session.get("/healthz").json() == {"status": "unavailable"}
    database.rmdir()
    aside.rename(database)
    reply = session.get("/accounts/login/")
    assert (reply.status_code, "A later version" in reply.text) == (503, True)


def test_a_database_that_cannot_be_opened_is_named_without_a_traceback(new_site):
    site = new_site()
    (site.data / "msconfirm.sqlite3").mkdir(parents=True)
    for command in (["migrate"], ["verify_audit"], ["create_user", "new", "--role", "lims"]):
        done = site.manage(*command, check=False)
        assert (done.returncode, done.stderr) == (2, "The database cannot be used: unable to open database file\n")


def test_only_a_new_site_requires_approved_methods(new_site):
    required = "from confirm_app.models import SitePolicy; result = SitePolicy.current().approved_methods_only"
    site = new_site()
    site.create_user("analyst")
    assert site.python(required) is True

    upgraded = new_site(**KEYS)
    with zipfile.ZipFile(HERE / "format-2" / "site.zip") as stored:
        stored.extract("msconfirm.sqlite3", upgraded.data)
    upgraded.manage("migrate")
    assert upgraded.python(required) is False
