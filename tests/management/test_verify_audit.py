"""Each kind of tampering with the chain, done as the database's owner could do it."""

import pytest
from django.core.management import CommandError, call_command
from django.db.models import F
from django.utils import timezone

from confirm_app import audit
from confirm_app.audit import triggers
from confirm_app.audit.chain import keyed_hash
from confirm_app.models import AuditEvent, Seal
from tests.support.users import make_user

events = AuditEvent.objects


@pytest.fixture(autouse=True)
def five_events(db):
    user = make_user("analyst")
    for number in range(1, 6):
        audit.record(user, "test", f"Step {number}", batch_id=7, subject="result:1", before=1, after=2, why="Because")


@pytest.fixture
def verify(capsys):
    def run(*arguments):
        try:
            call_command("verify_audit", *arguments)
            status = 0
        except SystemExit as stop:
            status = stop.code
        return status, capsys.readouterr().out.splitlines()[0]

    return run


def test_an_untouched_trail_is_intact(verify):
    assert verify("--head", str(audit.head())) == (0, f"Intact. Events checked: 5. Chain head: {audit.head()}")


@pytest.mark.parametrize("column", [field.attname for field in AuditEvent._meta.fields if not field.primary_key])
def test_a_change_to_any_column_is_found(verify, column):
    value = {"at": timezone.now(), "actor_id": None, "batch_id": 8}.get(column, "3")
    with triggers.lifted():
        events.filter(sequence=3).update(**{column: value})
    assert verify() == (1, "Event 3 does not match its hash: it was altered, moved or inserted.")


@pytest.mark.parametrize(("removed", "fault"), [([1], "Event 1 is missing."), ([2, 3], "Events 2 to 3 are missing.")])
def test_removed_events(verify, removed, fault):
    with triggers.lifted():
        events.filter(sequence__in=removed).delete()
    assert verify() == (1, fault)


def test_a_removal_hidden_by_renumbering(verify):
    with triggers.lifted():
        events.filter(sequence=4).delete()
        events.filter(sequence=5).update(sequence=4, previous_hash=events.get(sequence=3).hash)
    assert verify() == (1, "Event 4 does not match its hash: it was altered, moved or inserted.")


def test_reordered_events(verify):
    with triggers.lifted():
        for old, new in [(2, 99), (3, 2), (99, 3)]:
            events.filter(sequence=old).update(sequence=new)
    assert verify() == (1, "Event 2 does not match its hash: it was altered, moved or inserted.")


@pytest.mark.parametrize("place", [0, 5, 6])
def test_an_event_inserted_without_the_key(verify, settings, place):
    with triggers.lifted():
        events.filter(sequence=5 if place == 5 else None).update(sequence=F("sequence") + 1)
    before = events.filter(sequence=place - 1).first()
    forged = AuditEvent(sequence=place, at=timezone.now(), action="test", previous_hash=before.hash if before else "")
    key, settings.AUDIT_KEY = settings.AUDIT_KEY, b"another key"
    forged.hash = keyed_hash(forged)
    forged.save(force_insert=True)
    settings.AUDIT_KEY = key
    assert verify() == (1, f"Event {place} does not match its hash: it was altered, moved or inserted.")


def test_an_end_cut_off_with_its_seals_shows_only_against_a_head(verify):
    head = str(audit.head())
    with triggers.lifted():
        events.filter(sequence__gt=3).delete()
    assert verify() == (1, "There are seals of event 4, but that event is no longer in the trail.")
    Seal.objects.filter(event__gt=3).delete()
    assert verify()[0] == 0
    assert verify("--head", head) == (1, "Events 4 to 5 are missing: the end of the trail was cut off.")


def test_a_cut_off_end_that_later_work_has_grown_over(verify):
    head = str(audit.head())
    with triggers.lifted():
        events.filter(sequence=5).delete()
    audit.record(None, "test", "Later work")
    assert verify("--head", head) == (
        1,
        f"Event 5 is not the event that the head {head} names: the trail was rewritten.",
    )


def test_a_true_event_spliced_in_from_a_copy_of_the_site(verify):
    original = events.get(sequence=5)
    with triggers.lifted():
        events.filter(sequence__gte=4).delete()
    audit.record(None, "test", "Another history")
    original.save(force_insert=True)
    assert verify() == (1, "Event 5 does not follow from event 4: one of them is from another chain.")


def test_the_wrong_key_is_named_as_a_likely_cause(verify, settings):
    settings.AUDIT_KEY = b"another key"
    status, first_line = verify()
    assert status == 1
    assert "MSCONFIRM_AUDIT_KEY" in first_line


def test_a_fault_in_the_records_is_reported_too(verify):
    audit.record(None, "batch.created", "Created a batch", batch_id=404)
    assert verify() == (1, "Batch 404 is in the audit trail, but no longer stored.")


def test_a_malformed_head_is_refused(verify):
    with pytest.raises(CommandError, match="64 hexadecimal"):
        verify("--head", "5:abc")
