"""A post that comes again, by a second click, a reload or a retry, gets the first answer and does nothing.

`{% csrf_token %}` gives each drawn form a random key, and `postJSON` sends one as a header. A repeat is the same key
with the same user, address, values and files. A post that changed nothing, such as a preview, is simply run again.
"""

import hashlib
import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

import msgspec
from django.conf import settings
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import redirect

from confirm_app.actions.repeats import Post, noting_writes

KEY_FIELD = "once"
REPLAYED = "Idempotent-Replayed"
PAGE_SHOWN_AGAIN_FOR = timedelta(minutes=1)
_KEY = re.compile(r"[0-9a-f]{32}")
_FORM_TYPES = ("multipart/form-data", "application/x-www-form-urlencoded")


class _Answer(msgspec.Struct):
    status: int
    headers: dict[str, str]
    content: bytes
    messages: list[tuple[int, str]]
    refused: bool


def run_again_if_repeated(request: HttpRequest) -> None:
    """For an answer that is of no use without the session that it begins."""
    vars(request)["run_again"] = True


def note_refusal(request: HttpRequest) -> None:
    """The browser then keeps what was typed, whatever the answer's status."""
    vars(request)["refused"] = True


def answer_once(request: HttpRequest, answer: Callable[[], HttpResponseBase], *, has_page: bool) -> HttpResponseBase:
    """`has_page` says that the request's address also answers GET."""
    key = request.headers.get("Idempotency-Key") or request.POST.get(KEY_FIELD, "")
    if not _KEY.fullmatch(key):
        return answer()
    post = Post(_said(request, key))
    with post.alone():
        if earlier := post.earlier_answer():
            first = msgspec.msgpack.decode(earlier[0], type=_Answer)
            response = _again(request, first, outdated=has_page and earlier[1] > PAGE_SHOWN_AGAIN_FOR)
            taken = not first.refused
        else:
            with noting_writes() as writes:
                response = answer()
            news = _news(request)
            refused = response.status_code >= 400 or "refused" in vars(request) or messages.ERROR in dict(news)
            repeatable = writes and response.status_code < 500 and "run_again" not in vars(request)
            if repeatable and isinstance(response, HttpResponse):
                if request.session.modified and not request.session.is_empty():
                    request.session.save()  # now, since the repeat may lead to a page that reads it
                first = _Answer(response.status_code, dict(response.headers), response.content, news, refused)
                post.keep_answer(msgspec.msgpack.encode(first))
            taken = not refused and (bool(writes) or response.has_header("Location"))
    if taken and "Idempotency-Key" not in request.headers:  # tells static/js/forms/typed.js to forget the form
        response.set_cookie(f"taken-{key}", "1", max_age=60, samesite="Strict", secure=settings.SESSION_COOKIE_SECURE)
    return response


def _said(request: HttpRequest, key: str) -> bytes:
    values = [(name, texts) for name, texts in request.POST.lists() if name != "csrfmiddlewaretoken"]
    files = [(name, file.name, _digest(file)) for name, sent in request.FILES.lists() for file in sent]
    body = b"" if request.content_type in _FORM_TYPES else request.body
    return repr((key, request.user.pk, request.get_full_path(), values, files, body)).encode()


def _digest(file: "UploadedFile[Any]") -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()


def _news(request: HttpRequest) -> list[tuple[int, str]]:
    """The messages that wait for the next page. They travel in a cookie, and so are lost with their answer."""
    waiting: Any = messages.get_messages(request)
    if waiting.used:
        return []
    news = [(message.level, str(message)) for message in waiting]
    waiting.used = False
    return news


def _again(request: HttpRequest, first: _Answer, *, outdated: bool) -> HttpResponseBase:
    if outdated and first.content and first.headers["Content-Type"].startswith("text/html"):
        messages.info(request, "This form was already sent, so it was not carried out a second time.")
        response: HttpResponse = redirect(request.get_full_path())
    else:
        waiting = _news(request)
        for level, text in first.messages:
            if (level, text) not in waiting:
                messages.add_message(request, level, text)
        location = first.headers.get("Location")
        response = HttpResponseRedirect(location) if location else HttpResponse(first.content, headers=first.headers)
        response.status_code = first.status
    response[REPLAYED] = "true"
    return response
