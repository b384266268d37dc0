"""From a rejected run to its curve, an exclusion and a peak, in Chromium."""

from playwright.sync_api import expect

from tests.support.batches import result_of
from tests.support.browser import assert_accessible


def test_from_the_run_page_to_a_calibrators_peak(transactional_db, page, visit, assay):
    visit(f"{assay.path}run/")
    assert_accessible(page)
    page.get_by_role("button", name="Accept 6 results as invalid").click()
    page.get_by_label("Reason").fill("To be repeated")
    page.get_by_role("button", name="Accept as invalid").click()
    expect(page.get_by_text("Accepted 6 results of Amphetamine as invalid.")).to_be_visible()

    page.get_by_role("link", name="Morphine", exact=True).click()
    page.get_by_role("link", name="Logarithmic").click()
    page.get_by_role("link", name="Exclude Cal 3").click()
    page.wait_for_selector(".ruling ~ .curve-page [data-drawn]")
    assert_accessible(page)
    page.get_by_label("Reason").fill("The vial was cracked")
    page.get_by_role("button", name="Exclude the calibrator").click()
    expect(page.get_by_role("link", name="Use again: Cal 3")).to_be_visible()
    page.wait_for_selector("[data-drawn]")
    assert_accessible(page)

    last = page.locator("#plot .subplot.xy .trace:has(.point)").nth(2).locator(".point").last
    last.scroll_into_view_if_needed()
    box = last.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.wait_for_selector("#plot .hovertext")
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url(f"**/results/{result_of(assay, 'Cal 6', 'Morphine').pk}/**")

    page.get_by_role("link", name="Assay").first.click()
    expect(
        page.get_by_role("link", name="Positive, identified, needs a look, changed by hand, > 6,000 ng/mL")
    ).to_have_text("> 6,000")
    assert_accessible(page)
