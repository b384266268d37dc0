"""Every route, with every role and method, in every state of a batch."""

import pytest

from confirm_app.models import AuditEvent, Batch
from confirm_app.queries.signoff import content_digest
from tests.routes.rules import ANYBODY, RULES
from tests.routes.world import STATES, World, routes

METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]
ABOUT_A_BATCH = ("batch", "injection", "result", "submission", "report", "search", "feed")


def test_every_route_has_a_rule():
    assert {name for name, _ in routes()} == {name for name, _ in RULES}


def turned_away(response):
    return response.status_code in (401, 403, 405) or response.get("Location", "").startswith("/accounts/login/?")


@pytest.mark.parametrize("state", STATES)
@pytest.mark.slow
def test_only_those_who_may_get_in(db, state):
    world, faults = World(state), []
    events = AuditEvent.objects.count()
    for name, pattern in routes():
        if state != "approved" and pattern and not any(word in pattern for word in ABOUT_A_BATCH):
            continue  # it shows no batch, so one state is enough
        for method in METHODS if state == "approved" else [m for m in METHODS if (name, m) in RULES]:
            for role in sorted(ANYBODY):
                response, events_after = world.request(role, method, name, then=AuditEvent.objects.count)
                allowed = role in RULES.get((name, method), ())
                if response.status_code >= 500 or (allowed == turned_away(response) and not _asks_password(name)):
                    faults.append(f"{role}: {method} {name} answered {response.status_code}")
                if not allowed and (events_after != events or not turned_away(response)):
                    faults.append(f"{role}: {method} {name} was let in")
    assert faults == []


def _asks_password(name):
    """These refuse even those who may, since the walk sends no password."""
    return name in ("batch_submit", "submission_approve", "method_approve", "validation_sign")


def changes(world):
    """Requests that alter an open batch."""
    why = {"why": "To test.", "reason": "other", "comment": "To test.", "text": "To test."}
    revision = {"revision": world.result.revision, **why}
    shown = {"results": f"{world.result.pk}:{world.result.revision}", **why}
    new_role = {f"role-{world.sample.pk}": "blank", f"seen-{world.sample.pk}": '{"role": "sample"}'}
    return [
        ("POST", "result_correct", {"peak": "none", **revision}),
        ("POST", "result_accept", revision),
        ("POST", "result_flag", revision),
        ("POST", "grid_accept", shown),
        ("POST", "grid_flag", shown),
        ("POST", "batch_accept", why),
        ("POST", "batch_reprocess", {"method_version": world.batch.method_version_id, **why}),
        ("POST", "batch_describe", {"name": "Renamed", **why}),
        ("POST", "batch_name_reference", {"injection": world.sample.pk}),
        ("POST", "batch_save_injections", {"do": "save", **new_role, **why}),
        ("POST", "batch_files", {"files": world.data_file("blank_3.mzML")}),
        ("POST", "injection_replace", {"files": world.data_file("again.mzML"), **why}),
        ("POST", "injection_withdraw", why),
        ("POST", "api_batch_files", {"files": world.data_file("blank_3.mzML")}),
        ("PATCH", "api_injection", {"name": "Renamed", "reason": "To test."}),
        ("PUT", "api_injection_file", {"file": world.data_file("again.mzML"), "reason": "To test."}),
    ]


@pytest.mark.parametrize(("state", "locked"), [("in_review", False), ("submitted", True), ("approved", True)])
def test_what_alters_an_open_batch_leaves_a_signed_one_as_it_is(db, state, locked):
    world = World(state)

    def record():
        batch = Batch.objects.get(pk=world.batch.pk)
        return batch.status, content_digest(batch, list(batch.injections.all()))

    before = record()
    for role in ("analyst", "supervisor"):
        for method, name, form in changes(world):
            response, after = world.request(role, method, name, form, then=record)
            assert (after == before) == locked, f"{role}: {name} answered {response.status_code}"
