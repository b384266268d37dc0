import pytest
from django.db import IntegrityError, transaction

from confirm_app.actions.profiles import add_profile_version, create_profile
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Profile as Definition
from confirm_app.errors import Conflict, Forbidden, Refused, Stale
from confirm_app.models import AuditEvent, Profile, ProfileVersion
from tests.support.peak_tables import WADA


@pytest.fixture
def first(supervisor):
    return create_profile(actor=supervisor, name=" Tight ", standard=WADA, changes={"rt_min": 0.05, "min_ions": 3})


def test_only_real_changes_are_kept_and_audited(first):
    assert first.definition == Definition("Tight", 1, {"rt_min": 0.05})
    event = AuditEvent.objects.get(action="profile.saved")
    assert event.after == {"version": 1, "standard": WADA, "changes": {"rt_min": 0.05}}


def test_a_new_version_leaves_the_earlier_one(first, supervisor):
    second = add_profile_version(actor=supervisor, profile=first.profile, changes={"min_ions": 4}, based_on=1)
    first.refresh_from_db()
    assert (first.changes, second.definition) == ({"rt_min": 0.05}, Definition("Tight", 2, {"min_ions": 4}))
    with pytest.raises(IntegrityError), transaction.atomic():
        ProfileVersion.objects.update(changes={})


def test_a_stale_or_empty_edit_is_refused(first, supervisor):
    with pytest.raises(Stale):
        add_profile_version(actor=supervisor, profile=first.profile, changes={}, based_on=0)
    with pytest.raises(Conflict, match="Nothing differs"):
        add_profile_version(actor=supervisor, profile=first.profile, changes={"rt_min": 0.05}, based_on=1)


@pytest.mark.parametrize(
    ("values", "refusal", "words"),
    [
        ({"name": "Tight"}, Conflict, "already"),
        ({"name": "Two\nlines"}, Refused, "line break"),
        ({"changes": {"rt_min": 0.2}}, Refused, "Say why"),
        ({"changes": {"rt_min": -1}}, InputError, "rt_min"),
        ({"changes": {"rrt_gc_percent": 1}}, InputError, "no such parameter"),
        ({"standard": "none"}, InputError, "not a known standard"),
    ],
)
def test_a_refusal_stores_nothing(first, supervisor, values, refusal, words):
    with pytest.raises(refusal, match=words):
        create_profile(**{"actor": supervisor, "name": "Other", "standard": WADA, "changes": {}} | values)
    assert Profile.objects.count() == 1


def test_an_analyst_may_not(first, analyst):
    with pytest.raises(Forbidden):
        create_profile(actor=analyst, name="Other", standard=WADA, changes={})
    with pytest.raises(Forbidden):
        add_profile_version(actor=analyst, profile=first.profile, changes={}, based_on=1)
