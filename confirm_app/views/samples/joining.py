"""Saying whether the same ID in another batch is the same sample."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from confirm_app.actions.joining import join_samples, separate_sample, tell_apart
from confirm_app.errors import Refused
from confirm_app.permissions import Permission
from confirm_app.views.samples.common import form_page, row_or_404, sent_sample
from confirm_app.views.seen import seen_in
from confirm_app.web.access import actor_of, allow


@allow(Permission.REVIEW, methods=("POST",))
def sample_join(request: HttpRequest, pk: int) -> HttpResponse:
    row, other, answer = row_or_404(pk), sent_sample(request), request.POST.get("answer")
    if answer not in ("same", "different"):
        raise Refused("Say whether it is the same sample.")
    act = join_samples if answer == "same" else tell_apart
    act(actor=actor_of(request), sample=row, other=other, why=request.POST.get("why", ""), seen=seen_in(request))
    relation = "now part of this sample" if answer == "same" else "recorded as a different sample"
    messages.success(request, f"{other} in {other.batch.name} is {relation}.")
    return redirect("sample_detail", pk)


@allow(Permission.REVIEW, methods=("GET", "POST"))
def sample_separate(request: HttpRequest, pk: int) -> HttpResponse:
    row = row_or_404(pk)

    def separate() -> str:
        separate_sample(actor=actor_of(request), sample=row, why=request.POST.get("why", ""), seen=seen_in(request))
        return f"{row} in {row.batch.name} is now a sample of its own."

    return form_page(request, row, "samples/separate.html", separate, lambda _: {"row": row})
