"""Fixing and releasing limits, and excluding points."""

from collections.abc import Callable
from typing import Any, cast, get_args

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize

from confirm_app.actions.point_exclusions import exclude_point, include_point
from confirm_app.actions.trend_limits import Reach, choose_rules, fix_limits, release_limits
from confirm_app.errors import Refused
from confirm_app.models import Method, PointExclusion, Result, TrendLimits
from confirm_app.permissions import Permission
from confirm_app.queries.trends.chart import TrendChoice
from confirm_app.queries.trends.limits import kind_under
from confirm_app.views.seen import keeps_reason, seen_in
from confirm_app.views.trends.choices import chart_address, choice_in
from confirm_app.web.access import REFUSALS, actor_of, allow, local_address, show_refusal, status_of


@allow(Permission.APPROVE, methods=("POST",))
@keeps_reason
def trend_fix(request: HttpRequest, pk: int) -> HttpResponse:
    method, form = get_object_or_404(Method, pk=pk), request.POST
    choice, reach = choice_in(form, method), form.get("reach", "chart")
    if reach not in get_args(Reach):
        raise Refused("Choose which charts get limits.", "reach")
    made = fix_limits(
        actor=actor_of(request),
        method=method,
        choice=choice,
        rules=form.getlist("rules"),
        why=form.get("why", ""),
        reach=cast(Reach, reach),
        seen=seen_in(request),
    )
    messages.success(request, f"Fixed the limits of {len(made):,} chart{pluralize(len(made))}.")
    return redirect(chart_address(pk, choice._replace(since=None, until=None)))


@allow(Permission.APPROVE, methods=("POST",))
@keeps_reason
def trend_limits_change(request: HttpRequest, pk: int) -> HttpResponse:
    limits, actor = get_object_or_404(TrendLimits, pk=pk), actor_of(request)
    why, seen = request.POST.get("why", ""), seen_in(request)
    if "release" in request.POST:
        release_limits(actor=actor, limits=limits, why=why, seen=seen)
        messages.success(request, "The limits are released.")
    else:
        choose_rules(actor=actor, limits=limits, rules=request.POST.getlist("rules"), why=why, seen=seen)
        messages.success(request, "The rules are saved.")
    return redirect(chart_address(limits.method_id, TrendChoice(limits.analyte, limits.measure, *kind_under(limits))))


@allow(Permission.REVIEW, methods=("GET", "POST"))
def trend_exclude(request: HttpRequest, pk: int) -> HttpResponse:
    result, form = get_object_or_404(Result, pk=pk), request.POST

    def exclude() -> str:
        exclude_point(
            actor=actor_of(request), result=result, measure=form.get("measure", ""), reason=form.get("reason", "")
        )
        return f"{result} is excluded from the statistics."

    return _reason_page(request, result, exclude, {"measure": request.GET.get("measure", "")})


@allow(Permission.REVIEW, methods=("GET", "POST"))
def trend_include(request: HttpRequest, pk: int) -> HttpResponse:
    exclusion = get_object_or_404(PointExclusion, pk=pk)

    def include() -> str:
        include_point(actor=actor_of(request), exclusion=exclusion, why=request.POST.get("why", ""))
        return f"{exclusion.result} counts again."

    return _reason_page(request, exclusion.result, include, {"exclusion": exclusion})


def _reason_page(request: HttpRequest, result: Result, act: Callable[[], str], context: dict[str, Any]) -> HttpResponse:
    back = local_address(request, request.POST.get("next") or request.GET.get("next"))
    back = (
        back
        if back.startswith("/")
        else chart_address(result.batch.method_version.method_id, TrendChoice(result.analyte))
    )
    status = 200
    if request.method == "POST":
        try:
            messages.success(request, act())
            return redirect(back)
        except REFUSALS as error:
            show_refusal(request, error)
            status = status_of(error)
    return render(request, "trends/exclusion.html", {"result": result, "back": back, **context}, status=status)
