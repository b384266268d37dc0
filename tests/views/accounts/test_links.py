import time
from datetime import datetime, timedelta
from unittest.mock import patch

import pytest
from django.contrib.auth.tokens import default_token_generator

from confirm_app.actions import accounts
from confirm_app.models import User
from tests.support.users import make_user

pytestmark = pytest.mark.django_db
NEW = {"new_password": "ion ratio in its window", "repeated": "ion ratio in its window"}


def test_the_first_administrators_link_works_once(client):
    link = accounts.first_admin_link()
    assert client.post(link[:-2] + "/", {"username": "admin", **NEW}).status_code == 404
    assert client.post(link, {"username": "admin", **NEW}).url == "/users/"
    assert client.get("/users/").status_code == 200
    assert client.post(link, {"username": "second", **NEW}).status_code == 404
    assert accounts.first_admin_link() is None
    assert list(User.objects.values_list("username", "role")) == [("admin", "admin")]


def test_a_password_link_works_once(client):
    link = accounts.password_link(accounts.create_user(actor=None, username="analyst", role="analyst"))
    assert "differ" in client.post(link, NEW | {"repeated": "other"}).text
    assert "too common" in client.post(link, dict.fromkeys(NEW, "password123")).text
    assert client.post(link, NEW).status_code == 302
    assert User.objects.get().check_password(NEW["new_password"])
    assert client.get(link).status_code == 404


def test_a_new_link_ends_the_old_one_and_the_session(client):
    admin, user = make_user("admin"), make_user("analyst")
    client.force_login(user)
    links = [accounts.reset_password(actor=admin, user=user, why="Forgotten") for _ in range(2)]
    assert client.get("/accounts/me/").status_code == 302
    assert [client.get(link).status_code for link in links] == [404, 200]


@pytest.mark.parametrize(("hours", "status"), [(71, 200), (73, 404)])
def test_links_last_three_days(client, hours, status):
    links = [accounts.first_admin_link(), accounts.password_link(make_user("analyst"))]
    with (
        patch("time.time", return_value=time.time() + hours * 3600),
        patch.object(default_token_generator, "_now", return_value=datetime.now() + timedelta(hours=hours)),
    ):
        assert [client.get(link).status_code for link in links] == [status] * 2
