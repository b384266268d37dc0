"""Starting a verification of the audit trail, and reading its outcome."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app import jobs
from confirm_app.actions.verifications import NIGHTLY_HOUR, start_verification
from confirm_app.errors import Refused
from confirm_app.models import Batch, Verification
from confirm_app.permissions import Permission
from confirm_app.web.access import actor_of, allow, show_refusal

LISTED = 60
RELOAD_S = 3


class StartForm(forms.Form):
    known_head = forms.CharField(
        label="Chain head from a report (optional)",
        required=False,
        max_length=200,
        help_text="With it, the verification also shows that no event up to that report has been removed.",
    )


@allow(Permission.READ_AUDIT, methods=("GET", "POST"))
def verification_list(request: HttpRequest) -> HttpResponse:
    form = StartForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            return redirect(start_verification(actor=actor_of(request), **form.cleaned_data).path)
        except Refused as refusal:
            show_refusal(request, refusal, form)
    listed = Verification.objects.select_related("started_by").defer("faults")[:LISTED]
    return render(request, "audit/verifications.html", {"form": form, "verifications": listed, "hour": NIGHTLY_HOUR})


@allow(Permission.READ_AUDIT)
def verification_detail(request: HttpRequest, pk: int) -> HttpResponse:
    verification = get_object_or_404(Verification.objects.select_related("started_by"), pk=pk)
    context = {
        "verification": verification,
        "batches": Batch.objects.count(),
        "checked": Batch.objects.filter(pk__lte=verification.last_batch or 0).count(),
        "has_worker": jobs.workers_alive(),
    }
    response = render(request, "audit/verification.html", context)
    if verification.finished_at is None:
        response["Refresh"] = str(RELOAD_S)
    return response
