"""Edits by somebody who knows about the seals, but lacks the audit key."""

import uuid

import pytest
from django.apps import apps

from confirm_app import audit, jobs, storage
from confirm_app.actions import accounts, review
from confirm_app.actions.batches import describe_batch, reprocess_batch
from confirm_app.actions.methods import create_method
from confirm_app.audit.sealed_records import seal_faults
from confirm_app.audit.upgrade import seal_existing_records
from confirm_app.audit.verification import all_faults
from confirm_app.errors import Conflict
from confirm_app.jobs import leases
from confirm_app.models import Batch, Comment, Injection, Job, MarkerSet, Seal, StoredDetection, User
from tests.support.batches import corrected, processed, result_of, simulated_batch
from tests.support.users import make_user

pytestmark = pytest.mark.edits_the_database

ANALYTE = "Simulated 001"


@pytest.fixture
def batch(analyst):
    return simulated_batch(analyst, samples=1, analytes=2)[0]


def test_an_edit_is_still_found_after_the_software_has_saved_the_row(analyst, batch):
    Batch.objects.update(material_lot="Another lot")
    describe_batch(actor=analyst, batch=batch, name="Renamed")
    assert list(seal_faults()) == [f"The record of batch {batch.pk} (Renamed) was changed outside the software."]


def test_a_row_cannot_be_removed_with_its_seal(analyst, batch):
    comment = review.comment_on_result(actor=analyst, result=batch.results.first(), text="The vial was open.")
    Comment.objects.all().delete()
    assert list(seal_faults()) == [f"The record of comment {comment.pk} was removed outside the software."]
    Seal.objects.filter(table="confirm_app.Comment").delete()
    assert list(seal_faults()) == [f"A seal that belongs to event {audit.head().sequence} was removed or added."]


def test_a_row_cannot_be_added(analyst, batch):
    [comment] = Comment.objects.bulk_create([Comment(result=batch.results.first(), text="Fine.", author=analyst)])
    assert list(seal_faults()) == [f"The record of comment {comment.pk} was added outside the software."]


@pytest.mark.parametrize("trick", ["remove", "repeat"])
def test_a_row_cannot_be_put_back_as_it_was(supervisor, trick):
    """Without its last seal, or with that seal twice, the rest add up to the row as it was before."""
    admin = make_user("admin")
    audit.record(None, "test", "Both accounts exist")
    accounts.change_user(actor=admin, user=supervisor, role="analyst", full_name="", email="", why="Moved.")
    last = Seal.objects.get(table="confirm_app.User", event=audit.head().sequence)
    User.objects.filter(pk=supervisor.pk).update(role="supervisor")
    if trick == "remove":
        last.delete()
    else:
        Seal.objects.create(id=uuid.uuid4(), table=last.table, data=last.data, digest=last.digest)
    assert "seal" in next(seal_faults())


def test_the_upgrade_cannot_be_used_to_seal_an_edit(batch):
    Batch.objects.update(material_lot="Another lot")
    Seal.objects.all().delete()
    seal_existing_records(apps)
    assert "although they had been sealed before" in next(seal_faults())


def test_values_that_the_databases_store_differently_keep_their_seal(db):
    MarkerSet.objects.create(name="Ünïcode 中", rows=[{"b": 1e20, "a": -0.0}, 1.0, 2, None, 1e-7])
    stored = MarkerSet.objects.get()
    MarkerSet.objects.update(rows=[{"a": 0, "b": 10**20}, 1, 2.0, None, 0.0000001])
    assert list(seal_faults()) == []
    MarkerSet.objects.update(rows=stored.rows[:-1])
    assert len(list(seal_faults())) == 1


def candidates(batch, name):
    return StoredDetection.objects.filter(injection__batch=batch, injection__name=name, position=0)


def negative_over_positive(batch):
    negative = candidates(batch, "Negative control").get()
    candidates(batch, "Sample 001").update(data=negative.data, digest=negative.digest)


def other_traces(batch):
    traces = batch.injections.get(name="Negative control").store_sha256
    Injection.objects.filter(name="Sample 001").update(store_sha256=traces)


@pytest.mark.parametrize("edit", [negative_over_positive, other_traces, lambda b: candidates(b, "Sample 001").delete()])
def test_judging_refuses_candidates_that_do_not_match_their_digest(analyst, batch, edit):
    result = result_of(batch, "Sample 001", ANALYTE)
    assert result.verdict == "identified"
    edit(batch)
    assert "the stored peaks of Sample 001 do not match their digest" in next(all_faults())
    with pytest.raises(Conflict, match="stored peaks of Sample 001"):
        corrected(analyst, result, hold="withheld")
    reprocess_batch(actor=analyst, batch=batch, why="Once more.")
    with pytest.raises(Conflict, match="stored peaks of Sample 001"):
        jobs.run_pending()
    assert result_of(batch, "Sample 001", ANALYTE).digest == result.digest


def test_a_batch_that_failed_for_its_candidates_reads_that_file_again(analyst, batch, settings):
    settings.JOB_ATTEMPTS = 1
    negative_over_positive(batch)
    reprocess_batch(actor=analyst, batch=batch, why="Once more.")
    with pytest.raises(Conflict) as refusal:
        jobs.run_pending()
    leases.fail(Job.objects.get(state="running"), str(refusal.value))
    batch.refresh_from_db()
    assert batch.status == "failed" and "stored peaks of Sample 001" in batch.error
    processed(reprocess_batch(actor=analyst, batch=batch, why=""))
    assert result_of(batch, "Sample 001", ANALYTE).verdict == "identified"


def test_a_changed_transition_list_is_found(analyst, batch):
    definition = batch.method_version.definition
    version = create_method(actor=analyst, name="Imported", definition=definition, source=("list.csv", b"A list, once"))
    path = storage.local_path(version.source_sha256)
    path.chmod(0o600)
    try:
        path.write_bytes(b"Another list")
        assert list(all_faults()) == [f"The imported file list.csv ({version.source_sha256}) has changed."]
    finally:
        path.unlink()
