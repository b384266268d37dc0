"""From a screen's hits to a confirmation method, and from its references to the next screen, in Chromium."""

import json

import pytest
from playwright.sync_api import expect

from confirm_app.actions.libraries import import_library
from confirm_app.models import MethodDraft
from confirm_app.readers.methods.typed import read_typed
from tests.support.batches import approved
from tests.support.browser import assert_accessible, log_in_as
from tests.support.screens import (
    ATRAZINE,
    CAFFEINE,
    CLENBUTEROL,
    CLENBUTEROL_PRODUCTS,
    LISTED_MIN,
    at,
    marked,
    screen,
    without_isotopes,
)

pytestmark = pytest.mark.django_db(transaction=True)


def drafted():
    return read_typed(json.loads(MethodDraft.objects.latest("pk").text)).require_sound()


def test_from_hits_to_methods(page, live_server, analyst, supervisor, tmp_path):
    peaks = "".join(f"{mz} {height}\n" for mz, height in CLENBUTEROL_PRODUCTS)
    entry = f"Name: Clenbuterol\nPrecursorMZ: 277.0869\nNum Peaks: 4\n{peaks}".encode()
    import_library(actor=analyst, name="Simulated", origin="own", file_name="a.msp", content=entry)
    injections = {
        "River <b>": marked(without_isotopes(at(250, ATRAZINE)), at(357, CLENBUTEROL, products=CLENBUTEROL_PRODUCTS)),
        "Well": marked(at(250, ATRAZINE, LISTED_MIN), times_min=LISTED_MIN[:3]),
        "Reference": marked(at(152, CAFFEINE)),
    }
    batch = screen(analyst, tmp_path, injections)
    log_in_as(page, live_server.url, analyst)
    page.goto(live_server.url + batch.path)
    page.get_by_role("link", name="Screening", exact=True).click()
    page.wait_for_selector("#plot[data-drawn]")
    rows = page.locator(".screening tbody tr:not(.remark)")
    expect(rows.locator("th a")).to_have_text(["Clenbuterol", "Atrazine", "Atrazine", "Clenbuterol"])
    deviation = rows.nth(0).locator("td.num").nth(4).inner_text().split()[0]
    assert float(deviation) == pytest.approx(100 * (350 - 357) / 350, abs=0.1)
    expect(rows.nth(0)).to_contain_text("100, rank 1")
    expect(rows.nth(2)).to_contain_text("-100 % at M+")
    expect(page.get_by_text("Not found: 400.")).to_be_visible()
    assert page.evaluate("document.getElementById('plot').data[1].x") == pytest.approx([1, 2, 3], abs=0.01)
    assert_accessible(page)

    rows.nth(2).get_by_role("link").click()
    page.wait_for_selector("#result[data-drawn]")
    expected, measured = page.evaluate("document.getElementById('isotopes').data.map((bars) => bars.y[2])")
    assert (expected, measured) == pytest.approx((32.4, 0), abs=0.5)
    page.go_back()

    page.get_by_role("button", name="From 2 suspects with hits").click()
    page.wait_for_url("**/drafts/**")
    atrazine, clenbuterol = drafted().analytes
    assert (atrazine.rt_min, clenbuterol.rt_min) == pytest.approx((2.5, 4.74), abs=0.01)
    masses = [277.0869, 279.0841, 203.0137, 168.0449, 132.0682]
    assert [ion.mz for ion in clenbuterol.ions] == pytest.approx(masses, abs=2e-4)
    assert clenbuterol.library_spectrum.library == "Simulated"

    approved(analyst, supervisor, batch, control_reason="Simulated")
    page.goto(f"{live_server.url}{batch.path}screening/")
    page.get_by_role("link", name="Save the references").click()
    page.get_by_label("Column").fill("BEH C18")
    assert_accessible(page)
    page.get_by_role("button", name="Save the ticked values").click()
    assert_accessible(page)
    page.get_by_role("link", name="Caffeine").click()
    assert_accessible(page)
    page.go_back()
    page.get_by_role("button", name="Add 1 compound").click()
    page.wait_for_url("**/drafts/**")
    assert [one.stored_rti for one in drafted().analytes if one.is_target] == [pytest.approx(152, abs=0.5)]
