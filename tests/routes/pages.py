"""The pages of a `World`, found from the routes so that a new one is walked too."""

from lxml import html

from tests.routes.rules import RULES
from tests.routes.world import routes

NOT_PAGES = ("logout", "notification_open", "batch_review", "plotly_js", "audit_export")
DOWNLOADS = ("_pdf", "_csv", "_xlsx", "_package", "_documentation", "_file", "_export")


def pages(world, role, about=("",)):
    """The route's name, the address and the parsed markup of each page whose pattern has one of the words `about`."""
    for name, pattern in routes():
        if role not in RULES.get((name, "GET"), ()) or name.startswith("api_") or name.endswith(DOWNLOADS):
            continue
        if name not in NOT_PAGES and any(word in pattern for word in about):
            response, _ = world.request(role, "GET", name)
            if response.status_code == 200 and not response.streaming and b"<main" in response.content:
                yield name, world.address(name, role), html.fromstring(response.content)
