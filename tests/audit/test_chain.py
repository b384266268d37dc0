import hmac
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from threading import Event

import numpy as np
import pytest
from django.core import serializers
from django.db import connection, transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from confirm_app import audit
from confirm_app.audit import triggers
from confirm_app.audit.verification import chain_faults
from confirm_app.models import AuditEvent
from tests.support.users import make_user

pytestmark = pytest.mark.django_db
ANY_TEXT = st.text(st.characters(exclude_categories=()), max_size=12) | st.just("\x00\ud800")
ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | ANY_TEXT,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(ANY_TEXT, inner, max_size=3),
    max_leaves=6,
)


def test_the_hash_is_the_one_that_the_manual_describes(settings):
    user = make_user("analyst")
    event = audit.record(user, "result.corrected", "Moved µ", batch_id=3, before={"a": 1.0}, after={"a": 2}, why="Tail")
    content = (
        f'{{"action":"result.corrected","actor_id":{user.pk},"actor_login":"analyst","actor_name":"analyst",'
        f'"actor_role":"analyst","after_json":"{{\\"a\\":2}}","at":"{event.at:%Y-%m-%dT%H:%M:%S.%f}+00:00",'
        f'"batch_id":3,"before_json":"{{\\"a\\":1.0}}","previous_hash":"{"0" * 64}","sequence":1,"subject":"",'
        '"summary":"Moved \\u00b5","token":"","why":"Tail"}'
    )
    assert str(audit.head()) == "1:" + hmac.digest(settings.AUDIT_KEY, content.encode(), "sha256").hex()


def test_a_rolled_back_event_leaves_no_gap():
    first = audit.record(None, "test", "one")
    with pytest.raises(ZeroDivisionError), transaction.atomic():
        audit.record(None, "test", "lost")
        raise ZeroDivisionError
    second = audit.record(None, "test", "two")
    assert (second.sequence, second.previous_hash) == (2, first.hash)


def test_an_event_keeps_the_actor_as_they_were():
    user = make_user("analyst")
    audit.record(user, "test", "one")
    user.role, user.full_name = "supervisor", "Head of laboratory"
    user.save()
    event = AuditEvent.objects.get()
    assert (event.who, event.actor_role) == ("analyst", "analyst")


def test_numpy_times_and_nan_become_strict_json():
    after = {"area": np.float32(0.5), "rt": float("nan"), "at": datetime(2024, 1, 2, tzinfo=UTC)}
    assert audit.record(None, "test", "", after=after).after == {"area": 0.5, "rt": "NaN", "at": "2024-01-02T00:00:00Z"}


@settings(max_examples=40)
@given(text=ANY_TEXT, value=ANY_JSON)
def test_any_content_survives_storage_and_a_move_by_dumpdata(text, value):
    with transaction.atomic():
        audit.record(None, "test", text, subject=text, before=value, after=[value], why=text)
        dump = serializers.serialize("json", AuditEvent.objects.all())
        with triggers.lifted():
            AuditEvent.objects.all().delete()
        for loaded in serializers.deserialize("json", json.dumps(json.loads(dump))):
            loaded.save(force_insert=True)
        assert audit.head().sequence == 1
        assert list(chain_faults()) == []
        transaction.set_rollback(True)


def test_a_head_is_read_back_from_wrapped_text():
    assert audit.ChainHead.parse(f" 12:{'AB' * 16}\n{'ab' * 16} ") == (12, "ab" * 32)
    with pytest.raises(ValueError, match="64 hexadecimal"):
        audit.ChainHead.parse("12:abc")


def in_own_connection(work):
    try:
        return work()
    finally:
        connection.close()


@pytest.mark.django_db(transaction=True)
def test_writers_at_one_moment_make_one_chain():
    def write():
        return [audit.record(None, "test", "race") for _ in range(15)]

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(in_own_connection, [write] * 4))
    assert list(AuditEvent.objects.values_list("sequence", flat=True)) == list(range(1, 61))
    assert list(chain_faults()) == []


@pytest.mark.django_db(transaction=True)
def test_a_later_event_waits_until_the_earlier_one_is_committed():
    done = Event()

    def write():
        audit.record(None, "test", "later")
        done.set()

    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            audit.record(None, "test", "earlier")
            later = pool.submit(in_own_connection, write)
            assert not done.wait(0.3)
        later.result()
    assert list(AuditEvent.objects.values_list("summary", flat=True)) == ["earlier", "later"]
