"""The review of a batch, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from confirm_app.actions.review import accept_passing
from confirm_app.models import Result
from confirm_app.queries.review_queue import queue
from tests.support.batches import corrected, result_of
from tests.support.browser import assert_accessible
from tests.views.results.builders import HOSTILE, gc_batch

pytestmark = pytest.mark.django_db(transaction=True)


def drawn(page, result):
    page.wait_for_selector(f'#result[data-drawn="{result.pk}"]')
    expect(page.locator("h1")).to_have_text(str(result))
    assert f"/results/{result.pk}/" in page.url


def x_ranges(page):
    return page.evaluate("['xaxis', 'xaxis2'].map(name => chromatograms.layout[name].range)")


def test_a_batch_is_reviewed_from_the_keyboard(page, visit, demo):
    first, second, third, *rest = queue(demo).filter(priority__lt=3)
    visit(f"/batches/{demo.pk}/review/")
    drawn(page, first)
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    assert_accessible(page)
    for key, result in [("j", second), ("ArrowRight", third), ("k", second), ("ArrowLeft", first), ("a", second)]:
        page.keyboard.press(key)
        drawn(page, result)

    page.keyboard.press("f")
    page.keyboard.type("ask for a rerun")  # holds the keys for accept and flag
    page.keyboard.press("Enter")
    drawn(page, third)
    page.go_back()
    drawn(page, second)
    expect(page.locator(".result-notices")).to_contain_text("Flagged by analyst: ask for a rerun")
    page.keyboard.press("m")
    page.keyboard.type("Rerun done.\n")
    expect(page.locator("#history")).to_contain_text("Rerun done.")
    drawn(page, second)
    assert [Result.objects.get(pk=r.pk).review for r in (first, second, third)] == ["accepted", "flagged", ""]

    page.keyboard.press("?")
    expect(page.get_by_role("dialog", name="Keys")).to_be_visible()
    assert_accessible(page)
    page.keyboard.press("Escape")
    page.keyboard.press("l")
    page.keyboard.down("a")
    drawn(page, third)
    page.keyboard.down("a")  # held down, which must not accept the next one
    page.keyboard.up("a")
    expect(page.locator("#walk-left")).to_have_text(f"{len(rest) + 1} to review")
    for key in "234c":
        page.keyboard.press(key)
        assert_accessible(page)
    assert Result.objects.get(pk=third.pk).review == ""

    for result in [third, *rest]:
        drawn(page, result)
        page.keyboard.press("a")
    expect(page.locator("#walk-done")).to_be_visible()
    assert demo.results.filter(review="accepted").count() == len(rest) + 3


def test_a_review_goes_through_as_many_results_as_the_batch_page_counts(page, visit, demo, analyst):
    whole = queue(demo).filter(priority__lt=3).count()
    left = whole - accept_passing(actor=analyst, batch=demo, group="controls")
    assert 1 < left < whole
    visit(f"/batches/{demo.pk}/review/")
    page.get_by_role("link", name=demo.name, exact=True).click()
    page.get_by_role("link", name=f"Look at {left} results").click()
    expect(page.locator("#walk-place")).to_have_text(f"1 of {left}")
    page.wait_for_selector("#result[data-drawn]")
    accepted = page.url
    page.keyboard.press("a")
    expect(page.locator("#walk-place")).to_have_text(f"2 of {left}")
    visit(accepted[accepted.index("/results/") :])
    expect(page.locator("#walk-place")).to_have_text(f"1 of {whole}")


def test_the_view_is_in_the_address_and_zoom_is_linked(page, visit, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    visit(f"/results/{result.pk}/")
    for key in "oes":
        page.keyboard.press(key)
        drawn(page, result)
    page.context.clear_cookies(name="result_view")
    visit(page.url[page.url.index("/results/") :])
    expect(page.locator("#view [aria-pressed=true]")).to_have_text(["Mirror", "Each", "Absolute", "Peak"])
    expect(page.locator(".handle.bound")).to_have_count(8)
    assert "−" not in page.locator("#chromatograms").text_content()

    whole = x_ranges(page)
    panel = page.locator("#chromatograms .nsewdrag").first.bounding_box()
    page.mouse.move(panel["x"] + 20, panel["y"] + 60)
    page.mouse.down()
    page.mouse.move(panel["x"] + panel["width"] / 2, panel["y"] + 60, steps=4)
    page.mouse.up()
    page.wait_for_function("end => chromatograms.layout.xaxis2.range[1] < end - 0.1", arg=whole[0][1])
    assert x_ranges(page)[0] == x_ranges(page)[1]
    page.keyboard.press("z")
    page.wait_for_function("end => chromatograms.layout.xaxis2.range[1] === end", arg=whole[0][1])


def test_a_result_that_changed_unseen_is_not_accepted(page, page_problems, visit, supervisor, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    visit(f"/results/{result.pk}/")
    corrected(supervisor, result, no_peak=True)
    page.keyboard.press("a")
    expect(page.locator("#toasts")).to_contain_text("supervisor changed this result")
    expect(page.locator(".headline")).to_contain_text("Not detected")
    assert Result.objects.get(pk=result.pk).review == "" and "409" in page_problems.pop()


def test_one_analyte_across_the_batch(page, visit, demo):
    visit(f"/results/{result_of(demo, 'SIM-1004', 'Salbutamol').pk}/")
    page.keyboard.press("v")
    page.wait_for_selector("#trends[data-drawn]")
    expect(page.locator(".tiles polyline.own")).to_have_count(12 * 4)
    assert_accessible(page)
    point = page.locator("#trends .subplot.xy .scatterlayer .point").last.bounding_box()
    page.mouse.move(point["x"] + point["width"] / 2, point["y"] + point["height"] / 2)
    expect(page.locator("#trends .hoverlayer")).to_contain_text("Positive control urine")
    page.mouse.down()
    page.mouse.up()
    drawn(page, result_of(demo, "Positive control urine", "Salbutamol"))
    page.keyboard.press("k")
    drawn(page, result_of(demo, "Reference mix", "Salbutamol"))


def test_names_stay_text_in_plots_and_lists(page, visit, analyst, tmp_path):
    batch = gc_batch(analyst, tmp_path, analyte=HOSTILE, suffix=HOSTILE)
    result = batch.results.get(position=0, injection__file_name="double.mzML")
    for path, plot in ((f"/results/{result.pk}/", "#chromatograms"), (f"/batches/{batch.pk}/analytes/0/", "#trends")):
        visit(path)
        page.keyboard.press("l")
        page.evaluate(f"Plotly.Fx.hover('{plot[1:]}', [{{curveNumber: {int(plot == '#trends')}, pointNumber: 1}}])")
        expect(page.locator(f"{plot} .hoverlayer")).to_contain_text(HOSTILE)
        expect(page.locator("h1")).to_have_text(re.compile(f"^{re.escape(HOSTILE)}"))
        expect(page.locator("main img, main svg a, a[href*='//x.invalid']")).to_have_count(0)
