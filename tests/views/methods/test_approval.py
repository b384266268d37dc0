"""Approving, renaming and retiring through the pages, and what the lists and the API then show."""

import pytest
from django.urls import reverse

from confirm_app.actions.methods import add_method_version
from confirm_app.models import Batch, Method, MethodApproval, SitePolicy
from confirm_app.queries.method_approval import VersionReview
from tests.support.api import Api, fields_at_fault, file_of
from tests.support.users import PASSWORD, make_user
from tests.views.methods.builders import LIST, Editor, plain_method, post_list, saved


@pytest.fixture
def version(analyst, supervisor, client):
    client.force_login(supervisor)
    return saved(analyst, plain_method(ions=3))


def post(client, route, version, **form):
    return client.post(reverse(route, args=[version.pk]), form)


def sign(client, version, password=PASSWORD):
    return post(client, "method_approve", version, password=password, seen=VersionReview(version).seen)


def test_a_supervisor_sees_the_removed_ion_and_signs(client, analyst, version):
    api, path = Api(), f"methods/{version.method_id}/versions/"
    assert "The password is wrong" in sign(client, version, "wrong").text
    assert api.read(f"{path}1/")["state"] == "unapproved"
    assert sign(client, version).status_code == 302
    assert sign(client, version).status_code == 409 and MethodApproval.objects.count() == 1
    second = add_method_version(actor=analyst, method=version.method, definition=plain_method(3, 2), note="Too weak.")
    text = client.get(reverse("method_approval", args=[second.pk])).text
    assert text.index("Ion removed") < text.index("Analyte added") < text.index("Too weak.")
    assert "version 1, which supervisor approved" in text
    assert [(v["state"], v["approved_by"]) for v in api.every(path)] == [
        ("approved", "supervisor"),
        ("unapproved", None),
    ]


def test_the_author_is_told_why_there_is_no_form(client, supervisor):
    client.force_login(supervisor)
    text = client.get(reverse("method_approval", args=[saved(supervisor).pk])).text
    assert "You wrote this version" in text and "Sign and approve" not in text


def test_a_retired_method_leaves_the_lists_and_comes_back(client, analyst, version):
    other, api = saved(analyst, name="Other"), Api()
    lists = [reverse("method_list"), reverse("batch_new"), reverse("method_differences", args=[other.pk])]
    post(client, "method_retire", version, scope="method", reason="Not used.", seen=1)
    assert "Screen is retired" in client.get(reverse("home")).text
    assert not any("Screen" in client.get(page).text for page in lists)
    assert "Screen" in client.get(reverse("method_list"), {"retired": ""}).text
    assert [method["name"] for method in api.every("methods/")] == ["Other"]
    assert api.every("methods/", retired="true") == api.every("methods/", name="Screen") != []
    assert api.read(f"methods/{version.method_id}/versions/1/")["state"] == "retired"
    upload = {"name": "B", "method": version.method_id, "files": [file_of("a.mzML", b"<mzML/>")]}
    assert fields_at_fault(api.post("batches/", upload), 409) == ["method"]
    assert client.post(reverse("batch_new"), {"name": "B", "method_version": version.pk}).status_code == 400
    assert not Batch.objects.exists()
    post(client, "method_reinstate", version, scope="method", reason="Used again.")
    client.get(reverse("home"))
    assert all("Screen" in client.get(page).text for page in lists)


def test_a_renaming_from_an_old_page_is_refused_and_keeps_what_was_typed(client, version):
    post(client, "method_rename", version, name="Theirs", rename_reason="Clearer.", seen="Screen")
    form = {"name": "Mine", "rename_reason": "Shorter."}
    refused = post(client, "method_rename", version, **form, seen="Screen")
    assert refused.status_code == 409 and Method.objects.get().name == "Theirs"
    assert all(f'value="{value}"' in refused.text for value in (*form.values(), "Theirs"))


def test_the_administrator_switches_the_requirement(client, version):
    client.force_login(make_user("admin"))
    assert "Screen, version 1" in client.get(reverse("site_policy")).text
    assert client.post(reverse("site_policy"), {"required": "no"}).status_code == 400
    client.post(reverse("site_policy"), {"required": "no", "reason": "On paper."})
    assert not SitePolicy.current().approved_methods_only and "On paper." in client.get(reverse("site_policy")).text


def test_a_new_method_has_no_standard_until_one_is_chosen(client, version):
    assert '<option value="" selected>' in client.get(reverse("method_new")).text
    for response in (post_list(client, LIST, standard=""), post_list(client, action="empty", standard="")):
        assert response.status_code == 400 and "Choose the standard for this method" in response.text
        assert "Choose a file" not in response.text
    assert Method.objects.count() == 1
    assert post_list(client, version.text, file_name="m.json", standard="").status_code == 302


def test_the_save_dialog_names_the_standard(client, version):
    editor = Editor(client, version, copy="")
    editor.content["standard"] = "aorc-2016"
    editor.keep()
    assert "judged under <strong>AORC" in client.get(f"{editor.url}save/").json()["html"]
