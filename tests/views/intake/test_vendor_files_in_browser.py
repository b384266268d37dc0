"""Dropping an instrument's folder, with Chromium, a real worker and a stand-in converter."""

from playwright.sync_api import expect

from tests.support.batch_pages import import_method, verdicts_on_map
from tests.support.browser import assert_accessible
from tests.support.vendor_files import from_instruments, stand_in, true_verdicts, write_parts


def drop(page, path):
    """As from a file manager, so that the page gets a folder's entry."""
    session, data = page.context.new_cdp_session(page), {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    box = page.locator(".drop").bounding_box()
    for kind in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": kind, "x": box["x"] + 9, "y": box["y"] + 9, "data": data})


def test_a_dropped_folder_of_vendors_files_gives_results(page, new_site, simulated, tmp_path):
    site = new_site(MSCONFIRM_CONVERTER=stand_in()).start()
    version_id = import_method(site, simulated.folder, "Simulated")
    write_parts(tmp_path / "Monday", from_instruments(simulated.folder))
    site.log_in(page)
    page.goto(f"{site.url}/batches/new/?version={version_id}")
    page.get_by_label("Batch name").fill("Simulated run")
    page.wait_for_selector("form.scripted")
    drop(page, tmp_path / "Monday")
    names = ["-50% [1].raw", "Day 1.wiff", "QC 1.d", "sequence.csv"]
    expect(page.locator(".uploads [data-name]")).to_have_text([f"Monday/{name}" for name in names])
    page.get_by_role("button", name="Upload").click()
    found = verdicts_on_map(page)
    assert sorted(row[1:] for row in found) == sorted(row[1:] for row in true_verdicts(simulated))
    page.goto(f"{site.url}/batches/1/injections/")
    expect(page.get_by_role("link", name="Day 1.wiff", exact=True)).to_have_count(5)
    assert_accessible(page)
    page.goto(f"{site.url}/status/")
    expect(page.get_by_role("row").filter(has_text="Converter").first).to_contain_text("stand_in_converter.py")
