"""Accepting, flagging and commenting from the result page."""

from django.http import HttpRequest, HttpResponse, JsonResponse

from confirm_app.actions.review import accept_result, comment_on_result, flag_result
from confirm_app.permissions import Permission
from confirm_app.views.access import actor_of, allow
from confirm_app.views.results.posted import whole_number
from confirm_app.views.results.scene import result_or_404


@allow(Permission.REVIEW, methods=("POST",))
def result_accept(request: HttpRequest, pk: int) -> HttpResponse:
    result = accept_result(actor=actor_of(request), result=result_or_404(pk), revision=_revision(request))
    return JsonResponse({"review": result.review})


@allow(Permission.REVIEW, methods=("POST",))
def result_flag(request: HttpRequest, pk: int) -> HttpResponse:
    text = request.POST.get("text", "")
    result = flag_result(actor=actor_of(request), result=result_or_404(pk), revision=_revision(request), comment=text)
    return JsonResponse({"review": result.review})


@allow(Permission.REVIEW, methods=("POST",))
def result_comment(request: HttpRequest, pk: int) -> HttpResponse:
    comment = comment_on_result(actor=actor_of(request), result=result_or_404(pk), text=request.POST.get("text", ""))
    return JsonResponse({"review": comment.result.review})


def _revision(request: HttpRequest) -> int:
    return whole_number(request.POST.get("revision", ""), "revision")
