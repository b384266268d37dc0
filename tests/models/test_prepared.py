"""A prepared query must do what the same query does through Django."""

from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import connection
from django.db.models import CharField, DurationField, UUIDField
from django.db.models.functions import Now
from django.db.transaction import TransactionManagementError
from django.utils import timezone

from confirm_app.actions.guards import lock_batch
from confirm_app.models import Job, prepared
from confirm_app.models.prepared import Given

AWKWARD = "50 % '; -- %s µ"


@pytest.fixture
def rows(db):
    return [Job.objects.create(handler=name, subject_id=7, lease=uuid4()) for name in ("plain", AWKWARD, "plain")]


def test_first_takes_new_values_each_time_and_keeps_the_order(rows):
    last_of = prepared.First(Job.objects.filter(handler=Given("name", CharField()), subject_id=7).order_by("-pk"))
    assert [last_of(name=name) for name in ("plain", AWKWARD, "other")] == [rows[2], rows[1], None]


def test_first_gives_fields_their_types(rows):
    found = prepared.First(Job.objects.filter(lease=Given("lease", UUIDField())))(lease=rows[1].lease)
    assert (found.lease, found.created_at) == Job.objects.values_list("lease", "created_at").get(pk=rows[1].pk)


def test_exists_sees_later_changes(rows):
    exists = prepared.Exists(Job.objects.filter(pk=Given("pk"), state="waiting"))
    assert exists(pk=rows[0].pk)
    Job.objects.filter(pk=rows[0].pk).update(state="done")
    assert (exists(pk=rows[0].pk), exists(pk=rows[1].pk)) == (False, True)


def test_update_counts_its_rows_and_adds_to_the_databases_clock(rows):
    update = prepared.Update(
        Job.objects.filter(handler=Given("name", CharField())), lease_ends=Now() + Given("term", DurationField())
    )
    for name, hours, count in [("plain", 1, 2), (AWKWARD, 5, 1), ("other", 9, 0)]:
        assert update(name=name, term=timedelta(hours=hours)) == count
    left = [job.lease_ends - timezone.now() for job in Job.objects.order_by("pk")]
    assert [round(term / timedelta(minutes=1)) for term in left] == [60, 300, 60]


def test_a_lock_outside_a_transaction_is_refused(transactional_db):
    if not connection.features.has_select_for_update:
        pytest.skip("SQLite has no row locks.")
    with pytest.raises(TransactionManagementError):
        lock_batch(1)
    with pytest.raises(TransactionManagementError):
        prepared.First(Job.objects.select_for_update().filter(pk=Given("pk")))(pk=1)
