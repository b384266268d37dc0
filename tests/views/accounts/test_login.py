from datetime import timedelta
from unittest.mock import patch

import pytest
from axes.models import AccessAttempt
from django.core import serializers
from django.test import Client
from django.utils import timezone

from confirm_app.models import AuditEvent, User
from tests.support.users import PASSWORD, give_second_factor, make_user

pytestmark = pytest.mark.django_db


def log_in(client, name="analyst", password=PASSWORD, then=""):
    return client.post(f"/accounts/login/?next={then}", {"username": name, "password": password})


def is_in(client, **headers):
    return client.get("/accounts/session/", headers=headers).status_code == 200


def actions():
    return list(AuditEvent.objects.values_list("action", flat=True))


def test_login_and_logout_are_recorded(client):
    make_user("analyst")
    assert log_in(client, "Analyst", then="/audit/").url == "/audit/"
    assert is_in(client)
    client.post("/accounts/logout/")
    assert not is_in(client)
    assert actions() == ["login.succeeded", "login.ended"]


@pytest.mark.parametrize("then", ["https://other.invalid/", "//other.invalid/", "javascript:0/1", "word"])
def test_login_leads_nowhere_else(client, then):
    make_user("analyst")
    assert log_in(client, then=then).url == "/"


def test_failures_read_alike_and_keep_nothing_that_was_typed(client):
    make_user("analyst")
    User.objects.filter(pk=make_user("auditor").pk).update(is_active=False)
    for name, password in [("analyst", "mistyped-secret"), ("name-that-is-a-secret", "x"), ("auditor", PASSWORD)]:
        assert "The user name or password is wrong." in log_in(client, name, password).text
    assert actions() == ["login.failed"] * 3
    assert "secret" not in serializers.serialize("json", AuditEvent.objects.all())
    assert "mistyped" not in serializers.serialize("json", AccessAttempt.objects.all())


def test_changing_the_case_does_not_avoid_the_lockout(client):
    make_user("analyst")
    for name in ["analyst", "Analyst", "ANALYST", "aNalyst", " analyst "]:
        log_in(client, name, "wrong")
    assert "Too many failed attempts" in log_in(client).text
    assert not is_in(client)


def test_a_lims_cannot_log_in(client):
    make_user("lims")
    assert "only through the API" in log_in(client, "lims").text
    assert not is_in(client)


def test_the_password_alone_does_not_pass_a_second_factor(client):
    code = give_second_factor(make_user("analyst"))
    assert client.post("/accounts/login/code/", {"code": code()}).url == "/accounts/login/"
    assert log_in(client, then="/audit/").url == "/accounts/login/code/"
    assert "code is wrong" in client.post("/accounts/login/code/", {"code": code(5)}).text
    assert not is_in(client)
    assert client.post("/accounts/login/code/", {"code": code()}).url == "/audit/"
    assert is_in(client)


def test_giving_the_password_again_buys_no_more_codes(client):
    code = give_second_factor(make_user("analyst"))
    for _ in range(5):
        log_in(client)
        client.post("/accounts/login/code/", {"code": code(5)})
    assert "Too many" in client.post("/accounts/login/code/", {"code": code()}).text


@pytest.mark.parametrize(("headers", "still_in"), [({}, True), ({"X-Background": "1"}, False)])
def test_activity_holds_off_the_idle_timeout_but_polling_does_not(client, headers, still_in):
    make_user("analyst")
    log_in(client)

    def is_in_after(minutes, start=timezone.now()):  # noqa: B008
        moment = start + timedelta(minutes=minutes)
        with patch("django.utils.timezone.now", return_value=moment), patch("time.time", moment.timestamp):
            return is_in(client, **headers)

    assert is_in_after(29)
    assert is_in_after(31) == still_in
    assert not is_in_after(62)


def test_a_form_without_its_token_gets_a_plain_message():
    response = log_in(Client(enforce_csrf_checks=True))
    assert response.status_code == 403
    assert "reload it" in response.text
