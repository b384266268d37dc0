import math

import pytest

from confirm_app.actions.marker_sets import change_marker_set, create_marker_set, remove_marker_set
from confirm_app.engine.errors import InputError
from confirm_app.engine.markers import MarkerPreset
from confirm_app.errors import Conflict, Forbidden, Stale
from confirm_app.models import AuditEvent
from confirm_app.queries.marker_sets import available_marker_sets
from tests.support.users import make_user

EARLY, LATE = MarkerPreset("Early", 100, 2.5), MarkerPreset("Late", 200, None)


@pytest.fixture
def own(analyst):
    return create_marker_set(actor=analyst, name="Own", markers=[LATE, EARLY])


def test_a_set_is_offered_after_the_presets_in_order_of_index(own):
    assert list(available_marker_sets()) == ["RTi-P", "RTi-N", "Own"]
    assert available_marker_sets()["Own"] == [EARLY, LATE]


def test_changing_and_removing_are_audited(own, analyst):
    markers = [EARLY, LATE._replace(rt_min=7)]
    change_marker_set(actor=analyst, marker_set=own, name="Own", markers=markers, revision=1)
    with pytest.raises(Stale):
        change_marker_set(actor=analyst, marker_set=own, name="Own", markers=markers, revision=1)
    remove_marker_set(actor=analyst, marker_set=own)
    _, changed, removed = AuditEvent.objects.filter(subject=f"marker_set:{own.pk}").order_by("sequence")
    assert (changed.before["markers"][1], changed.after["markers"][1]) == (["Late", 200, None], ["Late", 200, 7])
    assert removed.before == changed.after
    assert "Own" not in available_marker_sets()
    with pytest.raises(Conflict):
        remove_marker_set(actor=analyst, marker_set=own)


@pytest.mark.parametrize("name", ["Own", "rti-p"])
def test_a_name_is_used_once(own, analyst, name):
    with pytest.raises(Conflict):
        create_marker_set(actor=analyst, name=name, markers=[EARLY, LATE])


@pytest.mark.parametrize(
    ("others", "words"),
    [
        ([], "from 2 to"),
        ([LATE._replace(name=" ")], "Row 2: the name is empty"),
        ([LATE._replace(name="early")], "Row 2: another marker has the same name"),
        ([LATE._replace(marker_index=100)], "Row 2: another marker has the same index"),
        ([LATE._replace(marker_index=math.nan)], "Row 2: the index must be"),
        ([LATE._replace(rt_min=0)], "Row 2: the time must be"),
        ([LATE._replace(rt_min=2.5)], "Late has a higher index than Early"),
    ],
)
def test_unusable_markers_are_named(analyst, others, words):
    with pytest.raises(InputError, match=words):
        create_marker_set(actor=analyst, name="Own", markers=[EARLY, *others])


def test_an_auditor_may_not(own):
    auditor = make_user("auditor")
    with pytest.raises(Forbidden):
        create_marker_set(actor=auditor, name="Other", markers=[EARLY, LATE])
    with pytest.raises(Forbidden):
        change_marker_set(actor=auditor, marker_set=own, name="Other", markers=[EARLY, LATE], revision=1)
    with pytest.raises(Forbidden):
        remove_marker_set(actor=auditor, marker_set=own)
