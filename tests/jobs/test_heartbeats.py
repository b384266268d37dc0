from datetime import timedelta

from django.utils import timezone
from django.utils.module_loading import import_string

from confirm_app import jobs
from confirm_app.jobs import heartbeats
from confirm_app.jobs.scheduler import PERIODIC
from confirm_app.models import Heartbeat


def test_a_worker_is_alive_until_it_falls_silent(db):
    assert not jobs.workers_alive()
    heartbeats.beat("worker", 2)
    assert jobs.workers_alive()
    Heartbeat.objects.update(seen_at=timezone.now() - timedelta(seconds=31))
    assert not jobs.workers_alive()


def test_the_scheduler_is_no_worker(db):
    heartbeats.beat("scheduler")
    assert not jobs.workers_alive()


def test_a_worker_that_signs_off_is_missed_at_once(db):
    heartbeats.beat("worker", 2)
    heartbeats.sign_off("worker")
    assert not jobs.workers_alive()


def test_every_periodic_duty_exists():
    assert all(callable(import_string(name)) for name, _ in PERIODIC)
