"""Only text is checked here. Nothing is sent."""

import pytest

from confirm_app.actions.webhook_targets import require_allowed
from confirm_app.errors import Refused


def is_allowed(url):
    try:
        require_allowed(url)
    except Refused:
        return False
    return True


def test_no_host_is_allowed_by_default(settings):
    assert settings.WEBHOOK_HOSTS == [] and not is_allowed("https://lims.test/hook")


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://lims.test/hook?key=a%20b", True),
        ("HTTP://LIMS.test:8080", True),
        ("https://one-port.test/", True),
        ("http://one-port.test/", False),
        ("https://one-port.test:8443/", False),
        ("https://lims.test.other.test/", False),
        ("https://other-lims.test/", False),
        ("https://lims.test@other.test/", False),
        ("https://lims.test:80@other.test/", False),
        ("https://other.test\\@lims.test/", False),
        ("https://other.test#@lims.test/", False),
        ("https://lims.test/a\nb", False),
        ("https://lims.test:99999/", False),
        ("ftp://lims.test/", False),
        ("lims.test", False),
    ],
)
def test_the_host_must_be_on_the_list(settings, url, allowed):
    settings.WEBHOOK_HOSTS = ["lims.test", "one-port.test:443"]
    assert is_allowed(url) is allowed
