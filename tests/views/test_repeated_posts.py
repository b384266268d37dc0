"""What the walk in tests/routes/test_repeats.py cannot show: posts at one moment, secrets, and what is no repeat."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.contrib.sessions.models import Session
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.utils import timezone

from confirm_app.actions.accounts import user_of_link
from confirm_app.models import ApiToken, AuditEvent, FormAnswer, Library, Signature, User
from confirm_app.operations.housekeeping import tidy_up
from tests.support.batches import submitted
from tests.support.users import PASSWORD, give_second_factor, make_user

KEY, OTHER_KEY = "a" * 32, "b" * 32


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


def issue(client, user, key=KEY, name="LIMS"):
    values = {"once": key, "name": name, "user": user.pk, "scopes": "read", "days": 1}
    return client.post("/tokens/", values, follow=True)


def secret_on(response):
    return re.findall(r"msc_[0-9a-f]{64}", response.text)


@pytest.mark.django_db(transaction=True)
def test_two_signatures_at_one_moment_are_one_and_no_failure(analyst, supervisor, demo):
    submission, code, together = submitted(analyst, demo), give_second_factor(supervisor)(), Barrier(2)
    values = {"once": KEY, "digest": submission.digest, "password": PASSWORD, "code": code}

    def sign(client):
        together.wait()
        try:
            return client.post(f"/submissions/{submission.pk}/approve/", values, follow=True)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        answers = list(pool.map(sign, [client_of(supervisor), client_of(supervisor)]))
    assert [[str(message) for message in answer.context["messages"]] for answer in answers] == [["Approved."]] * 2
    assert Signature.objects.filter(meaning=Signature.Meaning.APPROVAL).count() == 1
    assert not AuditEvent.objects.filter(action="login.confirmation_failed").exists()


def test_a_wrong_password_that_is_sent_twice_counts_once(analyst):
    client, values = client_of(analyst), {"once": KEY, "new_password": "a new phrase", "repeated": "a new phrase"}
    for _ in range(2):
        assert "The password is wrong" in client.post("/accounts/me/", values | {"password": "wrong"}).text
    assert AuditEvent.objects.filter(action="login.confirmation_failed").count() == 1
    assert client.post("/accounts/me/", values | {"password": PASSWORD}).status_code == 302


def test_a_failed_login_counts_once_and_a_good_one_whose_answer_was_lost_still_logs_in(analyst):
    for password in ("wrong", "wrong", PASSWORD, PASSWORD):
        client = Client()
        client.post("/accounts/login/", {"once": KEY, "username": analyst.username, "password": password})
        assert ("_auth_user_id" in client.session) == (password == PASSWORD)
    assert AuditEvent.objects.filter(action="login.failed").count() == 1


def test_a_secret_reaches_a_second_click_but_not_the_database_nor_a_late_reload(analyst):
    client = client_of(analyst)
    (secret,) = secret_on(issue(client, analyst))
    assert secret_on(issue(client, analyst)) == [secret]
    assert secret[12:].encode() not in bytes(FormAnswer.objects.get().encrypted)

    FormAnswer.objects.update(created_at=timezone.now() - timedelta(minutes=2))
    late = issue(client, analyst)
    assert not secret_on(late) and "not carried out a second time" in late.text
    assert ApiToken.objects.count() == 1

    FormAnswer.objects.update(created_at=timezone.now() - timedelta(days=2))
    tidy_up()
    assert not FormAnswer.objects.exists()


def test_another_key_value_user_or_file_is_no_repeat(analyst, supervisor):
    client = client_of(analyst)
    issue(client, analyst)
    issue(client, analyst, key=OTHER_KEY)
    issue(client, analyst, name="Other")
    assert ApiToken.objects.count() == 3
    assert not secret_on(issue(client_of(supervisor), analyst))

    def imported(mz):
        file = SimpleUploadedFile("a.msp", f"Name: A\nNum Peaks: 1\n{mz} 999\n".encode())
        return client.post("/libraries/import/", {"once": KEY, "name": "L", "origin": "own", "file": file})

    assert ["Idempotent-Replayed" in imported(mz) for mz in (91, 91, 92)] == [False, True, False]
    assert Library.objects.exists()


def test_a_new_users_link_outlasts_a_corrected_email_and_is_not_stored(db):
    client = client_of(make_user("admin"))
    person = {"username": "new", "role": "analyst", "email": "new@exmaple.org"}
    client.post("/users/", person)
    stored = Session.objects.get().get_decoded()
    user = User.objects.get(username="new")
    link = client.get(f"/users/{user.pk}/").context["link"].rstrip("/").rpartition("/")[2]
    assert link not in str(stored)

    saved = client.post(f"/users/{user.pk}/", person | {"email": "new@example.org", "why": "A typo."}, follow=True)
    assert "does not cancel their one-time link" in saved.text
    assert user_of_link(user.pk, link).email == "new@example.org"
