"""The table of a whole batch."""

import csv
import io

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from confirm_app.actions.injections import update_injections
from confirm_app.models import AuditEvent
from tests.support.assays import assay_batch
from tests.support.batches import corrected, processed, result_of
from tests.support.browser import assert_accessible
from tests.views.results.builders import FETCH, HOSTILE

in_browser = pytest.mark.django_db(transaction=True)
AWKWARD = {"Sample 001": "=1+1", "Sample 002": '"=1+1"', "Sample 003": HOSTILE}


@pytest.fixture
def assay(analyst):
    batch = assay_batch(analyst)
    changes = {batch.injections.get(name=old).pk: {"name": new} for old, new in AWKWARD.items()}
    update_injections(actor=analyst, batch=batch, changes=changes, why="To test.")
    return processed(batch)


def column(page, key):
    return page.locator(f".tabulator-cell[tabulator-field={key}]")


def clipboard(page):
    return [line.split("\t") for line in page.evaluate("navigator.clipboard.readText()").splitlines()]


@in_browser
def test_columns_are_chosen_sorted_filtered_copied_and_exported(page, visit, assay):
    results = assay.results.filter(analyte="Morphine", injection__role="sample")
    peaks = {result.injection.name: result.current.outcome.peak for result in results}
    tallest_first = sorted(peaks, key=lambda name: -peaks[name].ions[0].height if peaks[name] else 0)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visit(f"/results/{results[0].pk}/")
    page.keyboard.press("u")
    page.get_by_role("link", name="Table", exact=True).click()
    expect(page.locator("#table-count")).to_have_text(f"{assay.results.count()} results")
    assert_accessible(page)

    page.get_by_label("Filter Role").select_option("sample")
    page.get_by_label("Filter Analyte").fill("morphine")
    page.get_by_text("Columns", exact=True).click()
    page.get_by_label("Height", exact=True).check()
    page.get_by_label("Ion 2", exact=True).uncheck()
    page.keyboard.press("Escape")
    page.get_by_label("Filter Review").select_option("not_reviewed")  # which leaves out the internal standard
    for _ in range(2):
        page.get_by_label("Sort by Ion 1: Height").click()
    expect(column(page, "name")).to_have_text(tallest_first)
    page.reload()
    expect(column(page, "name")).to_have_text(tallest_first)
    assert column(page, "ion2_area").count() == 0 and peaks[tallest_first[-1]] is None

    page.get_by_role("button", name="Copy").click()
    headings, *rows = clipboard(page)
    assert [row[0] for row in rows] == ["'=1+1", HOSTILE, '\'"=1+1"']
    assert float(rows[0][headings.index("Ion 1: Height")]) == peaks["=1+1"].ions[0].height
    assert rows[2][headings.index("Ion 1: Height")] == ""
    column(page, "name").first.click()
    page.keyboard.press("Shift+ArrowDown")
    page.keyboard.press("Shift+ArrowRight")
    page.keyboard.press("Control+c")
    assert clipboard(page) == [["'=1+1", "Morphine"], [HOSTILE, "Morphine"]]

    with page.expect_download() as download:
        page.get_by_role("button", name="Export xlsx").click()
    header, *rows = load_workbook(io.BytesIO(download.value.path().read_bytes()))["Results"].iter_rows()
    assert [(row[0].value, row[0].data_type) for row in rows] == [(name, "s") for name in tallest_first]
    assert len(header) == len(headings) + 1 and header[-1].value == "simulated"

    between = (peaks["=1+1"].ions[0].height + peaks[HOSTILE].ions[0].height) / 2
    for text, names in ((f">{between:.1f}", ["=1+1"]), ("high", []), (f"0..{between:.0f}", [HOSTILE])):
        page.get_by_label("Filter Ion 1: Height").fill(text)
        expect(column(page, "name")).to_have_text(names)
    column(page, "name").click()
    page.keyboard.press("Enter")
    page.wait_for_selector(f"[data-drawn='{result_of(assay, HOSTILE, 'Morphine').pk}']")


def test_an_export_is_recorded_and_refused_if_it_is_faulty_or_out_of_date(client, analyst, assay):
    result, address = result_of(assay, "=1+1", "Morphine"), f"{assay.path}table.csv"
    seen = client.get(f"{assay.path}table/rows/").json()["seen"]
    asked = {"columns": "name concentration", "results": result.pk, "seen": seen}
    rows = list(csv.reader(io.StringIO(b"".join(client.post(address, asked).streaming_content).decode("utf-8-sig"))))
    assert rows == [["name", "concentration", "simulated"], ["'=1+1", repr(result.concentration), "yes"]]
    assert AuditEvent.objects.latest("sequence").summary == "Exported 1 of the results of Assay as csv"
    faults = [
        ({"columns": "name sha256"}, "no column 'sha256'"),
        ({"columns": "name name"}, "each column only once"),
        ({"results": 10**9}, "no result '1000000000'"),
        ({"results": "1e3"}, "by their numbers"),
        ({"results": ""}, "no result to export"),
    ]
    for fault, cause in faults:
        assert cause in client.post(address, asked | fault, headers=FETCH).json()["error"]
    corrected(analyst, result, no_peak=True)
    assert "changed after you opened the table" in client.post(address, asked, headers=FETCH).json()["error"]
