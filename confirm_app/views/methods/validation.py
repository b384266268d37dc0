"""A method's Validation page: choosing batches, the summary, signing, and the signed reports."""

from typing import Any

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import urlencode

from confirm_app.actions import validation_reports
from confirm_app.errors import Refused
from confirm_app.models import Batch, Method, ValidationReport
from confirm_app.permissions import Permission
from confirm_app.queries.validation import wording
from confirm_app.queries.validation.standing import changed_batches
from confirm_app.queries.validation.study import LEAST_PERCENT, USUAL_PERCENT, signing_obstacle, study_of
from confirm_app.views.typed_numbers import as_typed, is_whole_number, typed_number
from confirm_app.web.access import actor_of, allow, show_refusal, status_of
from confirm_app.web.downloads import as_attachment


@allow(Permission.READ)
def method_validation(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(Method, pk=pk), request.GET)


@allow(Permission.READ)
def validation_draft_pdf(request: HttpRequest, pk: int) -> FileResponse:
    method, actor = get_object_or_404(Method, pk=pk), actor_of(request)
    return as_attachment(validation_reports.export_validation_draft(actor=actor, method=method, **_choice(request.GET)))


@allow(Permission.APPROVE, methods=("POST",))
def validation_sign(request: HttpRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    typed: dict[str, Any] = {name: request.POST.get(name, "") for name in ("digest", "conclusion", "password", "code")}
    try:
        report = validation_reports.sign_validation(
            actor=actor_of(request), method=method, request=request, **_choice(request.POST), **typed
        )
    except Refused as error:
        return _page(request, method, request.POST, error)
    messages.success(request, f"Signed the validation report {report}.")
    return redirect("method_validation", method.pk)


@allow(Permission.READ)
def validation_pdf(request: HttpRequest, pk: int) -> FileResponse:
    report = get_object_or_404(ValidationReport, pk=pk)
    return as_attachment(validation_reports.export_validation(actor=actor_of(request), report=report))


def _choice(form: QueryDict) -> dict[str, Any]:
    if not all(map(is_whole_number, ids := form.getlist("batch"))):
        raise Refused("A batch is given by its number.", "batch")
    try:
        percent = typed_number(form.get("share", str(USUAL_PERCENT)), "The share")
    except ValueError as error:
        raise Refused(f"{error}.", "share") from None
    return {"batch_ids": {int(pk) for pk in ids}, "required_percent": percent}


def _query(ids: list[int], percent: float) -> str:
    return urlencode([*(("batch", str(pk)) for pk in ids), ("share", as_typed(percent))])


def _page(request: HttpRequest, method: Method, form: QueryDict, error: Refused | None = None) -> HttpResponse:
    reports = list(method.validation_reports.defer("data").reverse())
    changed = changed_batches(reports)
    batches = Batch.objects.filter(method_version__method=method, status__in=Batch.JUDGED).order_by("-pk")
    context: dict[str, Any] = {
        "method": method,
        "batches": batches.values("pk", "name", "status", "created_at", "simulated", "method_version__number"),
        "chosen": {int(pk) for pk in form.getlist("batch") if is_whole_number(pk)},
        "share": form.get("share", as_typed(USUAL_PERCENT)),
        "least_share": as_typed(LEAST_PERCENT),
        "reports": [(r, changed[r.pk], _query([pk for pk, _, _ in r.batches], r.required_percent)) for r in reports],
    }
    try:
        study = study_of(method, **_choice(form)) if "batch" in form or "share" in form else None
    except Refused as refusal:
        study, error = None, error or refusal
    if study:
        context |= {
            "study": study,
            "digest": study.digest,
            "query": _query([batch.id for batch in study.batches], study.required_percent),
            "cautions": list(wording.cautions(study)),
            "columns": wording.summary_columns(study),
            "rows": wording.summary_rows(study),
            "obstacle": signing_obstacle(actor_of(request), study),
        }
    if error:
        show_refusal(request, error)
    return render(request, "methods/validation.html", context, status=status_of(error) if error else 200)
