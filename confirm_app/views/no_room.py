"""Answering 507 to an upload that the disk has no room for, before any of it is read."""

from collections.abc import Callable
from contextlib import suppress

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from confirm_app import storage
from confirm_app.api.problems import problem
from confirm_app.operations import upload_room
from confirm_app.readers.limits import LIMITS
from confirm_app.web.access import wants_json

MESSAGE = "The server's disk has no room for this upload. Ask the administrator to free some space."


class NoRoomMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        size = int(length) if length.isdecimal() else 0
        if f"HTTP_{upload_room.MARK}" not in request.META and (
            size > LIMITS.unpacked_bytes or upload_room.has_room(size)  # past the limit, more room would not help
        ):
            return self.get_response(request)
        return _SentFirst(_answer(request), request)


def _answer(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        return problem(507, MESSAGE)
    if wants_json(request):
        return JsonResponse({"error": MESSAGE, "kind": "unavailable"}, status=507)
    return HttpResponse(render_to_string("status/unavailable.html", {"message": MESSAGE}), status=507)


class _SentFirst(HttpResponse):
    """Once it is sent, the body is read and dropped: gunicorn would cut off a client that is still sending."""

    def __init__(self, answer: HttpResponse, request: HttpRequest) -> None:
        super().__init__(answer.content, status=answer.status_code, headers=answer.headers)
        self["Content-Length"] = len(answer.content)
        self._unread = request

    def close(self) -> None:
        with suppress(OSError):
            while self._unread.read(storage.CHUNK_BYTES):
                pass
        super().close()
