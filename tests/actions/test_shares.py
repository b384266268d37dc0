import pytest

from confirm_app import jobs
from confirm_app.actions.injections import update_injections
from confirm_app.actions.processing import judge_share, scheduling
from confirm_app.jobs import heartbeats, leases
from confirm_app.jobs.running import execute
from confirm_app.models import Job, Share
from tests.support.batches import processed, simulated_batch

SHARE_JOBS = {"handler": judge_share.__name__}


@pytest.fixture
def shared_out(analyst, monkeypatch):
    """A batch whose files are read and whose three shares wait, and its truth."""
    monkeypatch.setattr(scheduling, "RESULTS_WORTH_A_SHARE", 1)
    heartbeats.beat("worker", slots=3)
    batch, truth = simulated_batch(analyst, samples=6, analytes=3, process=False)
    while job := leases.claim(leases.claimable().exclude(**SHARE_JOBS)):
        execute(job)
    assert Job.objects.filter(**SHARE_JOBS, state="waiting").count() == 3
    return batch, {(row.file, row.analyte): row.verdict for row in truth}


def verdicts(batch):
    rows = processed(batch).results.exclude(verdict="").values_list("injection__file_name", "analyte", "verdict")
    assert not Share.objects.exists()
    assert batch.changes.count() == 1
    return {(file, analyte): verdict for file, analyte, verdict in rows}


def test_shares_together_give_every_true_verdict(shared_out):
    batch, truth = shared_out
    assert verdicts(batch) == truth


def test_a_share_that_is_given_up_is_judged_with_the_whole(shared_out):
    batch, truth = shared_out
    job = leases.claim(leases.claimable())
    jobs.complete(job)
    judge_share.give_up(job, "It crashed.")
    assert verdicts(batch) == truth


def test_a_share_judged_before_the_batch_changed_is_not_used(analyst, shared_out):
    batch, _ = shared_out
    execute(leases.claim(leases.claimable()))
    reference = batch.injections.get(role="reference")
    update_injections(actor=analyst, batch=batch, changes={reference.pk: {"role": "sample"}}, why="Mislabelled.")
    assert set(verdicts(batch).values()) == {"inconclusive"}
