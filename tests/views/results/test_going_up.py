"""The way from a result back to its batch."""

import pytest
from playwright.sync_api import expect


@pytest.mark.django_db(transaction=True)
def test_going_up_from_a_result_keeps_the_filters_of_the_map(page, live_server, visit, demo):
    visit(f"/results/{demo.results.first().pk}/")
    filtered = f"{live_server.url}{demo.path}?verdict=identified&analyte=clen"
    page.goto(filtered)
    for steps in ("u", "vu"):
        page.locator(".map td a").first.click()
        for key in steps:
            page.wait_for_selector("[data-key=u]")
            page.wait_for_load_state()
            with page.expect_navigation():
                page.keyboard.press(key)
        expect(page).to_have_url(filtered)
    page.get_by_role("link", name="Clear").click()
    page.get_by_role("link", name="Reports").click()
    page.get_by_role("link", name="Results", exact=True).click()
    expect(page).to_have_url(live_server.url + demo.path)
