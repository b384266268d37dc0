"""Accepting, flagging and commenting from the result page."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse

from confirm_app.actions.review import accept_result, comment_on_result, flag_result
from confirm_app.permissions import Permission
from confirm_app.views.results.posted import optional_whole_number, whole_number
from confirm_app.views.results.scene import result_or_404
from confirm_app.views.seen import seen_in
from confirm_app.web.access import actor_of, allow


@allow(Permission.REVIEW, methods=("POST",))
def result_accept(request: HttpRequest, pk: int) -> HttpResponse:
    result = accept_result(actor=actor_of(request), result=result_or_404(pk), **_as_seen(request))
    return JsonResponse({"review": result.review})


@allow(Permission.REVIEW, methods=("POST",))
def result_flag(request: HttpRequest, pk: int) -> HttpResponse:
    text = request.POST.get("text", "")
    result = flag_result(actor=actor_of(request), result=result_or_404(pk), comment=text, **_as_seen(request))
    return JsonResponse({"review": result.review})


@allow(Permission.REVIEW, methods=("POST",))
def result_comment(request: HttpRequest, pk: int) -> HttpResponse:
    text, revision = request.POST.get("text", ""), optional_whole_number(request.POST, "revision")
    result = result_or_404(pk)
    comment = comment_on_result(
        actor=actor_of(request), result=result, text=text, revision=revision, seen=seen_in(request)
    )
    return JsonResponse({"review": comment.result.review})


def _as_seen(request: HttpRequest) -> dict[str, Any]:
    return {"revision": whole_number(request.POST.get("revision", ""), "revision"), "seen": seen_in(request)}
