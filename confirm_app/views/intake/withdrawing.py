"""Withdrawing an injection, and discarding a draft."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app.actions.withdrawing import discard_draft, require_withdrawable, withdraw_injection
from confirm_app.errors import Conflict
from confirm_app.models import AuditEvent, Injection
from confirm_app.permissions import Permission
from confirm_app.queries.account.wording import showing_lines
from confirm_app.queries.withdrawals import last_showing
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.seen import seen_in
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal, status_of


@allow(Permission.REVIEW, methods=("GET", "POST"))
def injection_withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    injection, status = get_object_or_404(Injection.on_record, pk=pk), 200
    why = request.POST.get("why", "")
    if request.method == "POST" and injection.presence != Injection.Presence.WITHDRAWN:
        try:
            withdraw_injection(actor=actor_of(request), injection=injection, why=why, seen=seen_in(request))
        except REFUSALS as error:
            show_refusal(request, error)
            status = status_of(error)
        injection.refresh_from_db()
    if injection.presence == Injection.Presence.WITHDRAWN:
        messages.success(request, f"{injection.name} has been withdrawn.")
        return redirect("batch_detail", injection.batch_id)
    batch, obstacle = batch_or_404(injection.batch_id), ""
    try:
        require_withdrawable(batch, injection)
    except Conflict as error:
        obstacle = str(error)
    judged_as, showed = last_showing(injection)
    context = {
        "batch": batch,
        "tab": "injections",
        "injection": injection,
        "obstacle": obstacle,
        "showed": showing_lines(judged_as, showed),
        "is_failed_control": bool(showed) and judged_as != Injection.Role.SAMPLE,
        "why": why,
    }
    return render(request, "intake/withdraw.html", context, status=status)


@allow(Permission.UPLOAD, methods=("POST",))
def batch_discard(request: HttpRequest, pk: int) -> HttpResponse:
    if not AuditEvent.objects.filter(batch_id=pk, action="batch.discarded").exists():
        discard_draft(actor=actor_of(request), batch=batch_or_404(pk), seen=seen_in(request))
    messages.success(request, "The draft has been discarded.")
    return redirect("home")
