"""A version's Approval tab: signing it, and renaming, retiring and reinstating. A refused form is drawn again."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from confirm_app.actions import method_upkeep
from confirm_app.actions.method_approval import approve_version, require_approved_methods
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent, MethodVersion, SitePolicy
from confirm_app.permissions import Permission
from confirm_app.queries.method_approval import VersionReview
from confirm_app.queries.methods import versions_in_use
from confirm_app.views.methods.versions import frame_of, version_or_404
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import actor_of, allow, show_refusal, status_of

EVENTS_SHOWN = 30


@allow(Permission.READ)
def method_approval(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, pk)


@allow(Permission.APPROVE, methods=("POST",))
def method_approve(request: HttpRequest, pk: int) -> HttpResponse:
    version, typed = version_or_404(pk), {name: request.POST.get(name, "") for name in ("password", "code", "seen")}
    try:
        approve_version(actor=actor_of(request), version=version, request=request, **typed)
    except Refused as error:
        return _page(request, pk, error)
    return _done(request, version, f"Approved {version}.")


@allow(Permission.EDIT_METHODS, methods=("POST",))
def method_rename(request: HttpRequest, pk: int) -> HttpResponse:
    version, name, why = version_or_404(pk), request.POST.get("name", ""), request.POST.get("rename_reason", "")
    try:
        method = method_upkeep.rename_method(
            actor=actor_of(request), method=version.method, name=name, why=why, seen_name=request.POST.get("seen")
        )
    except Refused as error:
        return _page(request, pk, error)
    return _done(request, version, f"The method is now named {method}.")


@allow(Permission.EDIT_METHODS, methods=("POST",))
def method_set_retired(request: HttpRequest, pk: int, retired: bool) -> HttpResponse:
    version, actor, why = version_or_404(pk), actor_of(request), request.POST.get("reason", "")
    whole, seen = request.POST.get("scope") == "method", request.POST.get("seen", "")
    try:
        if whole:
            latest = int(seen) if is_whole_number(seen) else None
            method_upkeep.set_method_retired(
                actor=actor, method=version.method, retired=retired, why=why, seen_latest=latest
            )
        else:
            method_upkeep.set_version_retired(actor=actor, version=version, retired=retired, why=why)
    except Refused as error:
        return _page(request, pk, error)
    state = "retired" if retired else "in use again"
    return _done(request, version, f"{version.method if whole else version} is {state}.")


@allow(Permission.ADMINISTER, methods=("GET", "POST"))
def site_policy(request: HttpRequest) -> HttpResponse:
    status = 200
    if request.method == "POST":
        required = request.POST.get("required") != "no"
        try:
            require_approved_methods(actor=actor_of(request), required=required, why=request.POST.get("reason", ""))
        except Refused as error:
            show_refusal(request, error)
            status = status_of(error)
        else:
            messages.success(request, "Saved.")
            return redirect("site_policy")
    latest = {version.method_id: version for version in reversed(versions_in_use())}
    context = {
        "policy": SitePolicy.current(),
        "unapproved": [version for version in reversed(latest.values()) if not version.was_approved],
        "events": AuditEvent.objects.filter(subject="site").reverse()[:EVENTS_SHOWN],
    }
    return render(request, "methods/policy.html", context, status=status)


def _page(request: HttpRequest, pk: int, error: Refused | None = None) -> HttpResponse:
    if error:
        show_refusal(request, error)
    version = version_or_404(pk)
    review = VersionReview(version)
    events = AuditEvent.objects.filter(subject__in=[version.subject, version.method.subject])
    context = {
        "review": review,
        "obstacle": review.obstacle(actor_of(request)),
        "required": SitePolicy.current().approved_methods_only,
        "events": events.exclude(action="method.exported").reverse()[:EVENTS_SHOWN],
    }
    status = status_of(error) if error else 200
    return render(request, "methods/approval.html", frame_of(request, version) | context, status=status)


def _done(request: HttpRequest, version: MethodVersion, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("method_approval", version.pk)
