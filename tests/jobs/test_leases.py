from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, transaction

from confirm_app import jobs
from confirm_app.jobs import leases
from confirm_app.models import Job, User
from tests.support.users import make_user


def claim():
    return leases.claim(leases.claimable(early=True))


def test_an_overtaken_attempt_writes_nothing(handler, expire_leases):
    jobs.enqueue(handler, 7)
    first = claim()
    expire_leases()
    leases.sweep()
    second = claim()
    with pytest.raises(jobs.LeaseLost), transaction.atomic():
        make_user("analyst")
        jobs.complete(first)
    assert not User.objects.exists()
    jobs.complete(second)
    assert (second.attempts, Job.objects.get().state) == (2, "done")


def test_only_its_own_queue_has_a_job_waiting_and_only_until_it_is_claimed(handler):
    jobs.enqueue(handler, 7)
    assert (leases.any_waiting("bulk"), leases.any_waiting("interactive")) == (True, False)
    claim()
    assert not leases.any_waiting("bulk")


def test_a_job_completes_only_once(handler):
    jobs.enqueue(handler, 7)
    job = claim()
    jobs.complete(job)
    with pytest.raises(jobs.LeaseLost):
        jobs.complete(job)


def test_a_renewed_lease_is_left_alone(handler, expire_leases):
    jobs.enqueue(handler, 7)
    job = claim()
    expire_leases()
    assert leases.renew([job.lease]) == {job.lease}
    leases.sweep()
    assert Job.objects.get().state == "running"


def test_renewing_tells_that_a_job_was_cancelled(handler):
    jobs.enqueue(handler, 7)
    job = claim()
    jobs.cancel(handler, 7)
    assert leases.renew([job.lease]) == set()


def test_a_failed_attempt_is_repeated_after_a_pause(handler):
    jobs.enqueue(handler, 7)
    leases.fail(claim(), "no luck")
    row = Job.objects.get()
    assert (row.state, row.cause, handler.given_up) == ("waiting", "no luck", [])
    assert row.not_before > row.created_at


def test_a_job_that_kills_every_worker_is_given_up_once(handler, expire_leases):
    jobs.enqueue(handler, 7)
    attempts = 0
    while claim():
        attempts += 1
        expire_leases()
        leases.sweep()
        leases.sweep()
    assert (attempts, Job.objects.get().state) == (3, "failed")
    assert [(subject, "worker stopped" in cause) for subject, cause in handler.given_up] == [(7, True)]


def test_a_handler_that_cannot_give_up_does_not_jam_the_queue(handler, settings, caplog):
    settings.JOB_ATTEMPTS = 1
    handler.give_up = lambda job, cause: 1 / 0
    jobs.enqueue(handler, 7)
    leases.fail(claim(), "no luck")
    assert Job.objects.get().state == "failed"
    assert "could not be recorded" in caplog.text


def test_a_released_job_loses_no_attempt(handler):
    jobs.enqueue(handler, 7)
    leases.release(claim())
    assert claim().attempts == 1


@pytest.mark.django_db(transaction=True)
def test_rivals_never_claim_the_same_job(handler):
    for subject in range(60):
        jobs.enqueue(handler, subject)

    def claim_all(_):
        try:
            return [job.subject_id for job in iter(claim, None)]
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        claimed = [subject for share in pool.map(claim_all, range(6)) for subject in share]
    assert sorted(claimed) == list(range(60))


def test_a_postponed_job_loses_no_attempt_and_its_batch_is_told_why(handler):
    jobs.enqueue(handler, 7, batch_id=1)
    assert jobs.hold_up(1) == ""
    for _ in range(5):
        leases.postpone(claim(), "The store is away.")
    assert (jobs.hold_up(1), jobs.hold_up(2)) == ("The store is away. It will be tried again.", "")
    assert jobs.run_pending() == 0
    assert claim().attempts == 1
