from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.utils import timezone

from confirm_app.actions.accounts import reauthenticate, unlock
from confirm_app.actions.tokens import authenticate_token, create_token
from confirm_app.errors import Forbidden
from confirm_app.models import AuditEvent
from tests.support.users import PASSWORD, give_second_factor, make_user


@pytest.fixture
def user(db):
    return make_user("supervisor")


def refusal(user, password=PASSWORD, code=""):
    with pytest.raises(Forbidden) as caught:
        reauthenticate(actor=user, password=password, code=code)
    return str(caught.value)


def test_a_wrong_password_is_refused_and_recorded(user):
    assert refusal(user, "wrong") == "The password is wrong."
    event = AuditEvent.objects.get()
    assert (event.action, event.actor) == ("login.confirmation_failed", user)


def test_a_second_factor_is_required_and_each_code_serves_once(user):
    code = give_second_factor(user)
    assert "Enter the code" in refusal(user)
    assert "code is wrong" in refusal(user, code=code(5))
    assert "password is wrong" in refusal(user, "wrong", code())
    used = code()
    reauthenticate(actor=user, password=PASSWORD, code=f"{used[:3]} {used[3:]}")
    assert "has been used" in refusal(user, code=used)


@pytest.mark.parametrize("wrong", [{"password": "wrong"}, {"code": "abc"}])
def test_the_fifth_failure_locks_the_account_until_it_is_unlocked(user, wrong):
    admin, code = make_user("admin"), give_second_factor(user)
    assert ["Too many" in refusal(user, **wrong) for _ in range(5)] == [False] * 4 + [True]
    assert "Too many" in refusal(user, code=code())
    assert AuditEvent.objects.filter(action="login.locked").count() == 1
    assert "supervisor was locked" in admin.notifications.get().message
    reauthenticate(actor=admin, password=PASSWORD)
    unlock(actor=admin, user=user)
    reauthenticate(actor=user, password=PASSWORD, code=code())


def test_a_lockout_ends_by_itself(user):
    for _ in range(5):
        refusal(user, "wrong")
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=14))
    assert "Too many" in refusal(user)
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    reauthenticate(actor=user, password=PASSWORD)


def test_success_starts_the_count_again(user):
    for _ in range(2):
        assert {refusal(user, "wrong") for _ in range(4)} == {"The password is wrong."}
        reauthenticate(actor=user, password=PASSWORD)


def test_neither_a_token_nor_a_lims_can_sign(user):
    _, secret = create_token(actor=user, user=user, name="script")
    assert "Only a person" in refusal(authenticate_token(secret).user)
    assert "Only a person" in refusal(make_user("lims"))
