"""An analyst settles a conflict and attaches a file, in Chromium."""

import pytest
from playwright.sync_api import expect

from confirm_app.models import Reinjection
from tests.support.browser import assert_accessible, log_in_as

pytestmark = pytest.mark.django_db(transaction=True)
PAGE_WITH_A_SCRIPT = b"<script>document.title = 'Ran'</script>"


def test_from_the_batch_to_a_replacement_and_an_attached_file(page, live_server, analyst, carried_over):
    log_in_as(page, live_server.url, analyst)
    page.goto(live_server.url + carried_over.batch.path)
    page.get_by_role("link", name="U-1", exact=True).click()
    assert_accessible(page)
    page.get_by_role("link", name="Replace a result…").click()
    page.get_by_label("Earlier injection").select_option(label="2. First")
    page.get_by_label("Reinjection").select_option(label="3. Again")
    page.get_by_label("Reason").fill("Carry-over")
    assert_accessible(page)
    page.get_by_role("button", name="Replace the ticked analytes").dblclick()
    expect(page.locator(".tile-replaced")).to_contain_text("Replaced by Again")
    assert Reinjection.objects.get().analytes == ["Analyte"]

    file = {"name": "förm.html", "mimeType": "text/html", "buffer": PAGE_WITH_A_SCRIPT}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Attach").click()
    with page.expect_download() as saved:
        page.get_by_role("link", name="förm.html", exact=True).click()
    assert (saved.value.suggested_filename, saved.value.path().read_bytes()) == ("förm.html", PAGE_WITH_A_SCRIPT)
    assert page.request.get(saved.value.url).headers["content-type"] == "application/octet-stream"
    assert_accessible(page)

    page.goto(f"{live_server.url}{carried_over.batch.path}table/")
    expect(page.locator(".tabulator-row:has(.badge.replaced)")).to_contain_text(["Replaced First"])
    page.context.grant_permissions(["clipboard-read"])
    page.get_by_role("button", name="Copy").click()
    marks = [line.split("\t")[-1] for line in page.evaluate("navigator.clipboard.readText()").split("\n")]
    assert marks == ["Replaced by", "", "Again", "", "", ""]
    page.locator(".tabulator-row:has(.badge.replaced) [tabulator-field=verdict]").click()
    page.keyboard.press("Control+c")
    assert page.evaluate("navigator.clipboard.readText()").split("\t")[1:] == ["Replaced by Again"]
