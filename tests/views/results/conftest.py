import pytest
from django.conf import settings


@pytest.fixture
def client(client, analyst):
    client.force_login(analyst)
    return client


@pytest.fixture
def visit(page, live_server, client):
    """Opens a path as the analyst, on the smallest screen that the page is made for, and waits for its plots."""
    session = client.cookies[settings.SESSION_COOKIE_NAME]
    page.context.add_cookies([{"name": session.key, "value": session.value, "url": live_server.url}])
    page.set_viewport_size({"width": 1366, "height": 768})

    def visit(path):
        page.goto(live_server.url + path)
        page.wait_for_selector("[data-drawn]")

    return visit
