"""Profiles, libraries and marker sets, in Chromium."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from confirm_app.models import MarkerSet, ProfileVersion
from tests.support.browser import assert_accessible
from tests.support.libraries import MSP, scanned_reference
from tests.support.users import PASSWORD

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def logged_in(page, live_server, supervisor):
    page.goto(f"{live_server.url}/accounts/login/?next=/profiles/")
    page.get_by_label("User name").fill(supervisor.username)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url(f"{live_server.url}/profiles/")


def test_a_profile_shows_its_departures_while_it_is_typed(page):
    assert_accessible(page)
    page.get_by_role("link", name="Start a profile from WADA TD2023IDCR").click()
    page.get_by_label("Retention time, absolute").fill("0.05")
    page.get_by_role("button", name="Add a band to Ion ratios").click()
    expect(page.locator("[data-effect=rt_min]")).to_have_text("✓ Stricter")
    page.get_by_label("abundance at which the band starts").last.fill("80")
    page.get_by_label("absolute tolerance").last.fill("15")
    page.get_by_label("Name").fill("Urine")
    expect(page.locator("[data-effect=ratio_bands]")).to_have_text("! Looser")
    page.get_by_role("button", name="Remove this band").nth(1).click()
    assert_accessible(page)
    page.get_by_label("Note").fill("Validated on simulated data")
    page.get_by_role("button", name="Save the profile").click()
    expect(page.get_by_text("looser than WADA TD2023IDCR")).to_be_visible()
    assert_accessible(page)
    assert [band["from"] for band in ProfileVersion.objects.get().changes["ratio_bands"]] == [80, 50, 1]


def test_libraries_and_marker_sets(page, live_server, supervisor):
    page.get_by_role("link", name="Libraries").click()
    page.get_by_label("MSP or MGF file").set_input_files({"name": "a.msp", "mimeType": "text/plain", "buffer": MSP})
    assert_accessible(page)
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_role("link", name="Alpha <b>")).to_be_visible()
    assert_accessible(page)
    page.goto(live_server.url + reverse("library_save", args=[scanned_reference(supervisor).pk]))
    assert_accessible(page)
    page.get_by_role("button", name="Save the spectrum").click()
    expect(page.get_by_text("Saved Simulated 001 to Own library.")).to_be_visible()
    assert_accessible(page)
    page.goto(live_server.url + reverse("marker_set_list"))
    assert_accessible(page)
    page.get_by_role("link", name="Copy RTi-N").click()
    page.get_by_role("button", name="Add a marker").click()
    for cell in ("Last", "600", "16"):
        page.keyboard.type(cell)
        page.keyboard.press("Tab")
    page.get_by_label("Name of the set").fill("Ours")
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(page.get_by_text("Saved the marker set Ours.")).to_be_visible()
    assert MarkerSet.objects.get().markers[-1] == ("Last", 600, 16)
