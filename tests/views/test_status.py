import errno

import pytest
from django.db import OperationalError
from django.utils import timezone

from confirm_app.jobs import heartbeats
from confirm_app.models import Heartbeat, Job
from confirm_app.operations import health
from tests.support.browser import assert_accessible
from tests.support.processes import wait_until
from tests.support.users import make_user


@pytest.fixture
def admin(db, client):
    client.force_login(make_user("admin"))
    return client


def states(client):
    return {part.name: part.state for part in client.get("/status/").context["parts"]}


def test_healthz_needs_no_login_and_tells_no_more(db, client):
    assert client.get("/healthz").json() == {"status": "ok"}
    assert client.get("/status/").url.startswith("/accounts/login/")


def test_jobs_that_wait_for_a_worker_are_shown(admin):
    Job.objects.create(handler="confirm_app.example", subject_id=1, queue="bulk")
    assert {"Database": "ok", "Workers": "down", "Queue": "warning"}.items() <= states(admin).items()
    assert "0 running, 1 waiting" in admin.get("/status/").text
    heartbeats.beat("worker", 4)
    assert {"Workers": "ok", "Queue": "ok"}.items() <= states(admin).items()


def test_a_worker_of_another_version_needs_attention(admin):
    heartbeats.beat("worker", 4)
    Heartbeat.objects.update(version="0.1")
    assert states(admin)["Workers"] == "warning"


def test_a_full_disk_and_an_unusable_store_are_down(admin, settings, tmp_path):
    (tmp_path / "a file").touch()
    settings.DISK_RESERVE_BYTES, settings.FILES_DIR = 2**62, tmp_path / "a file"
    assert {"Disk": "down", "File store": "down"}.items() <= states(admin).items()


def test_the_cause_of_a_failed_job_stays_text(admin):
    Job.objects.create(
        handler="confirm_app.example", subject_id=1, state="failed", cause="<b>", finished_at=timezone.now()
    )
    assert "<td>&lt;b&gt;</td>" in admin.get("/status/").text


@pytest.mark.parametrize(
    ("error", "code", "advice"),
    [
        (OSError(errno.ENOSPC, "No space left"), 507, "free some space"),
        (OperationalError("gone"), 503, "Try again in a minute"),
        (KeyError("gone"), 500, "Something went wrong"),
    ],
)
def test_an_outage_is_told_from_a_fault(admin, monkeypatch, error, code, advice):
    def fail():
        raise error

    monkeypatch.setattr(health, "parts", fail)
    admin.raise_request_exception = False
    response = admin.get("/status/")
    assert (response.status_code, advice in response.text, "gone" in response.text) == (code, True, False)


def test_a_running_site_shows_its_parts_working(site, page):
    site.log_in(page, "admin")
    wait_until(lambda: "No worker" not in page.goto(f"{site.url}/status/").text(), "the worker")
    for part in ("Database", "Broker", "Workers", "Scheduler", "Queue", "File store"):
        assert page.get_by_role("row", name=f"{part} Working").count() == 1
    assert_accessible(page)
