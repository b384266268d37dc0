"""Corrections with a real mouse and keyboard."""

import pytest
from playwright.sync_api import expect

from confirm_app.engine.batch.records import Decision
from confirm_app.engine.table import LeftOut
from confirm_app.models import Result
from tests.support.batches import corrected, result_of
from tests.support.browser import assert_accessible
from tests.views.results.builders import FOREIGN_MZ, SECOND_PEAK_MIN, gc_batch

pytestmark = pytest.mark.django_db(transaction=True)
A_FEW_PIXELS_MIN = 0.006


def place_of(page, rt_min, panel=0):
    """From where Plotly drew the panel, not from the page's own reckoning."""
    box = page.locator("#chromatograms .nsewdrag").nth(panel).bounding_box()
    start, end = page.evaluate("chromatograms.layout.xaxis.range")
    return box["x"] + box["width"] * (rt_min - start) / (end - start), box["y"] + box["height"] / 2


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=5)
    page.mouse.up()
    page.wait_for_selector("#result[data-previewed]")


def click_in_plot(page, plot, point, hover_text):
    page.mouse.move(*point)
    expect(page.locator(f"{plot} .hoverlayer")).to_contain_text(hover_text)
    page.mouse.down()
    page.mouse.up()


def save(page, result):
    page.wait_for_selector("#result[data-previewed]")
    page.get_by_label("Reason", exact=True).select_option("other")
    page.get_by_label("Explanation").fill("As seen.")
    page.keyboard.press("Control+Enter")
    page.wait_for_selector(f'#result[data-revision="{result.revision + 1}"]')
    return Result.objects.get(pk=result.pk)


def test_bounds_and_noise_are_dragged_saved_and_reverted(page, visit, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    start, end = result.current.outcome.peak.bounds_min
    visit(f"/results/{result.pk}/")
    drag(page, place_of(page, end), place_of(page, 4.16))
    expect(page.locator(".headline")).to_contain_text("Preview, not saved")
    assert_accessible(page)
    page.keyboard.press("j")
    expect(page.locator("#correction-error")).to_have_text("Save or discard this correction first.")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_label("Reason", exact=True)).to_be_focused()
    assert result.revisions.count() == 1
    result = save(page, result)
    assert result.decision.bounds_min == pytest.approx((start, 4.16), abs=A_FEW_PIXELS_MIN)

    page.keyboard.press("n")
    drag(page, place_of(page, 4.0), place_of(page, 3.9))
    result = save(page, result)
    assert result.decision.noise_region_min == pytest.approx((3.9, 4.0), abs=A_FEW_PIXELS_MIN)
    x, y = centre(page.locator(".handle.noise"))
    drag(page, (x, y), (place_of(page, 3.92)[0], y))
    result = save(page, result)
    assert result.decision.noise_region_min == pytest.approx((3.87, 3.97), abs=2 * A_FEW_PIXELS_MIN)

    page.keyboard.press("4")
    page.get_by_role("button", name="Revert to revision 1").click()
    assert not save(page, result).manual


def test_one_ions_bound_is_dragged_alone(page, visit, demo):
    result = result_of(demo, "SIM-1004", "Salbutamol")
    start, end = result.current.outcome.peak.bounds_min
    visit(f"/results/{result.pk}/?view=each")
    page.keyboard.down("Shift")
    drag(page, place_of(page, end, panel=1), place_of(page, 2.38, panel=1))
    page.keyboard.up("Shift")
    decision = save(page, result).decision
    assert decision.bounds_min is None
    assert decision.ion_bounds_min == {1: pytest.approx((start, 2.38), abs=A_FEW_PIXELS_MIN)}


def test_typed_bounds_are_refused_in_words_and_a_correction_can_be_discarded(page, page_problems, visit, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    visit(f"/results/{result.pk}/?tab=correct")
    end = page.get_by_label("Bounds: end")
    end.fill("42")
    end.press("Enter")
    expect(page.locator("#correction-error")).to_contain_text("outside the trace")
    expect(end).to_have_attribute("aria-invalid", "true")
    assert "400" in page_problems.pop()
    end.fill("4.2")
    end.press("Enter")
    expect(page.locator("#effect")).to_contain_text("to 4.200 min")
    page.keyboard.press("Escape")
    page.keyboard.press("x")
    expect(page.locator(".headline")).to_contain_text("Not detected")
    page.keyboard.press("Escape")
    expect(page.locator(".headline")).to_have_text("◆Identified Clenbuterol in SIM-1001")
    assert result.revisions.count() == 1


def test_the_second_editor_is_told_and_loses_nothing(page, page_problems, visit, supervisor, demo):
    result = result_of(demo, "SIM-1004", "Salbutamol")
    visit(f"/results/{result.pk}/?tab=correct")
    page.get_by_role("checkbox", name="240.2 > 166.1").check()
    expect(page.locator("#effect")).to_contain_text("Not identified becomes ◆Identified")
    page.wait_for_selector("#result[data-previewed]")
    page.get_by_label("Reason", exact=True).select_option("interference")
    page.get_by_label("Explanation").fill("A shoulder at 2.41 min.")
    corrected(supervisor, result, noise_region_min=(2.7, 3.0))
    page.get_by_role("button", name="Save", exact=False).first.click()

    expect(page.locator("#correction-stale")).to_contain_text("supervisor changed this result")
    page.wait_for_selector('#result[data-revision="2"][data-previewed]')
    expect(page.get_by_role("checkbox", name="240.2 > 166.1")).to_be_checked()
    assert result.revisions.count() == 2 and "409" in page_problems.pop()
    page.keyboard.press("Control+Enter")
    page.wait_for_selector('#result[data-revision="3"]')
    both = Decision(noise_region_min=(2.7, 3.0), left_out=[LeftOut(1, "A shoulder at 2.41 min.")])
    assert Result.objects.get(pk=result.pk).decision == both


def test_a_candidate_and_an_extraneous_ion_are_picked_in_the_plots(page, visit, analyst, tmp_path):
    batch = gc_batch(analyst, tmp_path)
    result = result_of(batch, "double", "Target")
    visit(f"/results/{result.pk}/")
    click_in_plot(page, "#chromatograms", centre(page.locator("#chromatograms .point")), "Another candidate")
    result = save(page, result)
    assert result.decision.candidate_rt_min == pytest.approx(SECOND_PEAK_MIN, abs=0.01)
    assert result.verdict == "not_identified"

    result = result_of(batch, "foreign", "Target")
    visit(f"/results/{result.pk}/")
    tip = page.locator("#spectra .trace", has_text="extraneous").locator(".point")
    click_in_plot(page, "#spectra", centre(tip), f"m/z {FOREIGN_MZ}")
    expect(page.locator("#ion-finding")).to_contain_text("does not follow the peak")
    assert_accessible(page)
    page.get_by_role("button", name="Set this ion aside").click()
    assert save(page, result).verdict == "identified"
