"""Drafts: keeping what is typed, the findings, and saving."""

import json

import pytest
from django.urls import reverse

from confirm_app.actions.methods import add_method_version
from confirm_app.engine.method import Analyte, Ion, Settings
from confirm_app.models import AuditEvent, Method
from confirm_app.models.method_draft import MethodDraft
from tests.views.methods.builders import EVERYTHING, Editor, plain_method, saved


@pytest.fixture
def version(client, analyst):
    client.force_login(analyst)
    return saved(analyst)


def test_every_plain_field_has_a_control(client, version):
    text = client.get(Editor(client, version).url).text
    fields = {*Ion.__struct_fields__, *Analyte.__struct_fields__, *Settings.__struct_fields__}
    assert {name for name in fields if f'data-field="{name}"' not in text} == {"ions", "library_spectrum", "overrides"}


def test_saving_makes_a_version_and_leaves_the_old_one(client, version):
    editor = Editor(client, version)
    editor.content["analytes"][0]["rt_min"] = " 3,25 "
    editor.save(note="New column")
    assert [one.definition.analytes[0].rt_min for one in version.method.versions.order_by("number")] == [1, 3.25]
    assert AuditEvent.objects.filter(action="method.saved", why="New column").exists()
    assert not MethodDraft.objects.exists()
    assert editor.keep().status_code == 409


def test_a_copy_is_the_same_method_under_another_name(client, analyst, version):
    original = saved(analyst, EVERYTHING, "Full")
    Editor(client, original, copy="").save()
    assert Method.objects.get(name="Copy of Full").latest.definition == EVERYTHING


def test_a_faulty_draft_is_kept_as_typed_and_not_saved(client, version):
    editor = Editor(client, version)
    editor.content["analytes"][1]["ions"][0]["mz"] = "1oo"
    assert [(one["analytes"], one["path"]) for one in editor.findings("fault")] == [([1], "ions.0.mz")]
    refusal = editor.save()
    assert refusal.status_code == 400 and "Analyte 2: Ion 1, m/z: '1oo' is not a number" in refusal.json()["error"]
    assert Editor(client, version).content == editor.content


def test_the_standard_is_checked_while_editing(client, version):
    editor = Editor(client, version)
    assert not editor.findings("error")
    editor.content["standard"] = "aorc-2016"  # whose clause 20 asks for three transitions
    (error,) = editor.findings("error")
    assert "20" in error["clause"] and "2, of 3" in error["message"] and error["analytes"] == [0, 1]


def test_a_stale_draft_is_refused_until_the_newer_version_was_seen(client, supervisor, version):
    editor = Editor(client, version)
    editor.content["settings"] = {"approvers": "2"}
    add_method_version(actor=supervisor, method=version.method, definition=plain_method(3))
    assert editor.save().json()["kind"] == "stale"
    summary = client.get(f"{editor.url}save/").json()
    assert "while you were editing" in summary["html"] and "Analyte removed" in summary["html"]
    editor.save(based_on=summary["latest"])
    assert version.method.latest.definition.settings.approvers == 2


def test_two_windows_do_not_overwrite_each_other(client, version):
    first = Editor(client, version)
    second = Editor(client, url=first.url)
    first.content["analytes"].pop()
    first.keep()
    assert second.save().json()["kind"] == "stale"
    assert json.loads(MethodDraft.objects.get().text) == first.content


def test_a_draft_is_its_owners(client, supervisor, version):
    editor = Editor(client, version)
    client.force_login(supervisor)
    assert (client.get(editor.url).status_code, editor.keep().status_code) == (404, 409)


def test_only_looking_leaves_no_drafts_behind(client, version):
    assert Editor(client, version).url == Editor(client, version).url
    assert "Your drafts" not in client.get(reverse("method_list")).text


def test_discarding(client, version):
    editor = Editor(client, version)
    editor.keep()
    assert "Your drafts" in client.get(reverse("method_list")).text
    client.post(f"{editor.url}discard/")
    assert "Your drafts" not in client.get(reverse("method_list")).text


def test_a_large_method_meets_no_limit_on_fields(client, analyst, version, settings):
    editor = Editor(client, saved(analyst, plain_method(200, 4), "Large"))
    settings.DATA_UPLOAD_MAX_NUMBER_FIELDS = 10
    editor.content["analytes"][199]["ions"][3]["mz"] = "55"
    editor.save()
    assert Method.objects.get(name="Large").latest.definition.analytes[199].ions[3].mz == 55


@pytest.mark.parametrize(
    "body", [b"", b"[", b"\xff", b'{"content": {}}', b'{"content": {"standard": 1, "analytes": 2}}']
)
def test_what_no_editor_would_send(client, version, body):
    assert client.post(Editor(client, version).url, body, content_type="application/json").status_code == 400


def test_a_draft_is_audited_when_begun_and_discarded_but_not_while_typed(client, analyst, version):
    Editor(client, version)
    editor = Editor(client, version)  # the same draft, still untouched
    editor.keep()
    client.post(reverse("method_draft_discard", args=[editor.draft.pk]))
    events = AuditEvent.objects.filter(subject=f"method_draft:{editor.draft.pk}", actor=analyst)
    assert [event.action for event in events] == ["method.draft_begun", "method.draft_discarded"]
