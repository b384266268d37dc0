"""The setting for fits, and an analyte's fixed bounds, on each way into a method."""

import msgspec
import pytest
from django.urls import reverse
from msgspec.structs import replace
from playwright.sync_api import expect

from confirm_app.engine.differences import DifferenceKind, weighed_differences
from confirm_app.engine.method import NEW_SETTINGS
from confirm_app.models import Method
from tests.views.methods.builders import LIST, Editor, plain_method, post_list, saved
from tests.views.methods.test_in_browser import edit, save, visit  # noqa: F401


@pytest.fixture
def client(client, analyst):
    client.force_login(analyst)
    return client


def test_a_method_from_a_list_fits_and_a_next_version_of_an_old_one_does_not(client, analyst):
    post_list(client, LIST)
    assert Method.objects.get().latest.definition.settings.fit_overlaps
    old = saved(analyst).method
    editor = Editor(client, url=post_list(client, LIST, url=reverse("method_import", args=[old.pk])).url)
    assert editor.save().status_code == 200
    assert (old.versions.count(), Method.objects.get(pk=old.pk).latest.definition.settings.fit_overlaps) == (2, False)


@pytest.mark.parametrize("fits", [True, False])
def test_the_preview_says_when_an_exported_method_does_not_fit(client, fits):
    exported = msgspec.json.encode(replace(plain_method(), settings=replace(NEW_SETTINGS, fit_overlaps=fits)))
    preview = post_list(client, exported, file_name="method.json", action="preview").json()["html"]
    assert ("does not fit overlapping peaks" in preview) != fits


def test_the_approver_is_warned_of_both():
    old = plain_method(1)
    new = replace(old, settings=NEW_SETTINGS, analytes=[replace(old.analytes[0], fixed_start_min=0, fixed_end_min=0.3)])
    assert [difference.effect for difference in weighed_differences(old, new)] == [DifferenceKind.LOOSER] * 3


@pytest.mark.django_db(transaction=True)
def test_both_are_set_in_the_editor(page, visit, analyst):  # noqa: F811
    edit(page, visit, saved(analyst))
    page.get_by_text("Fixed bounds, to sum isomers").click()
    page.get_by_label("Fixed start (min)").fill("-0,2")
    expect(page.locator("#analyte-findings")).to_contain_text("both a start and an end")
    page.get_by_label("Fixed end (min)").fill("0.3")
    page.get_by_role("button", name="Standard and processing").click()
    page.get_by_label("Fit overlapping peaks").check()
    method = save(page, 2)
    bounds = [(analyte.fixed_start_min, analyte.fixed_end_min) for analyte in method.analytes]
    assert (method.settings.fit_overlaps, bounds) == (True, [(-0.2, 0.3), (None, None)])
