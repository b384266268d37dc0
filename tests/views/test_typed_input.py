"""In Chromium: what was typed comes back until it is saved, and a second click or a retry does no harm."""

import pytest
from playwright.sync_api import expect

from confirm_app.actions.batches import describe_batch
from confirm_app.actions.method_drafts import begin_draft
from confirm_app.models import ApiToken, Comment, MarkerSet, Submission
from confirm_app.queries import signing_summary
from tests.routes.pages import pages
from tests.routes.world import World
from tests.support.batches import result_of, submitted
from tests.support.browser import assert_accessible, log_in_as
from tests.support.users import PASSWORD

pytestmark = pytest.mark.django_db(transaction=True)

FIELDS = """[...document.querySelectorAll("form[method=post], dialog form[action]")].flatMap((form) => [...form.elements])
    .filter((field) => field.matches("textarea, select, input:not([type=hidden], [type=file], [type=checkbox], [type=radio])"))"""  # noqa: E501
IS_SECRET = """(field.type === "password" || field.type === "url" || field.name === "code")"""
TYPE_EVERYWHERE = f"""() => {FIELDS}.map((field, place) => {{
    if (field.options) field.selectedIndex = field.options.length - 1;
    else field.value = {IS_SECRET} ? "never-kept" : String(700 + place);
    field.dispatchEvent(new Event("input", {{ bubbles: true }}));
    return [field.name, {IS_SECRET} ? "" : field.value];
}})"""
PUT_BACK = "What you typed here earlier was restored"


@pytest.fixture
def visit(page, live_server):
    page.on("dialog", lambda dialog: dialog.accept())

    def visit(user, path):
        log_in_as(page, live_server.url, user)
        page.goto(live_server.url + path)

    return visit


def lose_the_next_answer(page, pattern):
    def lose(route):
        route.fetch()
        route.abort()

    page.route(pattern, lose, times=1)


@pytest.mark.slow
def test_every_form_keeps_what_was_typed_over_a_reload_but_no_secret(page, visit, settings):
    settings.WEBHOOK_HOSTS = ["127.0.0.1"]
    world, walked = World("amended"), set()
    for role in ("supervisor", "admin"):
        for name, address, markup in pages(world, role):
            fields = markup.xpath(
                "//form[@method='post' or @action]//*[self::textarea or self::input[not(@type='hidden')]]"
            )
            if fields and name not in {"login", *walked}:
                walked.add(name)
                visit(world.users[role], address)
                typed = page.evaluate(TYPE_EVERYWHERE)
                assert "never-kept" not in page.evaluate("JSON.stringify([sessionStorage, localStorage])"), name
                page.reload()
                assert page.evaluate(f"{FIELDS}.map((field) => [field.name, field.value])") == typed, name
    assert walked >= {"batch_new", "batch_setup", "analyte_detail", "profile_edit", "user_detail", "webhook_list"}


def test_typed_text_goes_once_it_is_saved_discarded_or_overtaken_or_its_user_leaves(page, visit, analyst, demo):
    visit(analyst, f"/batches/{demo.pk}/injections/")
    lot, source = page.get_by_label("Lot", exact=True), page.get_by_label("Source")
    stored = lot.input_value()
    lot.fill("L-1")
    page.reload()
    assert_accessible(page)
    page.get_by_role("button", name="Discard it").click()
    page.reload()
    expect(lot).to_have_value(stored)

    lot.fill("L-2")
    source.fill("Supplier")
    describe_batch(actor=analyst, batch=demo, material_lot="Theirs")
    page.reload()
    expect(page.locator(".notice.warning", has_text="not restored")).to_contain_text("Lot: “L-2”")
    assert (lot.input_value(), source.input_value()) == ("Theirs", "Supplier")
    page.get_by_role("button", name="Save details").click()
    expect(page.get_by_text("Saved the batch's details.")).to_be_visible()
    page.wait_for_load_state()
    assert page.evaluate("sessionStorage.length") == 0

    lot.fill("L-3")
    page.evaluate("document.querySelector('[data-forgets-all]').requestSubmit()")
    page.wait_for_url("**/login/")
    assert page.evaluate("sessionStorage.length") == 0


def test_starting_a_batch_saves_the_reference_material(page, visit):
    world = World("draft")
    visit(world.users["analyst"], f"/batches/{world.batch.pk}/injections/")
    page.get_by_label("Lot", exact=True).fill("L-1")
    page.get_by_role("button", name="Start processing").dblclick()
    page.wait_for_url(f"**/batches/{world.batch.pk}/")
    expect(page.locator(".messages .error")).to_have_count(0)
    world.batch.refresh_from_db()
    assert (world.batch.material_lot, world.batch.status) == ("L-1", "queued")


def test_rows_that_were_added_come_back(page, visit, analyst):
    visit(analyst, "/libraries/markers/new/?first=8&last=12&step=1")
    page.locator("[data-add-row]").click()
    page.keyboard.type("Decane")
    typed = page.evaluate(f"{FIELDS}.map((field) => field.value)")
    page.reload()
    assert "Decane" in typed and page.evaluate(f"{FIELDS}.map((field) => field.value)") == typed
    assert not MarkerSet.objects.exists()


def test_a_double_click_and_a_reload_issue_one_token(page, visit, analyst):
    visit(analyst, "/tokens/")
    page.get_by_label("Name").fill("Script")
    page.get_by_role("button", name="Issue the token").dblclick()
    secret = page.get_by_label("New token").input_value()
    page.reload()
    expect(page.get_by_label("New token")).to_have_value(secret)
    expect(page.get_by_text(PUT_BACK)).to_have_count(0)
    assert ApiToken.objects.count() == 1


def test_a_rows_comment_neither_returns_by_enter_nor_is_dropped(page, page_problems, visit, analyst, supervisor, demo):
    submission = submitted(analyst, demo)
    visit(supervisor, f"/batches/{demo.pk}/signoff/")
    comment = page.get_by_label("Return Salbutamol in SIM-1004 with this comment")
    comment.fill("Look at the shoulder.")
    comment.press("Enter")
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Sign and approve").click()
    expect(page.get_by_role("alert")).to_contain_text("Nothing was signed. You have typed a comment")
    expect(comment).to_have_value("Look at the shoulder.")
    assert Submission.objects.get(pk=submission.pk).state == Submission.State.PENDING
    page_problems.clear()  # the refusal's status
    page.get_by_role("button", name="Return to analyst").click()
    expect(page.get_by_text("Returned to analyst.")).to_be_visible()
    assert Comment.objects.get().text == "Look at the shoulder."


def test_comments_on_several_pages_of_results_are_all_returned(page, visit, monkeypatch, analyst, supervisor, demo):
    monkeypatch.setattr(signing_summary, "ROWS_A_PAGE", 1)
    submitted(analyst, demo)
    for number in (1, 2):
        visit(supervisor, f"/batches/{demo.pk}/signoff/?page={number}")
        page.locator("input[form=return]").fill(f"On page {number}.")
    expect(page.get_by_text("1 field on other pages")).to_be_visible()
    page.get_by_role("button", name="Return to analyst").click()
    expect(page.get_by_text("Returned to analyst.")).to_be_visible()
    assert sorted(Comment.objects.values_list("text", flat=True)) == ["On page 1.", "On page 2."]


def test_a_save_whose_answer_was_lost_can_be_tried_again(page, page_problems, visit, analyst, demo):
    result = result_of(demo, "SIM-1004", "Salbutamol")
    visit(analyst, f"/results/{result.pk}/")
    page.wait_for_selector("#result[data-drawn]")
    page.click("#tab-correct")
    page.select_option("[name=reason]", "other")
    page.fill("#correction [name=comment]", "It is noise.")
    page.reload()
    page.wait_for_selector("#result[data-drawn]")
    expect(page.locator("#correction [name=comment]")).to_have_value("It is noise.")
    page.locator("label.check", has_text="No peak").click()
    page.wait_for_selector("#result[data-previewed]")
    lose_the_next_answer(page, "**/correct/*")
    page.click("#save")
    expect(page.locator("#correction-error")).to_contain_text("cannot be reached")
    page.click("#save")
    expect(page.locator("#toasts")).to_contain_text(f"Saved as revision {result.revision + 1}.")
    assert result.revisions.count() == result.revision + 1
    assert page.evaluate("sessionStorage.length") == 0

    draft = begin_draft(actor=analyst, definition=demo.method_version.definition)
    visit(analyst, f"/methods/drafts/{draft.pk}/")
    lose_the_next_answer(page, f"**/drafts/{draft.pk}/")
    page.fill("#method-name", "First")
    expect(page.locator("#kept")).to_have_text("Draft not kept")
    page.fill("#method-name", "Second")
    expect(page.locator("#kept")).to_have_text("Draft kept")
    draft.refresh_from_db()
    assert draft.name == "Second"
    assert all("ERR_FAILED" in problem for problem in page_problems)
    page_problems.clear()
