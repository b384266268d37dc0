"""The batch page, with Chromium and a real worker."""

import pytest
from playwright.sync_api import expect

from tests.support.batch_pages import import_method, send_batch, verdicts_on_map
from tests.support.browser import assert_accessible
from tests.support.lab import simulate


@pytest.fixture
def page(page, site):
    page.set_viewport_size({"width": 1366, "height": 768})
    site.log_in(page)
    return page


def upload(page, site, simulated, method):
    send_batch(page, site, import_method(site, simulated.folder, method), sorted(simulated.folder.iterdir()))
    page.wait_for_selector(".map[data-ready-ms]")


def test_negatives_are_accepted_together(page, site, simulated):
    upload(page, site, simulated, "Together")
    negatives = sum(verdict == "not_detected" for _, _, verdict in simulated.verdicts)
    page.get_by_role("button", name=f"Accept {negatives} negatives").click()
    assert_accessible(page)
    page.get_by_role("button", name="Accept together").click()
    expect(page.get_by_text(f"{negatives} of {len(simulated.verdicts)} reviewed")).to_be_visible()
    expect(page.get_by_role("link", name="Not detected, reviewed")).to_have_count(negatives)
    with page.expect_navigation():
        page.get_by_label("Review", exact=True).first.select_option("open")
    assert verdicts_on_map(page) == [row for row in simulated.verdicts if row[2] != "not_detected"]


def test_processing_again_shows_the_verdicts_that_moved(page, site, simulated, tmp_path):
    upload(page, site, simulated, "Before")
    header, *rows = (simulated.folder / "method.csv").read_text().splitlines()
    (tmp_path / "method.csv").write_text("\n".join([header, *rows[3:]]))  # leaves the first analyte one ion
    version_id = import_method(site, tmp_path, "After")
    page.get_by_role("link", name="Process again").click()
    page.get_by_label("Method").select_option(str(version_id))
    page.get_by_label("Reason").fill("One ion only")
    assert_accessible(page)
    page.get_by_role("button", name="Process again").click()
    after = verdicts_on_map(page)
    moved = [old for old, new in zip(simulated.verdicts, after, strict=True) if old != new]
    assert {analyte for _, analyte, _ in moved} == {"Simulated 001"}
    assert ["sample_001.mzML", "Simulated 001", "identified"] in moved
    page.get_by_role("link", name=f"{len(moved)} verdict").click()
    expect(page.locator("table:has(thead) tbody tr")).to_have_count(len(moved))
    assert_accessible(page)


def test_a_map_larger_than_the_screen_by_keyboard_and_by_scrolling(page, site, tmp_path):
    simulated = simulate(tmp_path, samples=30, analytes=60, points=100)
    upload(page, site, simulated, "Large")
    assert page.locator(".map td").count() < 34 * 60
    page.locator(".map td a").first.focus()
    for key in ("End", "PageDown", "PageDown", "PageDown", "ArrowDown", "ArrowLeft", "ArrowLeft"):
        page.keyboard.press(key)
    expect(page.locator("#map-caption")).to_contain_text("Simulated 058 in Sample 030: identified, needs a look. ")
    assert ["sample_030.mzML", "Simulated 058", "identified"] in simulated.verdicts
    expect(page.locator(":focus")).to_be_in_viewport(ratio=1)
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("Simulated 058")
    page.go_back()
    expect(page.locator(".map tbody tr").nth(31).locator("td").nth(57)).to_be_in_viewport()
    page.locator(".map-scroll").evaluate("(map) => map.scrollTo(map.scrollWidth, 0)")
    expect(page.locator(".map td")).to_have_count(34 * 60)
    assert verdicts_on_map(page) == simulated.verdicts
