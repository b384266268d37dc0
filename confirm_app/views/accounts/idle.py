"""The idle timeout. Django ends a session SESSION_COOKIE_AGE after it was last saved; activity saves it."""

import time
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from confirm_app.web.once import REPLAYED

_ACTIVE_AT = "active_at"


class ActivityMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        # A repeat may have read the session before the first post changed it.
        if "X-Background" not in request.headers and not response.has_header(REPLAYED) and _needs_renewal(request):
            request.session[_ACTIVE_AT] = time.time()
        return response


def _needs_renewal(request: HttpRequest) -> bool:
    """Only once a tenth of the time, or a minute, has passed: most page views then write nothing."""
    if not request.session.accessed or request.session.is_empty() or not request.user.is_authenticated:
        return False
    since_s = abs(time.time() - request.session.get(_ACTIVE_AT, 0))  # the clock may have been set back
    return since_s > min(60, settings.SESSION_COOKIE_AGE / 10)
