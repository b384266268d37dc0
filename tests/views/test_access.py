import json

import pytest
from django.contrib.auth.models import AnonymousUser
from django.contrib.messages.storage.cookie import CookieStorage
from django.http import HttpResponse
from django.views.defaults import server_error

from confirm_app.engine.errors import InputError
from confirm_app.errors import Conflict, Forbidden, Refused, Stale
from confirm_app.permissions import Permission
from confirm_app.web.access import allow
from tests.support.users import make_user

pytestmark = pytest.mark.django_db
FETCH = {"Accept": "application/json"}
REFUSALS = [
    (Refused("No <b>"), 400, "refused"),
    (InputError("No <b>"), 400, "input"),
    (Forbidden("No <b>"), 403, "forbidden"),
    (Conflict("No <b>"), 409, "conflict"),
    (Stale("No <b>"), 409, "stale"),
]


def answer(request, role="analyst", error=None):
    @allow(Permission.REVIEW, methods=("GET", "POST"))
    def view(request):
        if error:
            raise error
        return HttpResponse()

    request.user = make_user(role) if role else AnonymousUser()
    request._messages = CookieStorage(request)
    return view(request)


@pytest.mark.parametrize(("role", "status"), [("analyst", 200), ("auditor", 403), ("admin", 403), (None, 302)])
def test_the_permission_decides(rf, role, status):
    response = answer(rf.get("/x/"), role)
    assert response.status_code == status
    assert "no-store" in response["Cache-Control"]


def test_methods(rf):
    assert (answer(rf.head("/x/")).status_code, answer(rf.delete("/x/")).status_code) == (200, 405)


def test_a_lims_session_opens_no_page(client):
    client.force_login(make_user("lims"))
    assert client.get("/audit/").status_code == 403


def test_without_a_login(rf):
    assert answer(rf.get("/x/?a=1"), None).url == "/accounts/login/?next=/x/%3Fa%3D1"
    assert answer(rf.post("/x/", headers={"Referer": "/form/"}), None).url == "/accounts/login/?next=/form/"
    assert answer(rf.get("/x/", headers=FETCH), None).status_code == 401


@pytest.mark.parametrize(("error", "status", "kind"), REFUSALS)
def test_a_refusal_reaches_scripts_and_pages(rf, error, status, kind):
    response = answer(rf.post("/x/", headers=FETCH), error=error)
    body = json.loads(response.content)
    assert (response.status_code, body["error"], body["kind"]) == (status, "No <b>", kind)
    page = answer(rf.get("/x/"), error=error)
    assert page.status_code == status
    assert b"No &lt;b&gt;" in page.content


def test_a_refused_form_returns_to_its_page_but_never_to_another_site(rf):
    request = rf.post("/x/", headers={"Referer": "http://testserver/form/"})
    assert answer(request, error=Conflict("Locked")).url == "http://testserver/form/"
    assert [str(message) for message in request._messages] == ["Locked"]
    assert answer(rf.post("/x/", headers={"Referer": "http://other.invalid/"}), error=Conflict("")).status_code == 409


def test_error_pages(client, rf, django_assert_num_queries):
    assert "Page not found" in client.get("/no/such/page/").text
    with django_assert_num_queries(0):
        assert "Something went wrong" in server_error(rf.get("/")).text
