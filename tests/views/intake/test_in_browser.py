"""Getting a batch in, with Chromium and a real worker."""

import shutil
import zipfile

import pytest
from playwright.sync_api import expect

from tests.support.batch_pages import import_method, send_batch, verdicts_on_map
from tests.support.browser import assert_accessible


@pytest.fixture(scope="module")
def version_id(site, simulated):
    return import_method(site, simulated.folder, "Simulated")


@pytest.fixture
def page(page, site):
    page.set_viewport_size({"width": 1366, "height": 768})
    site.log_in(page)
    return page


@pytest.fixture
def copy(simulated, tmp_path):
    return shutil.copytree(simulated.folder, tmp_path / "run")


def test_a_zip(page, site, version_id, simulated, tmp_path):
    with zipfile.ZipFile(tmp_path / "run.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in simulated.folder.iterdir():
            archive.write(path, f"run/{path.name}")
    send_batch(page, site, version_id, [tmp_path / "run.zip"])
    assert verdicts_on_map(page) == simulated.verdicts


def test_roles_set_on_the_page(page, site, version_id, simulated, copy):
    (copy / "reference.mzML").rename(copy / "vial_9.mzML")
    send_batch(page, site, version_id, sorted(copy.glob("*.mzML")))
    expect(page.get_by_text("This batch has no reference")).to_be_visible()
    expect(page.get_by_label("Role of blank_1.mzML")).to_have_value("blank")
    page.get_by_label("Role of vial_9.mzML").select_option("reference")
    assert_accessible(page)
    page.get_by_role("button", name="Confirm roles and start").click()
    assert verdicts_on_map(page) == simulated.verdicts
    expect(page.get_by_text("were guessed")).to_have_count(0)


def test_a_worklist_mapped_by_hand(page, site, version_id, simulated, copy):
    rows = (copy / "sequence.csv").read_text().split("\n", 1)[1]
    (copy / "sequence.csv").write_text(f"Nr,Datei,Probe,Art\n{rows}")
    send_batch(page, site, version_id, [*copy.glob("*.mzML"), copy / "sequence.csv"])
    page.get_by_role("link", name="Preview and map its columns").click()
    for label, column in (("Data file", "2. Datei"), ("Sample's name", "3. Probe"), ("Role", "4. Art")):
        with page.expect_navigation():
            page.get_by_label(label).select_option(label=column)
    assert_accessible(page)
    page.get_by_role("button", name="Use this worklist").click()
    page.get_by_role("button", name="Start processing").click()
    assert verdicts_on_map(page) == simulated.verdicts


def test_a_truncated_file_fails_alone_and_is_replaced(page, site, version_id, simulated, copy):
    cut = copy / "sample_002.mzML"
    cut.write_bytes(cut.read_bytes()[:9000])
    send_batch(page, site, version_id, sorted(copy.iterdir()))
    expect(page.locator(".injections .cause")).to_contain_text(f"{cut.name}: The file is cut short")
    page.get_by_role("button", name="Start processing").click()
    expected = [[file, name, "inconclusive" if file == cut.name else v] for file, name, v in simulated.verdicts]
    assert verdicts_on_map(page) == expected
    expect(page.locator(".notice.error")).to_contain_text(cut.name)
    assert_accessible(page)
    page.get_by_role("link", name="Replace the file").click()
    page.wait_for_selector("form.scripted")
    page.set_input_files("input[type=file]", simulated.folder / cut.name)
    assert_accessible(page)
    page.get_by_role("button", name="Replace").click()
    assert verdicts_on_map(page) == simulated.verdicts


def test_long_names_can_be_read_beside_their_roles_on_a_small_screen(page, site, version_id, simulated, copy):
    name = "150727_0_SimulatedCultureGlcM9Dil0p25_Filtrate-1-10.0x"
    page.set_viewport_size({"width": 1280, "height": 720})
    send_batch(page, site, version_id, [(copy / "sample_002.mzML").rename(copy / f"{name}.mzML")])
    field = page.get_by_label(f"Name of {name}.mzML")
    expect(field).to_have_value(name)
    for element in (field, page.get_by_role("region", name="Injections")):
        assert element.evaluate("(element) => element.scrollWidth <= element.clientWidth")


def test_a_batch_without_a_reference_gets_one(page, site, version_id, simulated, copy):
    sequence = copy / "sequence.csv"
    sequence.write_text(sequence.read_text().replace(",reference\n", ",sample\n"))
    send_batch(page, site, version_id, sorted(copy.iterdir()))
    page.get_by_role("button", name="Start processing").click()
    assert {verdict for _, _, verdict in verdicts_on_map(page)} == {"inconclusive"}
    page.get_by_label("The injection that is the reference").select_option(label="7. Reference")
    assert_accessible(page)
    with page.expect_navigation():
        page.get_by_role("button", name="Make it the reference").click()
    assert verdicts_on_map(page) == simulated.verdicts


def test_an_upload_that_breaks_off_is_retried_alone(page, page_problems, site, version_id, simulated):
    page.route("**/files/", lambda route: route.abort(), times=1)
    send_batch(page, site, version_id, sorted(simulated.folder.iterdir()))
    expect(page.get_by_role("alert")).to_contain_text("Not every file arrived")
    expect(page.locator(".uploads .broken")).to_contain_text("blank_1.mzML")
    assert_accessible(page)
    assert ["ERR_FAILED" in problem for problem in page_problems] == [True]
    page_problems.clear()
    page.get_by_role("button", name="Retry").click()
    assert verdicts_on_map(page) == simulated.verdicts
