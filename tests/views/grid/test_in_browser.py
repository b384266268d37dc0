"""Working in the grid, in Chromium. The data are simulated."""

import pytest
from playwright.sync_api import expect

from confirm_app.queries.signoff import submission_obstacle
from tests.support.assays import assay_batch
from tests.support.batches import corrected, result_of
from tests.support.browser import assert_accessible
from tests.views.grid.builders import drifting_batch, tiles

pytestmark = pytest.mark.usefixtures("transactional_db")

ROUTINE = [*["absent"] * 3, "over_cutoff", "absent", "under_cutoff", "absent", "over_cutoff"] * 3
ROUTINE += ["wrong_ratio", "absent", "over_range", "standard_lost"]
_IN_VIEW_IS_SEEN = """() => document.querySelector("#grid[data-ready-ms]:not([aria-busy=true])") &&
  [...document.querySelectorAll("#tiles .tile:not([data-seen])")].every((tile) => {
    const { top, bottom } = tile.getBoundingClientRect();
    return top < document.getElementById("grid-bar").getBoundingClientRect().bottom || bottom > innerHeight;
  })"""


def look(page):
    page.wait_for_function(_IN_VIEW_IS_SEEN)


def chosen(page):
    return [int(text.split()[0]) for text in page.locator(".tile:has(:checked) a").all_inner_texts()]


def review_whole_batch(page, exceptions):
    """From the batch's page. Returns the key presses and clicks, but for one click on each of the `exceptions`."""
    count = 0

    def click(name):
        nonlocal count
        page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()
        count += 1

    for group in ("negatives…", "controls…", "under the cut-off…"):
        click(group)
        with page.expect_navigation():
            click("Accept together")
    click("1 rejected run")
    click("results as invalid")
    page.keyboard.insert_text("To be repeated")
    with page.expect_navigation():
        click("Accept as invalid")
    click("Results")
    click("Review in a grid")
    page.wait_for_url("**review=look")
    while "review=look" in page.url:
        look(page)
        for tile in page.locator(".tile[data-doubted][data-seen]").all():
            assert int(tile.get_attribute("data-shown").split(":")[0]) in exceptions, tile.inner_text()
            tile.locator("svg").dispatch_event("click")  # without scrolling to it
        if page.locator(".tile[data-clean][data-seen]").count():
            page.keyboard.press("e")
            count += 1
        taken = page.locator(".tile:has(:checked)").first.get_attribute("data-shown")
        is_last = page.locator(".tile:not(:has(:checked))").count() == 0
        if is_last:
            with page.expect_navigation():
                page.keyboard.press("a")
        else:
            page.keyboard.press("a")
            expect(page.locator(f"[data-shown='{taken}']")).to_have_count(0)
        count += 1
    expect(page.get_by_role("link", name="Go to sign-off")).to_be_visible()
    return count


def test_a_routine_batch_is_reviewed_in_forty_key_presses_and_clicks(page, visit, client, live_server, analyst):
    batch = assay_batch(analyst, samples=86, analytes=8, cases=ROUTINE)
    faulty = {(t.file, t.analyte) for t in batch.truth if t.case in ("wrong_ratio", "standard_lost")}
    faulty.add(("QC_high.mzML", "Simulated 008"))
    rows = batch.results.exclude(verdict="").values_list("pk", "injection__file_name", "analyte")
    exceptions = {pk for pk, *place in rows if tuple(place) in faulty}
    of_accepted_runs = [tile for drug in range(7) for tile in tiles(client, batch, 2 * drug).values()]
    clean = [tile for tile in of_accepted_runs if tile.result.pk not in exceptions]
    assert sum(tile.is_doubted for tile in clean) <= 0.02 * len(clean)

    page.goto(live_server.url + batch.path)
    assert review_whole_batch(page, exceptions) <= 40
    assert submission_obstacle(batch, list(batch.injections.all())) == ""
    assert set(batch.results.filter(finding="positive").values_list("review", flat=True)) == {"accepted_in_grid"}


def test_only_what_was_seen_can_be_accepted(page, visit, analyst, supervisor, page_problems):
    batch = assay_batch(analyst, samples=30)
    visit(f"{batch.path}analytes/0/")
    look(page)
    page.keyboard.press("e")
    assert chosen(page) and max(chosen(page)) < 20
    page.keyboard.press("Escape")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("End")
    look(page)
    page.keyboard.press("Control+a")
    assert {36, 40} <= set(chosen(page)) and not {19, 20, 21, 22} & set(chosen(page))
    expect(page.locator(".tile[data-doubted] :checked")).to_have_count(0)
    assert_accessible(page)

    corrected(supervisor, result_of(batch, "Sample 027", "Morphine"), bounds_min=(1.9, 2.1))
    page.keyboard.press("a")
    expect(page.locator("#toasts")).to_contain_text("Morphine in Sample 027: supervisor changed this result")
    assert "409" in page_problems.pop() and not batch.results.exclude(review="").exists()
    assert 36 not in chosen(page) and 40 in chosen(page)


def test_selecting_flagging_and_applying_bounds(page, visit, analyst, tmp_path):
    batch = drifting_batch(analyst, tmp_path)
    corrected(analyst, result_of(batch, "late", "Drug"), bounds_min=(3.0, 3.12))
    visit(f"{batch.path}analytes/0/")
    look(page)
    page.locator(".tile svg").nth(1).click()
    page.locator(".tile svg").nth(3).click(modifiers=["Shift"])
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Space")
    assert chosen(page) == [2, 4]

    page.keyboard.press("b")
    expect(page.locator("#bounds-preview .tile")).to_have_count(2)
    assert_accessible(page)
    page.get_by_label("Reason").select_option("integration")
    page.get_by_label("Explanation").fill("Cut the tail")
    page.get_by_role("button", name="Save the bounds").dblclick()
    expect(page.get_by_text("Applied the bounds to 2 results.")).to_be_visible()

    page.get_by_role("link", name="2 early").click()
    page.wait_for_selector("#result[data-drawn]")
    page.keyboard.press("i")
    page.wait_for_url("**/grid/")
    look(page)
    for key in ("ArrowRight", "Shift+ArrowRight", "f"):
        page.keyboard.press(key)
    page.get_by_label("Why").fill("<b>Inject again</b>")
    page.keyboard.press("Enter")
    expect(page.locator(".tile", has_text="Flag by analyst: <b>Inject again</b>")).to_have_count(2)
    assert_accessible(page)
