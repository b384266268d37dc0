import io

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.support.browser import assert_accessible
from tests.support.lab import call
from tests.support.site import PASSWORD


def test_from_submission_through_return_correction_and_approval_to_amendment(site, page):
    batch_id = call(site, "upload_demo")
    call(site, "outcome", batch_id)
    site.create_user("analyst")
    call(site, "review_all", batch_id, "analyst")
    status = page.locator(".batch-head")

    def open_as(name):
        site.log_in(page, name)
        page.goto(f"{site.url}/batches/{batch_id}/signoff/")

    def sign(button):
        form = page.locator("form", has=page.get_by_role("button", name=button))
        form.get_by_label("Your password").fill(PASSWORD)
        assert_accessible(page)
        form.get_by_role("button", name=button).click()

    def submit():
        page.goto(f"{site.url}/batches/{batch_id}/signoff/")
        page.get_by_role("link", name="Check and submit").click()
        sign("Sign and submit")
        expect(status).to_contain_text("Submitted")

    def approve():
        open_as("supervisor")
        for box in page.get_by_label("I also approve the method").all():
            box.check()
        sign("Sign and approve")
        expect(status).to_contain_text("Approved")

    def correct_and_accept(choice, comment):
        page.wait_for_selector("#result[data-drawn]")
        revision = int(page.get_attribute("#result", "data-revision"))
        page.click("#tab-correct")
        page.locator("label.check", has_text=choice).click()
        page.select_option("[name=reason]", "supervisor")
        page.fill("#correction [name=comment]", comment)
        expect(page.locator("#effect")).to_be_visible()
        page.click("#save")
        page.wait_for_selector(f"#result[data-drawn][data-revision='{revision + 1}']")
        with page.expect_response("**/accept/") as accepted:
            page.click("#accept")
        assert accepted.value.ok

    open_as("analyst")
    submit()

    open_as("supervisor")
    page.get_by_label("Return Salbutamol in SIM-1004 with this comment").fill("Leave out the ion with the shoulder.")
    page.get_by_role("button", name="Return to analyst").click()
    expect(status).to_contain_text("In review")

    open_as("analyst")
    expect(page.locator("#unread-count")).to_have_text("1")
    page.get_by_role("link", name="Go on reviewing").click()
    expect(page.locator("#result")).to_contain_text("Leave out the ion with the shoulder.")
    result_address = page.url
    correct_and_accept("240.2 > 166.1", "Another compound elutes on its tail.")
    submit()
    expect(page.locator("section", has_text="Manual changes")).to_contain_text("166.1 left out")
    approve()

    (sample_id,) = map(int, page.get_by_label("What to reopen").select_option(label="SIM-1004"))
    page.get_by_label("Reason").fill("The vial may have been mixed up.")
    sign("Reopen for amendment")
    expect(status).to_contain_text("In review")
    site.log_in(page, "analyst")
    page.goto(result_address)
    correct_and_accept("Ask for reinjection", "As the supervisor asked.")
    submit()
    approve()

    site.wait_for_jobs()
    api = site.api()
    reports = api.get(f"/api/v1/batches/{batch_id}/reports/").json()["results"]
    first, second = (report for report in reports if report["injection"] == sample_id)
    assert [(report["version"], report["state"]) for report in (first, second)] == [(1, "superseded"), (2, "current")]
    pdf = api.get(f"/api/v1/reports/{second['id']}/pdf/").content
    text = " ".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(pdf)).pages)
    assert "The vial may have been mixed up." in " ".join(text.split())
    site.manage("verify_audit")
