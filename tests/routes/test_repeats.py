"""Every form of every page is filled in and posted twice. The second post must do nothing, and get the same answer."""

import secrets
from urllib.parse import urljoin

import pytest
from django.apps import apps
from django.db import transaction
from django.test import Client
from django.urls import resolve

from confirm_app.models import AuditEvent
from tests.routes.pages import pages
from tests.routes.test_walk import changes
from tests.routes.world import World
from tests.support import batches
from tests.support.users import PASSWORD

TYPED = {
    "password": PASSWORD,
    "new_password": "another long phrase",
    "repeated": "another long phrase",
    "username": "newcomer",
    "email": "newcomer@example.org",
    "url": "https://127.0.0.1/never-called",
}
# Forms that the walk must have carried out, or it would prove nothing about them.
CARRIED_OUT = {
    "draft": {"batch_new", "batch_save_injections", "batch_worklist", "method_new", "method_edit", "method_approve"}
    | {"token_list", "token_revoke", "webhook_list", "webhook_test", "user_list", "user_reset_password", "account"},
    "in_review": {"batch_submit", "batch_reprocess"},
    "submitted": {"submission_approve", "submission_return"},
    "approved": {"batch_amend"},
}


def filled_in(form):
    values = {}
    for field in form.xpath(".//input[@name] | .//textarea[@name] | .//select[@name]"):
        kind = field.get("type")
        if field.tag == "select":
            values[field.name] = field.value or field.value_options[-1]
        elif kind in ("checkbox", "radio"):
            if field.checked or "required" in field.attrib:
                values.setdefault(field.name, []).append(field.get("value", "on"))
        elif kind != "file":
            wanted = kind != "hidden" and (
                "required" in field.attrib or field.name in ("comment", "name", "why", "reason", *TYPED)
            )
            values[field.name] = (field.value or "").strip() or (TYPED.get(field.name, "Typed") if wanted else "")
    buttons = [{button.get("name"): button.get("value", "")} for button in form.xpath(".//button[@name]")]
    return [values | button for button in buttons or [{}]]


def row_counts():
    return {model: model.objects.count() for model in apps.get_app_config("confirm_app").get_models()}


def posted_twice(user, address, values, headers=None):
    """Whether the first post did anything. It is undone afterwards."""
    with transaction.atomic():
        client = Client(headers=headers)
        client.force_login(user)
        before, seen = row_counts(), []
        for _ in range(2):
            for value in values.values():
                getattr(value, "seek", int)(0)
            answer = client.post(address, values)
            seen.append((answer.status_code, answer.get("Location"), row_counts()))
        assert seen[0] == seen[1], address
        failed = AuditEvent.objects.filter(action="login.confirmation_failed").exists()
        transaction.set_rollback(True)
    return seen[0][0] < 400 and seen[0][2] != before and not failed


@pytest.mark.parametrize("state", CARRIED_OUT)
@pytest.mark.slow
def test_every_form_can_be_posted_twice(db, settings, state):
    settings.WEBHOOK_HOSTS = ["127.0.0.1"]
    world, carried_out, tried = World(state), set(), set()
    if state == "in_review":
        batches.review_all(world.users["analyst"], world.batch)
    for role in ("analyst", "supervisor", "admin"):
        for name, address, page in pages(world, role, ("",) if state == "draft" else ("batches/",)):
            for form in page.xpath("//form[@method='post']"):
                target = urljoin(address, form.get("action", ""))
                route = resolve(target.partition("?")[0]).url_name
                if route in ("login", "logout") or (role, target) in tried or not form.xpath(".//button"):
                    continue
                tried.add((role, target))
                assert form.xpath(".//input[@name='once']"), f"A form on {name} has no key."
                carried_out |= {route for values in filled_in(form) if posted_twice(world.users[role], target, values)}
    assert CARRIED_OUT[state] - carried_out == set()


def test_every_change_that_a_script_posts_can_be_posted_twice(db):
    world = World("in_review")
    comment = ("POST", "result_comment", {"text": "Typed"})
    for method, name, values in [*changes(world), comment]:
        if method == "POST" and not name.startswith("api_"):
            key = {"Idempotency-Key": secrets.token_hex(16), "Accept": "application/json"}
            assert posted_twice(world.users["analyst"], world.address(name, "analyst"), values, key), name
