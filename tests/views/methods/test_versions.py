"""The list, a version's page, differences and export; and who may open what."""

import hashlib

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from msgspec.structs import replace

from confirm_app.actions.methods import add_method_version
from confirm_app.engine.method import Level
from confirm_app.models import AuditEvent, Batch
from tests.support.users import make_user
from tests.views.methods.builders import EVERYTHING, LIST, Editor, plain_method, post_list, saved

HOSTILE = '</script><b>"x'


@pytest.fixture(autouse=True)
def logged_in(client, analyst):
    client.force_login(analyst)


def page_of(client, route, *args, **query):
    return client.get(reverse(route, args=args), query)


def test_an_empty_list_says_what_to_do(client):
    assert "Import a transition list" in page_of(client, "method_list").text


def test_a_version_shows_its_departures_advice_and_batches(client, analyst):
    version = saved(analyst, EVERYTHING)
    Batch.objects.create(name="Monday's run", method_version=version, created_by=analyst)
    text = page_of(client, "method_version", version.pk).text
    for shown in (
        "Signal to noise: 2 instead of 3",
        "Loosens",
        "0.5 % instead of 1 %",
        "Monday",
        "not a profile of this",
    ):
        assert shown in text
    assert (
        "Too few diagnostic ions" in page_of(client, "method_version", saved(analyst, plain_method(1, 1), "B").pk).text
    )


def test_differences_from_any_other_version(client, analyst):
    first, other = saved(analyst), saved(analyst, plain_method(1), "Other")
    assert "only version" in page_of(client, "method_differences", first.pk).text
    second = add_method_version(actor=analyst, method=first.method, definition=plain_method(3))
    assert page_of(client, "method_differences", second.pk).text.count("Analyte added") == 1
    assert page_of(client, "method_differences", second.pk, **{"from": other.pk}).text.count("Analyte added") == 2
    assert page_of(client, "method_differences", second.pk, **{"from": "x"}).status_code == 404


@pytest.mark.parametrize("kind", ["csv", "json"])
def test_an_export_is_audited(client, analyst, kind):
    response = page_of(client, "method_export", saved(analyst).pk, kind)
    event = AuditEvent.objects.get(action="method.exported")
    assert (event.actor_login, event.after["sha256"]) == ("analyst", hashlib.sha256(response.content).hexdigest())


def test_names_stay_text(client, analyst):
    method = replace(EVERYTHING, analytes=[replace(plain_method(1, 1).analytes[0], name=HOSTILE, unit=HOSTILE)])
    method = replace(method, levels=[Level(f"{HOSTILE} {amount}", {HOSTILE: amount}) for amount in (1.0, 2.0)])
    version = add_method_version(
        actor=analyst, method=saved(analyst, name=HOSTILE).method, definition=method, note=HOSTILE
    )
    editor = Editor(client, version, copy="")
    pages = [page_of(client, route, version.pk) for route in ("method_version", "method_differences")]
    for response in (*pages, page_of(client, "method_list"), client.get(editor.url)):
        assert "&lt;b&gt;" in response.text and '<b>"x' not in response.text and '<b>\\"x' not in response.text
    disposition = page_of(client, "method_export", version.pk, "json")["Content-Disposition"]
    assert disposition == 'attachment; filename="scriptbx-v2.json"'


@pytest.mark.parametrize("role", ["auditor", "admin"])
def test_readers_change_nothing(client, analyst, role):
    version = saved(analyst)
    draft = Editor(client, version).url
    client.force_login(make_user(role))
    assert ">Edit<" not in page_of(client, "method_version", version.pk).text
    assert page_of(client, "method_export", version.pk, "csv").status_code == 200
    addresses = [
        reverse("method_edit", args=[version.pk]),
        *(draft + end for end in ("", "save/", "discard/", "proposal/")),
    ]
    refused = [post_list(client, LIST), page_of(client, "method_spectra"), *map(client.post, addresses)]
    assert {response.status_code for response in refused} == {403}


def test_query_counts_do_not_grow(client, analyst):
    def grow(size):
        version = saved(analyst, name=f"Method {size}")
        for extra in range(size):
            version = add_method_version(actor=analyst, method=version.method, definition=plain_method(3 + 9 * extra))
            batch = Batch.objects.create(name="B", method_version=version, created_by=analyst)
            batch.injections.create(number=1, order=1, role="reference", sha256="0" * 64)
        editor = Editor(client, version, copy="")
        with CaptureQueriesContext(connection) as queries:
            page_of(client, "method_list")
            page_of(client, "method_version", version.pk)
            page_of(client, "method_differences", version.pk)
            client.get(editor.url)
            editor.keep()
        return len(queries)

    grow(1)
    assert grow(2) == grow(5)
