from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from confirm_app import audit, jobs
from confirm_app.actions import verifications
from confirm_app.models import AuditEvent, Job, Result, Verification
from confirm_app.operations import health
from tests.support.batches import simulated_batch
from tests.support.browser import assert_accessible
from tests.support.users import make_user

START = "/audit/verifications/"


@pytest.fixture
def auditor(db, client):
    client.force_login(user := make_user("auditor"))
    return user


def text(client, path):
    return " ".join(client.get(path).content.decode().split())


def trail_part():
    return next(part for part in health.parts() if part.name == "Audit trail")


def test_an_auditor_starts_one_and_reads_its_outcome(analyst, auditor, client):
    simulated_batch(analyst, samples=1, analytes=1)
    path = client.post(START)["Location"]
    assert client.post(START)["Location"] == path  # a double click
    assert "Refresh" in client.get(path) and "Running" in text(client, path)
    jobs.run_pending()
    assert "No event, record or stored file has been changed" in text(client, path) and "Refresh" not in client.get(
        path
    )
    event = AuditEvent.objects.last()
    assert (event.action, event.actor, trail_part().state) == ("audit.verified", auditor, "ok")


def test_a_failure_is_named_and_shown_on_the_status_page(analyst, auditor, client, monkeypatch):
    monkeypatch.setattr(verifications, "SECONDS_A_JOB", -1)
    batches = [simulated_batch(analyst, samples=1, analytes=2)[0] for _ in range(2)]
    result = batches[1].results.filter(position=0).last()
    Result.objects.filter(pk=result.pk).update(position=1, verdict="indicated")
    path = client.post(START)["Location"]
    assert jobs.run_pending() == 2  # a job for each batch
    page = text(client, path)
    assert f"The record of result {result.pk} ({result}, batch {result.batch_id}) was changed" in page
    assert "differs from its latest revision" in page
    assert "Not intact. Faults found: 2." in text(client, "/status/") and trail_part().state == "failed"
    assert auditor.notifications.get().path == path


def test_a_head_from_a_report_is_checked(auditor, client):
    refused = client.post(START, {"known_head": "12:abc"})
    assert b"64 hexadecimal digits" in refused.content and b'value="12:abc"' in refused.content
    path = client.post(START, {"known_head": f"9:{'0' * 64}"})["Location"]
    jobs.run_pending()
    assert "the end of the trail was cut off" in text(client, path)


def test_one_that_cannot_be_completed_is_no_success(auditor, client):
    path = client.post(START)["Location"]
    verifications.give_up(Job.objects.get(), "The file store cannot be reached.")
    assert "could not be completed. The file store" in text(client, path) and trail_part().state == "failed"


def test_it_runs_once_a_night_whichever_way_the_clock_goes(db, monkeypatch, settings):
    settings.TIME_ZONE = "Europe/Paris"
    noon = datetime(2030, 1, 10, 12, tzinfo=ZoneInfo("Europe/Paris"))
    started_at = Verification._meta.get_field("started_at")

    def runs_at(hours):
        monkeypatch.setattr(timezone, "now", lambda: noon + timedelta(hours=hours))
        monkeypatch.setitem(vars(started_at), "_get_default", timezone.now)
        audit.record(None, "test", "Some work")
        verifications.start_if_due()
        verifications.start_if_due()
        return jobs.run_pending()

    assert [runs_at(hours) for hours in (0, 13.9, 14.1, 20, 38.1, -100, -99)] == [0, 0, 1, 0, 1, 1, 0]


def test_in_a_browser_the_page_follows_a_real_worker(site, page):
    site.log_in(page, "auditor")
    page.goto(f"{site.url}/audit/")
    page.get_by_role("link", name="Verify", exact=True).click()
    assert_accessible(page)
    page.get_by_role("button", name="Verify now").dblclick()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Intact")
    assert_accessible(page)
