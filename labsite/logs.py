"""Log lines that say which request, batch and job they belong to, and hold no secrets."""

import logging
import re
import secrets
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from confirm_app.log_context import current_context, log_context

logger = logging.getLogger(__name__)

_REQUEST_ID = re.compile(r"[\w-]{8,64}", re.ASCII)
_SECRETS = [
    re.compile(r"(://[^/\s:@]*:)[^\s@]+(?=@)"),  # the password in a URL
    re.compile(r"(\bBearer\s+)\S+", re.IGNORECASE),
    re.compile(r"((?:password|token|secret|signature)=)[^\s&]+", re.IGNORECASE),
    re.compile(r"((?<![\w.-])/accounts/[\w-]+/)[\w:./-]{20,}"),  # one-time links
]


class LineFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        identifiers = "".join(f" {name}={value}" for name, value in current_context().items())
        moment = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(record.created))
        # Further lines are indented, so that a file name with a line break cannot pass for an entry.
        message = "\n    ".join(super().format(record).splitlines())
        for pattern in _SECRETS:
            message = pattern.sub(r"\1***", message)
        return f"{moment} {record.levelname} {record.name}{identifiers} {message}"


class RequestIdMiddleware:
    """Names each request, in the log and in the X-Request-ID header, and logs those that write or fail."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        given = request.headers.get("X-Request-ID", "")
        request_id = given if _REQUEST_ID.fullmatch(given) else secrets.token_hex(6)
        started = time.monotonic()
        with log_context(request=request_id):
            response = self.get_response(request)
            routine = request.method in ("GET", "HEAD") and response.status_code < 400
            logger.log(
                logging.DEBUG if routine else logging.INFO,
                "%s %s %d %.0f ms",
                request.method,
                _path_without_tokens(request),
                response.status_code,
                (time.monotonic() - started) * 1000,
            )
        response["X-Request-ID"] = request_id
        return response


def _path_without_tokens(request: HttpRequest) -> str:
    """Numbers stay, since they name batches and results. Any other variable part could be a one-time token."""
    if request.resolver_match is None:
        return "(no route)"
    path = request.path
    for name, value in request.resolver_match.kwargs.items():
        if isinstance(value, str) and value and not value.isdecimal():
            path = path.replace(value, f"<{name}>")
    return path
