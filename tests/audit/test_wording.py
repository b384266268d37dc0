from confirm_app.audit.wording import action_words, values_of
from confirm_app.models import AuditEvent


def test_nested_values_are_laid_side_by_side():
    event = AuditEvent(
        before_json='{"ions":[{"start_min":1.5}],"no_peak":false,"gone":[1,2]}',
        after_json='{"ions":[{"start_min":1.6}],"no_peak":false,"added":0}',
    )
    assert [(*value, value.changed) for value in values_of(event)] == [
        ("Ions › 1 › start min", "1.5", "1.6", True),
        ("No peak", "no", "no", False),
        ("Gone", "1, 2", "", True),
        ("Added", None, "0", False),
    ]


def test_names_that_read_alike_keep_their_own_rows():
    assert [value.after for value in values_of(AuditEvent(after_json='{"a_b":1,"a b":2}'))] == ["1", "2"]


def test_broken_json_is_shown_as_it_is():
    assert values_of(AuditEvent(after_json="{oops")) == [("Value", None, "{oops")]


def test_an_action_in_words():
    assert action_words("user.role_changed") == "User: role changed"
