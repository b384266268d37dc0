"""The account pages and the design system, in Chromium."""

import pytest
from django.template import Context, Template
from playwright.sync_api import expect

from confirm_app.actions.accounts import first_admin_link
from confirm_app.actions.notifications import notify
from confirm_app.templatetags.ui import SYMBOLS
from tests.support.browser import assert_accessible
from tests.support.users import PASSWORD, make_user

pytestmark = pytest.mark.django_db(transaction=True)


def log_in(page, url, name):
    page.goto(f"{url}/accounts/login/?next=/accounts/me/")
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Log in").click()
    page.wait_for_url(f"{url}/accounts/me/")


def choose_password(page):
    page.get_by_label("New password").fill(PASSWORD)
    page.get_by_label("The same again").fill(PASSWORD)
    page.keyboard.press("Enter")


def test_from_the_first_link_to_an_analyst_who_can_log_in(page, live_server):
    page.goto(live_server.url + first_admin_link())
    assert_accessible(page)
    page.get_by_label("User name").fill("admin")
    choose_password(page)
    page.wait_for_url("**/users/")
    assert_accessible(page)
    page.get_by_label("User name").fill("analyst")
    page.get_by_role("button", name="Add the user").click()
    page.get_by_role("button", name="New password link").click()
    assert_accessible(page)
    page.get_by_role("dialog").get_by_label("Reason").fill("The first was mislaid")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Reason: The first was mislaid")).to_be_visible()
    link = page.get_by_label("One-time link").input_value()
    for path in ["/audit/", "/audit/1/", "/tokens/"]:
        page.goto(live_server.url + path)
        assert_accessible(page)
    page.locator("summary", has_text="admin").last.click()
    page.get_by_role("button", name="Log out").click()
    expect(page.get_by_text("You are logged out.")).to_be_visible()
    page.goto(link)
    choose_password(page)
    expect(page.get_by_text("Your password is set.")).to_be_visible()
    log_in(page, live_server.url, "analyst")
    expect(page.get_by_text("Administration")).to_have_count(0)


def test_every_badge_and_notice_can_be_read(page, live_server):
    notify([make_user("analyst")], "A batch was returned.", "/")
    log_in(page, live_server.url, "analyst")
    page.goto(f"{live_server.url}/notifications/")
    tags = {kind.replace("run", "run_state"): values for kind, values in SYMBOLS.items()}
    source = "".join(f'{{% {tag} "{value}" %}} ' for tag, values in tags.items() for value in values)
    source += "".join(f'<p class="notice {tone}"><a href="/">Text</a></p>' for tone in ["success", "warning", "error"])
    markup = Template("{% load ui %}" + source).render(Context())
    page.locator("main").evaluate("(main, markup) => main.insertAdjacentHTML('beforeend', markup)", markup)
    assert_accessible(page)


def test_a_page_whose_session_ended_is_covered_and_keeps_what_was_typed(page, page_problems, live_server):
    make_user("analyst")
    page.clock.install()
    log_in(page, live_server.url, "analyst")
    page.goto(f"{live_server.url}/tokens/")
    page.get_by_label("Name").fill("Half typed")
    page.context.clear_cookies()
    page.clock.fast_forward(61_000)
    cover = page.get_by_role("dialog", name="You are logged out")
    expect(cover).to_be_visible()
    log_in(page.context.new_page(), live_server.url, "analyst")
    page.evaluate("dispatchEvent(new Event('focus'))")
    expect(cover).to_be_hidden()
    page.get_by_role("button", name="Issue the token").click()
    expect(page.get_by_role("rowheader", name="Half typed")).to_be_visible()
    assert all("401" in problem for problem in page_problems)
    page_problems.clear()


def test_post_json_passes_the_csrf_check_and_throws_refusals(page, page_problems, live_server):
    admin = make_user("admin")
    log_in(page, live_server.url, "admin")
    script = "async url => (await import('/static/js/site.js')).postJSON(url).catch(e => [e.status, e.kind, e.message])"
    refusal = page.evaluate(script, f"/users/{admin.pk}/deactivate/")
    assert refusal == [403, "forbidden", "Another administrator must deactivate your account."]
    assert all("403" in problem for problem in page_problems)
    page_problems.clear()
