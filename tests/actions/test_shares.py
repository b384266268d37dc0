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


def test_the_last_share_stores_the_batch_in_its_order(shared_out):
    batch, truth = shared_out
    first, *others = [leases.claim(leases.claimable()) for _ in range(3)]
    for job in (*others, first):
        execute(job)
    assert jobs.run_pending() == 0
    assert verdicts(batch) == truth
    places = list(batch.results.order_by("pk").values_list("injection__order", "position"))
    assert places == sorted(places)


def test_of_shares_that_finish_together_the_later_stores_the_batch(shared_out, monkeypatch):
    batch, truth = shared_out
    first, second, last = [leases.claim(leases.claimable()) for _ in range(3)]
    execute(first)
    encode, pending = judge_share.msgspec.msgpack.encode, [second]

    def overtaken(value):
        while pending:
            execute(pending.pop())
        return encode(value)

    monkeypatch.setattr(judge_share.msgspec.msgpack, "encode", overtaken)
    execute(last)
    assert not Job.objects.exclude(state="done").exists()
    assert verdicts(batch) == truth


@pytest.mark.parametrize("moment", ["drafts_of", "conclude"])
def test_the_last_share_stores_nothing_of_a_batch_that_changes_meanwhile(analyst, shared_out, monkeypatch, moment):
    batch, _ = shared_out
    for _ in range(2):
        execute(leases.claim(leases.claimable()))
    module = judge_share if moment == "drafts_of" else judge_share.judge
    original, reference = getattr(module, moment), batch.injections.get(role="reference")

    def after_a_change(*arguments):
        monkeypatch.setattr(module, moment, original)
        update_injections(actor=analyst, batch=batch, changes={reference.pk: {"role": "sample"}}, why="Mislabelled.")
        return original(*arguments)

    monkeypatch.setattr(module, moment, after_a_change)
    assert set(verdicts(batch).values()) == {"inconclusive"}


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
