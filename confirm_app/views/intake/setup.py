"""A batch's injections: their files, names, roles, order and levels, and the record of the reference material."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app.actions.batches import describe_batch, start_batch
from confirm_app.actions.files import link_files
from confirm_app.actions.injections import remove_injection, update_injections
from confirm_app.errors import Refused
from confirm_app.models import Attachment, Batch, Injection
from confirm_app.permissions import Permission
from confirm_app.queries.batch_checks import acquisition_order
from confirm_app.queries.news import seen_of
from confirm_app.queries.signoff import signatures_by_injection
from confirm_app.queries.withdrawals import withdrawals_of
from confirm_app.queries.worklists import worklist_notes
from confirm_app.readers.limits import LIMITS
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.batches.level_notices import digest_of, fit_on_page, is_unsaid
from confirm_app.views.intake.forms import DETAILS, DetailsForm
from confirm_app.views.intake.rows import Row, changes_of, rows_from, sort_by_time
from confirm_app.views.seen import seen_in
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal, status_of


@allow(Permission.READ)
def batch_setup(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, batch_or_404(pk))


@allow(Permission.UPLOAD, methods=("POST",))
def batch_save_injections(request: HttpRequest, pk: int) -> HttpResponse:
    """`do` is save, confirm, start (which confirms too) or sort. `remove` is an id, or "awaiting".

    The page sends the batch's details along, and any that were edited are saved first.
    """
    if "material_kind" in request.POST and (refusal := _describe(request, pk, only_edited=True)):
        return refusal
    batch, actor, command = batch_or_404(pk), actor_of(request), request.POST.get("do")
    rows = rows_from(list(batch.injections_and_held), request.POST)
    try:
        if command == "sort":
            sort_by_time(rows)
        changes = changes_of(rows, confirm=command in ("confirm", "start"))
        why = request.POST.get("why") or ("Ordered by the times in the files." if command == "sort" else "")
        changed = update_injections(actor=actor, batch=batch, changes=changes, why=why, seen=seen_in(request))
        if files := {row.injection.pk: row.file for row in rows if row.file}:
            link_files(actor=actor, batch=batch, files=files)
            changed, rows = True, [row for row in rows if not row.file]
        for injection in _to_remove(rows, request.POST.get("remove", "")):
            remove_injection(actor=actor, injection=injection)
        if command == "start" and is_unsaid(request, fit_on_page(batch, batch.injections.all())):
            messages.warning(
                request, "The batch was saved, but not started. Read the notice about the levels, then start it again."
            )
            return redirect("batch_setup", pk)
        if command == "start":
            start_batch(actor=actor, batch=batch)
    except REFUSALS as error:
        show_refusal(request, error)
        return _page(request, batch, status=status_of(error))
    batch.refresh_from_db()
    if batch.status in Batch.BUSY:
        return redirect("batch_detail", pk)
    if command:
        messages.success(request, "Saved." if changed else "Nothing was changed.")
    return redirect("batch_setup", pk)


@allow(Permission.UPLOAD, methods=("POST",))
def batch_name_reference(request: HttpRequest, pk: int) -> HttpResponse:
    batch, chosen = batch_or_404(pk), request.POST.get("injection", "")
    if not is_whole_number(chosen):
        raise Refused("Choose the injection that is the reference.", "injection")
    changes = {get_object_or_404(batch.injections, pk=chosen).pk: {"role": Injection.Role.REFERENCE.value}}
    why = "The batch had no reference."
    update_injections(actor=actor_of(request), batch=batch, changes=changes, why=why, seen=seen_in(request))
    return redirect("batch_detail", pk)


@allow(Permission.UPLOAD, methods=("POST",))
def batch_describe(request: HttpRequest, pk: int) -> HttpResponse:
    return _describe(request, pk) or redirect("batch_setup", pk)


def _describe(request: HttpRequest, pk: int, *, only_edited: bool = False) -> HttpResponse | None:
    """Saves the details, or returns the page that says why not."""
    batch = batch_or_404(pk)
    form = DetailsForm(request.POST, initial=_details(batch))
    if only_edited and not set(form.changed_data) & set(DETAILS):
        return None
    if not form.is_valid():
        return _page(request, batch, form, 400)
    try:
        describe_batch(actor=actor_of(request), batch=batch, **form.cleaned_data)
    except REFUSALS as error:
        show_refusal(request, error, form)
        form.catch_up(error, lambda: _details(batch_or_404(pk)))
        return _page(request, batch, form, status_of(error))
    messages.success(request, "Saved the batch's details.")
    return None


def _details(batch: Batch) -> dict[str, object]:
    return {name: getattr(batch, name) for name in DETAILS} | {"seen": seen_of(batch)}


def _to_remove(rows: list[Row], which: str) -> list[Injection]:
    if which == Injection.Status.AWAITING:
        return [row.injection for row in rows if row.injection.status == which]
    return [row.injection for row in rows if str(row.injection.pk) == which]


def _may_be_worklist(attachment: Attachment) -> bool:
    name = attachment.name.lower()
    return name.endswith((".csv", ".tsv", ".txt", ".xlsx", ".xls")) and name != "method.csv"


def _page(request: HttpRequest, batch: Batch, details: DetailsForm | None = None, status: int = 200) -> HttpResponse:
    injections = list(batch.injections_and_held)
    rows = rows_from(injections, request.POST)
    signatures, attachments = signatures_by_injection(batch), list(batch.attachments.order_by("id"))
    fit = fit_on_page(batch, injections)
    context = {
        "batch": batch,
        "tab": "injections",
        "rows": [(row, signatures.get(row.injection.pk, ())) for row in rows],
        "roles": Injection.Role.choices,
        "levels": [level.name for level in batch.method_version.definition.levels],
        "fit": fit,
        "notices_digest": digest_of(fit),
        "draft": batch.status == Batch.Status.DRAFT,
        "open": batch.status not in (Batch.Status.SUBMITTED, Batch.Status.APPROVED),
        "any_locked": any(injection.locked for injection in injections),
        "guessed": sum(injection.role_guessed for injection in injections),
        "awaited": sum(injection.status == Injection.Status.AWAITING for injection in injections),
        "spare_files": [each.file_name for each in injections if each.has_file and not each.in_worklist],
        "damaged": sum(bool(injection.sha256 and injection.error) for injection in injections),
        "held": [injection for injection in injections if injection.presence == Injection.Presence.HELD],
        "withdrawals": withdrawals_of(batch.pk),
        "longest_id": max((len(injection.sample_id) for injection in injections), default=0),
        "has_reference": any(injection.role == Injection.Role.REFERENCE for injection in injections),
        "out_of_order": bool(acquisition_order([injection for injection in injections if not injection.error])),
        "attachments": attachments,
        "unused_originals": batch.vendor_files.filter(injections=None).order_by("pk").values_list("name", flat=True),
        "worklist_notes": worklist_notes(batch) if any(each.applied for each in attachments) else [],
        "unrecognized": [] if any(a.is_worklist for a in attachments) else list(filter(_may_be_worklist, attachments)),
        "details": details or DetailsForm(initial=_details(batch)),
        "why": request.POST.get("why", ""),
        "limits": LIMITS,
    }
    return render(request, "intake/setup.html", context, status=status)
