"""A new analyst's way from a transition list to a result's overlay, with Chromium and a real worker."""

from itertools import product

from playwright.sync_api import expect

from confirm_app.simulation import write_demo
from tests.support.batch_pages import verdicts_on_map
from tests.support.browser import assert_accessible


def test_from_a_method_to_an_overlay(page, new_site, tmp_path):
    folder = tmp_path / "run"
    truth = write_demo(folder)
    site = new_site().start("--no-worker")  # so that the wait can be seen, however fast the worker is
    page.set_viewport_size({"width": 1366, "height": 768})
    site.log_in(page)
    assert_accessible(page)

    page.get_by_role("link", name="Import a method").click()
    page.get_by_label("Name", exact=True).fill("Confirmation")
    page.get_by_label("Standard", exact=True).select_option("wada-td2023idcr")
    page.get_by_label("Transition list").set_input_files(folder / "method.csv")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Saved Confirmation, version 1")).to_be_visible()

    page.get_by_role("navigation", name="Main").get_by_role("link", name="New batch").click()
    page.get_by_label("Batch name").fill("Simulated run")
    page.set_input_files("input[type=file]", [*folder.glob("*.mzML"), folder / "sequence.csv"])
    expect(page.locator(".uploads li")).to_have_count(13)
    assert_accessible(page)
    page.get_by_role("button", name="Upload").click()

    expect(page.get_by_text("no worker is running")).to_be_visible()
    expect(page.locator(".file-tiles .queued")).to_have_count(12)
    assert_accessible(page)
    site.spawn("worker")
    assert verdicts_on_map(page) == sorted([t.file, t.analyte, t.verdict] for t in truth)
    assert_accessible(page)

    page.locator(".map tr", has_text="SIM-1001").get_by_role("link", name="Identified").click()
    expect(page.locator("h1")).to_contain_text("Clenbuterol")
    page.wait_for_selector("#chromatograms .scatterlayer .trace", state="attached")
    drawn = page.locator("#chromatograms").evaluate("(plot) => plot.data.map((trace) => trace.name ?? '')")
    for injection, product_mz in product(("SIM-1001", "Reference mix"), ("203", "132.1", "168", "259.1")):
        assert any(name.startswith(injection) and name.endswith(product_mz) for name in drawn)

    page.get_by_role("link", name="Home").click()
    expect(page.get_by_text("13 results to look at")).to_be_visible()
    assert_accessible(page)
    page.get_by_label("Analyte").fill("clenbuterol")
    page.get_by_role("button", name="Search").click()
    expect(page.locator("tbody tr", has_text="SIM-1001").filter(has_text="Identified")).to_have_count(1)
    assert_accessible(page)
    site.manage("verify_audit")
