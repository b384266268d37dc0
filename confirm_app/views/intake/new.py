"""A new batch. A script creates it and then sends its files one by one; a plain form sends everything at once."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from confirm_app.actions.batches import create_batch, start_batch
from confirm_app.engine.levels_fit import fit_of
from confirm_app.errors import Refused
from confirm_app.models import Batch, Injection
from confirm_app.permissions import Permission
from confirm_app.queries.methods import versions_in_use
from confirm_app.queries.worklists import worklist_notes
from confirm_app.readers.limits import LIMITS
from confirm_app.views.batches.common import batch_or_404, chosen_version
from confirm_app.views.intake.files import take_files, uploads_of
from confirm_app.views.intake.forms import MATERIAL, NewBatchForm
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal, wants_json


@allow(Permission.UPLOAD, methods=("GET", "POST"))
def batch_new(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        form = NewBatchForm(request.POST)
        if form.is_valid():
            return _create(request, form)
        if wants_json(request):
            field, errors = next(iter(form.errors.items()))
            raise Refused(f"{form[field].label}: {errors[0]}", field)
    else:
        form = NewBatchForm(initial={"method_version": request.GET.get("version") or _only_method()})
    context = {"form": form, "has_method": bool(versions_in_use()), "limits": LIMITS}
    return render(request, "intake/new.html", context, status=400 if form.errors else 200)


@allow(Permission.UPLOAD, methods=("POST",))
def batch_uploaded(request: HttpRequest, pk: int) -> HttpResponse:
    """The script has sent the last file."""
    return JsonResponse({"next": _after_upload(request, batch_or_404(pk))})


def _create(request: HttpRequest, form: NewBatchForm) -> HttpResponse:
    values = form.cleaned_data
    batch = create_batch(
        actor=actor_of(request),
        name=values["name"],
        method_version=chosen_version(values["method_version"]),
        simulated=values["simulated"],
        **{field: values[field] for field in MATERIAL},
    )
    if wants_json(request):
        routes = {"files": "batch_files", "finish": "batch_uploaded", "next": "batch_setup"}
        return JsonResponse({key: reverse(name, args=[batch.pk]) for key, name in routes.items()}, status=201)
    try:
        take_files(request, batch, uploads_of(request))
    except REFUSALS as error:
        show_refusal(request, error)
    return redirect(_after_upload(request, batch))


def _after_upload(request: HttpRequest, batch: Batch) -> str:
    if request.POST.get("start") and batch.status == Batch.Status.DRAFT and _settled(batch):
        start_batch(actor=actor_of(request), batch=batch)
        for note in worklist_notes(batch):
            messages.warning(request, note)
        return reverse("batch_detail", args=[batch.pk])
    return reverse("batch_setup", args=[batch.pk])


def _settled(batch: Batch) -> bool:
    """One worklist gave every file its role, and nothing is left for a person to decide."""
    injections = list(batch.injections.all())
    return (
        not any(fit_of(batch.method_version.definition, injections))
        and list(batch.attachments.filter(is_worklist=True).values_list("applied", flat=True)) == [True]
        and all(i.status == Injection.Status.UPLOADED and not i.role_guessed for i in injections)
        and any(i.role == Injection.Role.REFERENCE for i in injections)
    )


def _only_method() -> int | None:
    """Preselected only if there is no choice: a batch judged by the wrong method looks plausible."""
    versions = versions_in_use()
    return versions[0].pk if len({version.method_id for version in versions}) == 1 else None
