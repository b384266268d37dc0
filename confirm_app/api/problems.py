"""Every error under /api/ as a problem in the sense of RFC 9457."""

import json
from collections.abc import Callable, Iterator, Sequence
from http import HTTPStatus
from typing import Annotated, Any, NotRequired, TypedDict

from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import Http404, HttpRequest, HttpResponse
from msgspec import Meta
from rest_framework import exceptions

from confirm_app.actions.idempotency import KeyReused
from confirm_app.engine.errors import InputError
from confirm_app.errors import Refused, Stale
from confirm_app.readers.limits import past_limit
from confirm_app.web.access import status_of

CONTENT_TYPE = "application/problem+json"
MOST_FAULTS = 100
# Status: the code for programs, and what it means. Titles are spelled out, since Python's vary with its version.
KINDS = {
    400: ("invalid", "Bad Request", "A value or a file cannot be used."),
    401: ("unauthenticated", "Unauthorized", "The token is missing, unknown, expired or revoked."),
    403: ("forbidden", "Forbidden", "The token's scopes or its account's role do not allow this."),
    404: ("not_found", "Not Found", "There is nothing at this address."),
    405: ("method_not_allowed", "Method Not Allowed", "This address does not take that method."),
    409: ("conflict", "Conflict", "The record's state does not allow this."),
    411: ("length_required", "Length Required", "Send the body with a Content-Length header."),
    413: ("too_large", "Content Too Large", "The request is too large, or has too many files or values."),
    415: ("unsupported_media_type", "Unsupported Media Type", "This address does not take that content type."),
    422: ("key_reused", "Unprocessable Content", "The Idempotency-Key was used for a different request."),
    429: ("throttled", "Too Many Requests", "Too many requests. Retry-After gives the seconds to wait."),
    500: ("server_error", "Internal Server Error", "The software failed. Search its log for the X-Request-ID."),
    503: ("unavailable", "Service Unavailable", "The database or the file store cannot be reached."),
    507: ("disk_full", "Insufficient Storage", "The server's disk is full."),
}


class FieldFault(TypedDict):
    field: Annotated[str, Meta(description="A field, parameter or header, such as `worklist[2].role`.")]
    message: str
    file: NotRequired[str]
    place: NotRequired[Annotated[str, Meta(description="The place in that file, such as a row.")]]


class Problem(TypedDict):
    """An error, in the format of RFC 9457. A fault inside a file also has `file` and `place` in `errors`."""

    type: str
    title: str
    status: int
    code: Annotated[str, Meta(description="The kind of problem, for programs.")]
    detail: Annotated[str, Meta(description="The cause, for people.")]
    errors: list[FieldFault]


class Rejected(Exception):
    """A request that is turned away for its form, before any action sees it."""

    def __init__(self, status: int, message: str = "", field: str = "") -> None:
        super().__init__(message)
        self.status, self.field = status, field


def problem(status: int, detail: str = "", errors: Sequence[FieldFault] = (), code: str = "") -> HttpResponse:
    known = HTTPStatus(status)
    usual_code, title, meaning = KINDS.get(status) or (known.name.lower(), known.phrase, known.description)
    body = Problem(
        type="about:blank",
        title=title,
        status=status,
        code=code or usual_code,
        detail=detail or meaning,
        errors=list(errors[:MOST_FAULTS]),
    )
    return HttpResponse(json.dumps(body), status=status, content_type=CONTENT_TYPE)


def problem_for(error: Exception, file_field: str = "") -> HttpResponse | None:
    """None for a fault of the software. `file_field` is the field that takes the route's files."""
    match error:
        case Rejected():
            return problem(error.status, str(error), _at(error.field, str(error)))
        case Refused():
            field = file_field if error.field == "file_name" else error.field
            code = "stale" if isinstance(error, Stale) else ""
            return problem(_status_of_refusal(error), str(error), _at(field, str(error)), code)
        case InputError():
            return problem(400, str(error), list(_input_faults(error, file_field)))
        case Http404():
            return problem(404)
        case TooManyFilesSent():
            cause = past_limit("The number of files", "files_per_batch")
            return problem(413, cause, _at(file_field, cause))
        case RequestDataTooBig() | TooManyFieldsSent():
            return problem(413, "The values other than files are too large or too many.")
        case exceptions.ValidationError():
            faults = list(_validation_faults(error.detail, ""))
            words = (f"{fault['field']}: {fault['message']}".removeprefix(": ") for fault in faults[:5])
            return problem(400, " ".join(words), faults)
        case exceptions.APIException():
            response = problem(error.status_code, str(error.detail))
            if error.status_code == 401:
                response["WWW-Authenticate"] = "Bearer"
            if wait_s := getattr(error, "wait", None):
                response["Retry-After"] = str(wait_s)
            return response
    return None


def _status_of_refusal(error: Refused) -> int:
    return 422 if isinstance(error, KeyReused) else status_of(error)


def _at(field: str, message: str) -> list[FieldFault]:
    return [FieldFault(field=field, message=message)] if field else []


def _input_faults(error: InputError, file_field: str) -> Iterator[FieldFault]:
    for place, cause in error.faults:
        if error.file or file_field:
            yield FieldFault(field=file_field, message=cause, file=error.file, place=place)
        else:
            yield FieldFault(field=place, message=cause)


def _validation_faults(detail: Any, field: str) -> Iterator[FieldFault]:
    if isinstance(detail, str):
        yield FieldFault(field=field, message=str(detail))
        return
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        if key == "non_field_errors" or (isinstance(detail, list) and isinstance(inner, str)):
            yield from _validation_faults(inner, field)
        else:
            yield from _validation_faults(inner, f"{field}[{key}]" if isinstance(key, int) else _joined(field, key))


def _joined(outer: str, inner: str) -> str:
    return f"{outer}.{inner}" if outer else inner


class ProblemMiddleware:
    """Rewrites the errors that arise outside a route: an unknown address, an unknown host, a crash."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if not request.path.startswith("/api/"):
            return response
        if response.status_code == 301:  # a missing slash; after a 301, clients would repeat a POST as a GET
            response.status_code = 308
        if response.status_code < 400 or response.get("Content-Type") == CONTENT_TYPE:
            return response
        rewritten = problem(response.status_code)
        response.content = rewritten.content
        response["Content-Type"], response["Content-Length"] = CONTENT_TYPE, str(len(rewritten.content))
        return response
