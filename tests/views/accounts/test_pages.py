from base64 import b32decode

import pytest
from django.test import Client

from confirm_app.actions.notifications import notify
from confirm_app.actions.tokens import authenticate_token, create_token
from confirm_app.models import User
from tests.support.users import PASSWORD, code_for, give_second_factor, make_user

pytestmark = pytest.mark.django_db
NEW = dict.fromkeys(["new_password", "repeated"], "ion ratio in its window")


def enter(client, role):
    client.force_login(user := make_user(role))
    return user


def test_changing_the_password_needs_the_old_one_and_ends_other_sessions(client):
    user, elsewhere = enter(client, "analyst"), Client()
    elsewhere.force_login(user)
    assert "password is wrong" in client.post("/accounts/me/", {"password": "wrong", **NEW}).text
    client.post("/accounts/me/", {"password": PASSWORD, **NEW})
    assert User.objects.get().check_password(NEW["new_password"])
    assert (client.get("/accounts/me/").status_code, elsewhere.get("/accounts/me/").status_code) == (200, 302)


def test_a_second_factor_is_set_up_and_removed_with_password_and_code(client):
    user, page = enter(client, "analyst"), "/accounts/me/second-factor/"
    key = b32decode(client.get(page).context["key"].replace(" ", ""))
    for password, steps, expected in [
        ("wrong", 0, False),
        (PASSWORD, 5, False),
        (PASSWORD, 0, True),
        (PASSWORD, 5, True),
        (PASSWORD, 1, False),
    ]:
        client.post(page, {"password": password, "code": code_for(key, steps)})
        assert user.has_second_factor == expected


def test_a_new_users_link_is_shown_once(client):
    enter(client, "admin")
    page = client.post("/users/", {"username": "analyst", "role": "analyst"}, follow=True)
    assert Client().get(page.context["link"]).status_code == 200
    assert "/accounts/password/" not in client.get(page.request["PATH_INFO"]).text
    assert "is taken" in client.post("/users/", {"username": "Analyst", "role": "auditor"}).text


def test_an_administrator_unlocks_and_removes_a_lost_second_factor(client):
    user = make_user("analyst")
    give_second_factor(user)
    for _ in range(5):
        client.post("/accounts/login/", {"username": "analyst", "password": "wrong"})
    enter(client, "admin")
    assert "Locked" in client.get("/users/").text
    client.post(f"/users/{user.pk}/unlock/")
    assert "Locked" not in client.get("/users/").text
    assert client.post(f"/users/{user.pk}/second-factor/").status_code == 400
    assert user.has_second_factor
    client.post(f"/users/{user.pk}/second-factor/", {"why": "Lost telephone"})
    assert not user.has_second_factor


def test_a_token_is_shown_once_and_others_tokens_not_at_all(client):
    user = enter(client, "analyst")
    other, _ = create_token(actor=None, user=make_user("lims"), name="Not mine")
    secret = client.post("/tokens/", {"name": "Mine", "user": user.pk, "scopes": "read", "days": 7}).context["secret"]
    page = client.get("/tokens/").text
    assert ("Mine" in page, secret in page, "Not mine" in page) == (True, False, False)
    assert client.post(f"/tokens/{other.pk}/revoke/").status_code == 404
    client.post(f"/tokens/{authenticate_token(secret).pk}/revoke/")
    assert authenticate_token(secret) is None


def test_notifications_are_private_and_read_by_opening(client):
    user, other = enter(client, "analyst"), make_user("analyst")
    for _ in range(3):
        notify([user, other], "Returned", "/audit/")
    assert client.get(f"/notifications/{other.notifications.first().pk}/").status_code == 404
    assert client.get(f"/notifications/{user.notifications.first().pk}/").url == "/audit/"
    assert client.get("/accounts/session/").json()["unread"] == 2
    client.post("/notifications/")
    assert [person.notifications.filter(read_at=None).count() for person in (user, other)] == [0, 3]
