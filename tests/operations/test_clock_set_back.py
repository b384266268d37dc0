"""The clock goes back an hour. To the software, that is the same as every stored time moving an hour ahead."""

import io
import os
import time
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.sessions.models import Session
from django.db.models import DateTimeField, F
from django.http import HttpRequest
from django.utils import timezone

from confirm_app import audit, jobs, storage
from confirm_app.actions import logins, tokens, webhook_delivery
from confirm_app.errors import Forbidden
from confirm_app.jobs import heartbeats, leases
from confirm_app.models import ApiToken, Heartbeat, Job
from confirm_app.operations import clock, health
from tests.support.batches import approved, simulated_batch
from tests.support.reports import reopen, report_text
from tests.support.users import make_user

pytestmark = pytest.mark.django_db
HOUR = timedelta(hours=1)


def move(by, *models):
    for model in models:
        times = [field.name for field in model._meta.concrete_fields if isinstance(field, DateTimeField)]
        model.objects.update(**{name: F(name) + by for name in times})


def set_back():
    move(HOUR, Job, Heartbeat, Session, AccessAttempt, ApiToken)
    leases.sweep()
    clock.restart_time_limits()


def wait(seconds):
    move(-timedelta(seconds=seconds), Job, Heartbeat, Session, AccessAttempt)
    leases.sweep()


def claim():
    return leases.claim(leases.claimable())


def test_a_killed_job_waits_for_one_lease_and_a_living_one_keeps_its_own():
    for subject in (1, 2):
        jobs.enqueue(webhook_delivery, subject)
    killed, living = claim(), claim()
    set_back()
    wait(20)
    assert (leases.renew([living.lease]), claim()) == ({living.lease}, None)
    wait(11)
    assert (claim().pk, claim()) == (killed.pk, None)


@pytest.mark.parametrize("put_off", [leases.fail, leases.postpone])
def test_a_job_that_is_to_be_tried_again_waits_only_seconds(put_off):
    jobs.enqueue(webhook_delivery, 1)
    put_off(claim(), "No luck.")
    set_back()
    wait(16)
    assert claim()


def test_a_delayed_job_keeps_its_delay_and_another_has_none():
    delayed, plain = jobs.enqueue(webhook_delivery, 1, delay_s=600), jobs.enqueue(webhook_delivery, 2)
    set_back()
    wait(590)
    assert (claim().pk, claim()) == (plain.pk, None)
    wait(11)
    assert claim().pk == delayed.pk


def test_a_killed_worker_is_missed_and_a_living_one_is_not():
    heartbeats.beat("worker", 2)
    set_back()
    assert {part.name: part.state for part in health.parts()}["Workers"] == "down"
    wait(3600)
    assert not jobs.workers_alive()
    heartbeats.beat("worker", 2)
    assert jobs.workers_alive()


def test_health_says_that_the_clock_went_back(monkeypatch):
    audit.record(None, "login.failed", "Failed login")
    assert "Clock" not in [part.name for part in health.parts()]
    monkeypatch.setattr(timezone, "now", lambda now=timezone.now: now() - HOUR)
    assert {part.name: part.state for part in health.parts()}["Clock"] == "warning"


def test_a_lockout_lasts_its_quarter_of_an_hour():
    user = make_user("analyst")
    for _ in range(5):
        with pytest.raises(Forbidden):
            logins.check_password(username=user.username, password="wrong", request=HttpRequest())
    set_back()
    wait(14 * 60)
    assert logins.is_locked(user.username)
    wait(61)
    assert not logins.is_locked(user.username)


def test_a_session_ends_when_idle_and_only_then(client, monkeypatch):
    client.force_login(make_user("analyst"))
    client.get("/")
    set_back()
    monkeypatch.setattr(time, "time", lambda now=time.time: now() - 3600)
    wait(20 * 60)
    assert client.get("/").status_code == 200
    wait(20 * 60)
    assert client.get("/", headers={"X-Background": "1"}).status_code == 200
    set_back()
    wait(31 * 60)
    assert client.get("/").status_code == 302


def test_the_last_use_of_a_token_is_still_noted():
    _, secret = tokens.create_token(actor=None, user=make_user("lims"), name="LIMS")
    tokens.authenticate_token(secret)
    set_back()
    assert tokens.authenticate_token(secret).last_used_at <= timezone.now()


def test_the_cache_of_a_bucket_keeps_to_its_size(settings, s3, tmp_path):
    for name, value in (s3.new_bucket() | {"DATA_DIR": tmp_path, "S3_CACHE_BYTES": 4}).items():
        setattr(settings, name, value)
    earlier = storage.local_path(storage.put(io.BytesIO(b"abc")).sha256)
    os.utime(earlier, (time.time() + 3600,) * 2)
    storage.put(io.BytesIO(b"xyz"))
    assert not earlier.exists()


def test_an_amended_report_keeps_its_reason(analyst, supervisor, monkeypatch):
    batch, _ = simulated_batch(analyst, samples=1, analytes=1)
    approved(analyst, supervisor, batch)
    reopen(supervisor, batch, reason="The vial was mislabelled.")
    monkeypatch.setattr(timezone, "now", lambda now=timezone.now: now() - HOUR)
    approved(analyst, supervisor, batch)
    changes = report_text(analyst, batch).partition("Changes from version 1")[2]
    assert "The vial was mislabelled." in changes[:300]
