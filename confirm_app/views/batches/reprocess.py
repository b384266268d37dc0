"""Processing a batch again, and which verdicts moved each time."""

from django import forms
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from confirm_app.actions.batches import reprocess_batch
from confirm_app.actions.guards import has_locks
from confirm_app.errors import Refused
from confirm_app.models import Batch
from confirm_app.permissions import Permission
from confirm_app.queries import batch_runs
from confirm_app.queries.methods import versions_in_use
from confirm_app.queries.news import seen_of
from confirm_app.views.batches.common import batch_or_404, chosen_version, version_choices
from confirm_app.views.batches.level_notices import digest_of, fit_on_page, is_unsaid
from confirm_app.views.seen import SeenForm
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal, status_of

MOVES_A_PAGE = 100


class ReprocessForm(SeenForm):
    method_version = forms.ChoiceField(label="Method", choices=version_choices)
    reason = forms.CharField(widget=forms.Textarea({"rows": 2}), max_length=4000)


@allow(Permission.REVIEW, methods=("GET", "POST"))
def batch_reprocess(request: HttpRequest, pk: int) -> HttpResponse:
    batch, status = batch_or_404(pk), 400 if request.method == "POST" else 200
    own = batch.method_version
    latest = next((version for version in versions_in_use() if version.method_id == own.method_id), own)
    locked = has_locks(batch)
    initial = {"method_version": (own if locked else latest).pk}
    posted = request.POST if request.method == "POST" else None
    form = ReprocessForm(posted, initial=initial | {"seen": seen_of(batch)})
    form.fields["method_version"] = forms.ChoiceField(
        label="Method", choices=version_choices(own), show_hidden_initial=True
    )
    form.fields["reason"].required = batch.status in Batch.JUDGED
    notices = ""
    if form.is_valid():
        version, why = chosen_version(form.cleaned_data["method_version"]), form.cleaned_data["reason"]
        try:
            with transaction.atomic():  # which levels the injections get is known only once the method is changed
                changed = reprocess_batch(
                    actor=actor_of(request),
                    batch=batch,
                    why=why,
                    method_version=version,
                    seen=form.cleaned_data["seen"],
                )
                fit = fit_on_page(changed, changed.injections.all())
                if version != own and changed.status != Batch.Status.DRAFT and is_unsaid(request, fit):
                    notices = digest_of(fit)
                    raise Refused(
                        " ".join(["Nothing was done yet.", *fit.notices, "To go on, press the button again."])
                    )
        except REFUSALS as error:
            show_refusal(request, error, form)
            form.catch_up(error, lambda: {"method_version": batch_or_404(pk).method_version_id})
            status = status_of(error)
        else:
            return redirect("batch_detail", pk)
    context = {
        "batch": batch,
        "tab": "results",
        "form": form,
        "latest": latest,
        "notices_digest": notices,
        "locked": locked and batch.status != Batch.Status.FAILED,
        "runs": batch_runs.runs_of(batch),
    }
    return render(request, "batches/reprocess.html", context, status=status)


@allow(Permission.READ)
def batch_moves(request: HttpRequest, pk: int) -> HttpResponse:
    batch = batch_or_404(pk)
    runs = batch_runs.runs_of(batch)
    if not runs:
        return redirect("batch_detail", pk)
    run = next((run for run in runs if str(run.number) == request.GET.get("run")), runs[0])
    has_findings = any(
        each.change.method_version.definition.levels for each in runs if run.number - each.number in (0, 1)
    )
    of_findings = has_findings and request.GET.get("of") != "verdicts"
    moves = batch_runs.moved_findings(run.change) if of_findings else batch_runs.ordered_moves(run.change)
    page = Paginator(moves, MOVES_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "batch": batch,
        "tab": "results",
        "runs": runs,
        "run": run,
        "transitions": batch_runs.counted(moves),
        "has_findings": has_findings,
        "what": "finding" if of_findings else "verdict",
        "page": page,
        "moves": batch_runs.with_results(list(page)),
    }
    return render(request, "batches/moves.html", context)
