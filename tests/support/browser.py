"""Chromium, watched for what a user would not notice: console errors, outside requests, barriers to access."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

from tests.support.processes import missing

PATIENCE_MS = 90_000
NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome", "msedge"]
# No host name resolves, so a page that asks for something outside cannot get it.
OPTIONS = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"]


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, NAMES)), playwright.chromium.executable_path)
        if not os.path.exists(path):
            missing("Chromium", "apt install chromium, or python -m playwright install chromium")
        browser = playwright.chromium.launch(executable_path=path, args=OPTIONS)
        yield browser
        browser.close()


@contextmanager
def watched_page(browser, problems):
    def note_request(request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob") and address.hostname not in ("127.0.0.1", "localhost"):
            problems.append(f"request outside the site: {request.url}")

    def note_message(message):
        if message.type == "error":
            problems.append(f"console: {message.text} ({message.location.get('url')})")

    context = browser.new_context(viewport={"width": 1400, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    context.on("request", note_request)
    context.on("console", note_message)
    context.on("weberror", lambda error: problems.append(f"script: {error.error}"))
    yield context.new_page()
    context.close()


def log_in_as(page, url, user):
    """For a page of `live_server`, without going through the login form."""
    from django.conf import settings
    from django.test import Client

    client = Client()
    client.force_login(user)
    session = client.cookies[settings.SESSION_COOKIE_NAME]
    page.context.add_cookies([{"name": session.key, "value": session.value, "url": url}])


def assert_accessible(page):
    """Fails on any breach of WCAG 2.1 A or AA that axe can find."""
    from axe_playwright_python.sync_playwright import Axe

    options = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
    breaches = [
        f"{violation['id']} at {node['target']}: {node['failureSummary']}"
        for violation in Axe().run(page, options=options).response["violations"]
        for node in violation["nodes"]
    ]
    assert not breaches, f"{page.url}\n" + "\n".join(breaches)
