"""Two people on one result."""

import pytest
from playwright.sync_api import expect

from confirm_app.actions import review, signoff
from confirm_app.actions.injections import update_injections
from confirm_app.models import Result
from tests.support.batches import corrected, processed, result_of, submitted
from tests.views.results.builders import content, post
from tests.views.results.test_correcting_in_browser import A_FEW_PIXELS_MIN, drag, place_of, save

in_browser = pytest.mark.django_db(transaction=True)


def flag(actor, result):
    review.flag_result(actor=actor, result=result, revision=result.revision, comment="Look at the blank.")


def returned(actor, result):
    submission = submitted(actor, result.batch, [result.injection])
    signoff.send_back(actor=actor, submission=submission, results={result.pk: "Once more."})


def renamed(actor, result):
    update_injections(
        actor=actor, batch=result.batch, changes={result.injection_id: {"sample_id": "X-9"}}, why="Label."
    )
    processed(result.batch)


NEWS = {
    "Look at the blank.": flag,
    "Seal broken.": lambda actor, result: review.comment_on_result(actor=actor, result=result, text="Seal broken."),
    "Accepted": lambda actor, result: review.accept_result(actor=actor, result=result, revision=result.revision),
    "together": lambda actor, result: review.accept_together(actor=actor, batch=result.batch),
    "revision 2": lambda actor, result: corrected(actor, result, hold="reinject"),
    "Returned": returned,
    "X-9": renamed,
}
ACTIONS = {
    "result_accept": {},
    "result_flag": {"text": "Mine."},
    "result_comment": {"text": "Mine."},
    "result_preview": {"hold": "withheld"},
    "result_correct": {"hold": "withheld", "reason": "other", "comment": "Mine."},
}


@pytest.mark.parametrize("told", NEWS)
def test_every_action_is_refused_with_the_news_and_works_once_that_is_seen(client, supervisor, demo, told):
    result = demo.results.filter(verdict="not_detected", injection__role="sample").order_by("-priority").first()
    seen = content(client, result)["seen"]
    NEWS[told](supervisor, result)
    now = Result.objects.filter(pk=result.pk).values("review", "reviewed_by", "revision")
    before = now.get()
    for route, fields in ACTIONS.items():
        refusal = post(client, route, result, seen=seen, **fields).json()
        assert refusal["kind"] == "stale" and told in refusal["error"] and "supervisor" in refusal["error"], route
    assert now.get() == before and not result.comments.filter(text="Mine.").exists()
    for route, fields in ACTIONS.items():
        shown = content(client, result)
        assert post(client, route, result, seen=shown["seen"], revision=shown["revision"], **fields).status_code == 200


def test_work_on_other_results_is_no_news(client, supervisor, demo):
    result, other = result_of(demo, "SIM-1001", "Clenbuterol"), result_of(demo, "SIM-1004", "Salbutamol")
    seen = content(client, result)["seen"]
    for act in (flag, NEWS["together"], NEWS["revision 2"]):
        act(supervisor, other)
    assert post(client, "result_accept", result, seen=seen).json() == {"review": "accepted"}


@in_browser
def test_accept_does_not_remove_a_flag_that_was_set_after_the_result_was_fetched_ahead(
    page, page_problems, visit, supervisor, demo
):
    with page.expect_response("**/content/*") as ahead:
        visit(f"/batches/{demo.pk}/review/")
    following = Result.objects.get(pk=ahead.value.json()["id"])
    flag(supervisor, following)
    page.click("#accept")
    page.wait_for_selector(f"#result[data-drawn='{following.pk}']")
    page.click("#accept")
    expect(page.locator("#toasts")).to_contain_text("supervisor: Flagged")
    expect(page.locator("[data-region=notices]")).to_contain_text("Look at the blank.")
    assert Result.objects.get(pk=following.pk).review == "flagged" and "409" in page_problems.pop()

    page.click("#comment")
    page.fill("#note-text", "The blank is clean.")
    review.comment_on_result(actor=supervisor, result=following, text="And at the control.")
    page.keyboard.press("Enter")
    expect(page.locator("#note .notice")).to_contain_text("And at the control.")
    expect(page.locator("#note-text")).to_have_value("The blank is clean.")
    assert "409" in page_problems.pop()
    page.keyboard.press("Enter")
    expect(page.locator("#note")).to_be_hidden()
    assert following.comments.last().text == "The blank is clean."


@in_browser
def test_corrections_of_different_bounds_are_both_kept_and_a_clash_is_named(
    page, page_problems, visit, supervisor, demo
):
    result, stale = result_of(demo, "SIM-1001", "Clenbuterol"), page.locator("#correction-stale")
    start, end = result.current.outcome.peak.bounds_min
    visit(f"/results/{result.pk}/")
    result = corrected(supervisor, result, bounds_min=(4.08, end))
    drag(page, place_of(page, end), place_of(page, 4.16))
    expect(stale).to_contain_text("kept, in addition to that change")
    result = save(page, result)
    assert result.decision.bounds_min == pytest.approx((4.08, 4.16), abs=A_FEW_PIXELS_MIN) and start < 4.07

    page.click("#tab-correct")
    result = corrected(supervisor, result, bounds_min=(4.09, 4.17))
    page.get_by_label("Bounds: start", exact=True).fill("4.07")
    page.keyboard.press("Enter")
    expect(stale).to_contain_text("replaces their change to: Bounds: start.")
    result = save(page, result)
    assert result.decision.bounds_min == (4.07, 4.17)

    page.click("#tab-correct")
    result = corrected(supervisor, result, no_peak=True)
    page.get_by_label("Bounds: end", exact=True).fill("4.18")
    page.keyboard.press("Enter")
    expect(stale).to_contain_text("replaces their change to: Peak.")
    assert save(page, result).decision.bounds_min == (4.07, 4.18)
    assert ["409" in problem for problem in page_problems] == [True] * 3
    page_problems.clear()
