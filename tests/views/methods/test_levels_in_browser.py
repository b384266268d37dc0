"""The grid of levels in Chromium."""

import pytest
from playwright.sync_api import expect

from confirm_app.engine.method import Level
from tests.support.browser import assert_accessible
from tests.views.methods.builders import plain_method, saved
from tests.views.methods.test_in_browser import edit, press, save, visit  # noqa: F401

pytestmark = pytest.mark.django_db(transaction=True)
PASTE = """(element, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_paste_rename_remove_and_save(page, page_problems, visit, analyst):  # noqa: F811
    def cell(label):
        return page.get_by_label(label, exact=True)

    edit(page, visit, saved(analyst, plain_method(3)))
    page.locator("[data-tab=levels-tab]").click()
    page.locator("body").evaluate(PASTE, "\tCal 1\tCal 2\r\nAnalyte 9\t1\t2\r\n")
    expect(page.locator("#level-notice")).to_contain_text("'Analyte 9' is not an analyte of the method")
    page_problems.clear()
    table = "\tUnit\tCal 1\tCal 2\r\nAnalyte 1\tng/mL\t0,5\t5\r\nAnalyte 2\tng/mL\t1\t10\r\nAnalyte 3\tnM\t2\t20\r\n"
    page.locator("body").evaluate(PASTE, table)
    expect(cell("Analyte 3: Unit")).to_have_value("nM")
    cell("Analyte 1 in level 2").evaluate(PASTE, "6\tx\n12\t\n")
    cell("Name of level 3").fill("Mix")
    cell("Analyte 1: Cut-off").evaluate(PASTE, "2,5\n4\n")
    cell("Analyte 3 in level 1").fill("two")
    expect(cell("Analyte 3 in level 1")).to_have_attribute("aria-invalid", "true")
    page.reload()
    page.locator("[data-tab=levels-tab]").click()
    expect(cell("Analyte 3 in level 1")).to_have_value("two")
    assert_accessible(page)

    page.locator("[data-tab=analytes-tab]").click()
    page.locator("#f-name").fill("Analyte 2")
    page.locator("#f-name").fill("Morphine")
    press(page, "Analyte 3")
    press(page, "Remove the analyte")
    press(page, "Change all shown…")
    page.locator("#bulk-field").select_option("acceptance")
    page.locator("#bulk-value").select_option("ich_m10")
    press(page, "Change 2 analytes")
    expect(page.locator("#f-qc_percent")).to_have_attribute("placeholder", "15")
    method = save(page, 2)
    assert method.levels == [
        Level("Cal 1", {"Morphine": 0.5, "Analyte 2": 1}),
        Level("Cal 2", {"Morphine": 6, "Analyte 2": 12}),
        Level("Mix", {"Morphine": None}),
    ]
    assert [(one.cutoff, one.acceptance) for one in method.analytes] == [(2.5, "ich_m10"), (4, "ich_m10")]

    press(page, "Edit")
    page.locator("[data-tab=levels-tab]").click()
    cell("Remove level 3").click()
    assert save(page, 3).levels == method.levels[:2]
