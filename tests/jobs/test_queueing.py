import json
import threading

import pytest
from django.db import transaction

from confirm_app import jobs
from confirm_app.jobs import leases, waking
from confirm_app.models import Job


def test_a_job_runs_once(handler):
    jobs.enqueue(handler, 7)
    assert (jobs.run_pending(), jobs.run_pending()) == (1, 0)
    assert handler.ran == [7]
    assert Job.objects.get().state == "done"


def test_a_job_is_rolled_back_with_the_change_that_asked_for_it(handler):
    with pytest.raises(KeyError), transaction.atomic():
        jobs.enqueue(handler, 7)
        raise KeyError
    assert not Job.objects.exists()


def test_a_waiting_job_is_not_doubled(handler):
    assert jobs.enqueue(handler, 7).pk == jobs.enqueue(handler, 7).pk != jobs.enqueue(handler, 8).pk


def test_many_jobs_are_added_in_their_order_and_none_is_doubled(handler, django_assert_max_num_queries):
    jobs.enqueue(handler, 5, batch_id=1, delay_s=3600)
    with django_assert_max_num_queries(6):
        jobs.enqueue_all(handler, range(50, 0, -1), batch_id=1)
    jobs.run_pending()
    assert handler.ran == [5, *range(50, 5, -1), 4, 3, 2, 1]


def test_a_running_job_gets_a_successor_that_waits_for_it(handler):
    jobs.enqueue(handler, 7)
    running = leases.claim(leases.claimable())
    jobs.enqueue(handler, 7)
    assert jobs.run_pending() == 0
    jobs.complete(running)
    assert jobs.run_pending() == 1


def test_older_batches_go_first(handler):
    for subject, batch in [(1, 20), (2, 10), (3, 20), (4, 10)]:
        jobs.enqueue(handler, subject, batch_id=batch)
    jobs.run_pending()
    assert handler.ran == [2, 4, 1, 3]


def test_a_delayed_job_waits(handler):
    jobs.enqueue(handler, 7, delay_s=600)
    assert jobs.run_pending() == 0
    assert jobs.run_pending(include_delayed=True) == 1


def test_asking_twice_keeps_the_earlier_time(handler):
    jobs.enqueue(handler, 7, delay_s=600)
    jobs.enqueue(handler, 7)
    jobs.enqueue(handler, 7, delay_s=900)
    assert jobs.run_pending() == 1


def test_a_handler_with_nothing_to_write_still_finishes(handler):
    handler.run = lambda job: None
    jobs.enqueue(handler, 7)
    jobs.run_pending()
    assert Job.objects.get().state == "done"


def test_cancelling_stops_waiting_and_running_jobs(handler):
    jobs.enqueue(handler, 7)
    running = leases.claim(leases.claimable())
    jobs.enqueue(handler, 7)
    jobs.cancel(handler, 7)
    with pytest.raises(jobs.LeaseLost):
        jobs.complete(running)
    assert jobs.run_pending() == 0


def test_only_modules_of_the_application_are_handlers(db):
    with pytest.raises(ValueError, match="not a job handler"):
        jobs.enqueue(json, 7)


def test_a_broker_that_hangs_does_not_hold_up_the_commit(handler, monkeypatch, django_capture_on_commit_callbacks):
    entered, answered = threading.Event(), threading.Event()

    def hang(burst):
        entered.set()
        answered.wait(60)

    monkeypatch.setattr(waking, "_send", hang)
    with django_capture_on_commit_callbacks(execute=True):
        jobs.enqueue(handler, 7)
    assert entered.wait(60)
    assert jobs.run_pending() == 1
    answered.set()
