"""Accepting together the results that need no look."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.urls import reverse

from confirm_app.actions.review import accept_passing, accept_together
from confirm_app.permissions import Permission
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.seen import keeps_reason, seen_in
from confirm_app.web.access import actor_of, allow


@allow(Permission.REVIEW, methods=("POST",))
@keeps_reason
def batch_accept(request: HttpRequest, pk: int) -> HttpResponse:
    actor, batch, seen = actor_of(request), batch_or_404(pk), seen_in(request)
    if group := request.POST.get("group"):
        count = accept_passing(actor=actor, batch=batch, group=group, seen=seen)
    else:
        without_evidence, why = "without_evidence" in request.POST, request.POST.get("why", "")
        count = accept_together(actor=actor, batch=batch, without_evidence=without_evidence, why=why, seen=seen)
    messages.success(request, f"Accepted {count:,} result{pluralize(count)} together.")
    return redirect(reverse("batch_detail", args=[pk], query=QueryDict(request.POST.get("filters"))))
