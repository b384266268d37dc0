import re
from datetime import timedelta

import pytest
from django.utils import timezone

from confirm_app.actions.tokens import revoke_token
from confirm_app.models import ApiToken, User
from confirm_app.urls.api import version_1
from tests.support.api import Api, fields_at_fault
from tests.support.users import make_user

pytestmark = pytest.mark.django_db
ROUTES = [
    (method, "/api/v1/" + re.sub("<.*?>", "1", str(route.pattern)))
    for route in version_1
    for method in route.callback.access.methods
    if route.name != "api_schema"
]
WRITES = [(method, path) for method, path in ROUTES if method != "GET" and path != "/api/v1/checks/"]


def turned_away(client, status):
    return [(method, path) for method, path in ROUTES if client.generic(method, path).status_code == status]


def test_every_route_needs_a_token_and_a_session_is_none(client, supervisor):
    assert turned_away(client, 401) == ROUTES
    client.force_login(supervisor)
    assert turned_away(client, 401) == ROUTES
    assert client.get("/api/v1/batches/")["WWW-Authenticate"] == "Bearer"


def test_scopes_and_roles_both_count():
    assert turned_away(Api(), 403) == []
    assert turned_away(Api(scopes=["read"]), 403) == WRITES != []
    assert turned_away(Api(scopes=["submit"]), 403) == [route for route in ROUTES if route not in WRITES]
    demoted = Api(make_user("analyst"))
    User.objects.filter(pk=demoted.user.pk).update(role="auditor")
    assert turned_away(demoted, 403) == WRITES


def test_no_route_reviews_or_signs():
    assert sorted(path.removeprefix("/api/v1/") for _, path in WRITES) == [
        "batches/",
        "batches/1/files/",
        "batches/1/start/",
        "injections/1/",
        "injections/1/file/",
        "methods/",
        "methods/1/versions/",
        "samples/1/join/",
        "samples/1/replacements/",
        "samples/1/replacements/take-back/",
        "samples/1/separate/",
    ]


@pytest.mark.parametrize("end", ["revoked", "expired", "deactivated"])
def test_a_token_ends(api, end):
    assert api.get("batches/").status_code == 200
    if end == "revoked":
        revoke_token(actor=api.user, token=api.token)
    elif end == "expired":
        ApiToken.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    else:
        User.objects.update(is_active=False)
    assert fields_at_fault(api.get("batches/"), 401) == []


def test_the_audit_trail_names_the_token(api, method):
    (event,) = api.every("audit-events/", action="method.saved")
    assert (event["actor"], event["token"]) == ("lims", f"Bench LIMS ({api.secret[:12]})")
    issued, saved = api.every("audit-events/", page_size=1)
    assert saved["previous_hash"] == issued["hash"] and api.secret not in str(issued)
    assert api.every("audit-events/", batch=1) == []
