"""A worklist's preview: which column is which, what its rows would become, and which files they name."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app import storage
from confirm_app.actions.injections import apply_worklist
from confirm_app.engine.errors import InputError
from confirm_app.engine.levels_fit import fit_of
from confirm_app.models import Batch, Injection
from confirm_app.permissions import Permission
from confirm_app.readers.tables.decoding import CODE_PAGES
from confirm_app.readers.worklists import Preview, match_data_or_originals, preview_worklist
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.seen import seen_in
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal, status_of


@allow(Permission.UPLOAD, methods=("GET", "POST"))
def batch_worklist(request: HttpRequest, pk: int, attachment_pk: int) -> HttpResponse:
    """The choices are in the address, so that what is applied is what was shown."""
    batch, status = batch_or_404(pk), 200
    attachment = get_object_or_404(batch.attachments, pk=attachment_pk)
    preview = preview_worklist(
        storage.local_path(attachment.sha256),
        name=attachment.name,
        mapping=_prefixed(request.GET, "column-"),
        answers=_prefixed(request.GET, "answer-"),
        levels=batch.method_version.definition.levels,
    )
    present = batch.injections.exclude(status=Injection.Status.AWAITING)
    files = list(present.filter(vendor_file=None).values_list("file_name", flat=True))
    originals = list({each.origin["name"]: None for each in present if each.origin})
    matches = _matches(preview, files, originals)
    if request.method == "POST":
        try:
            preview.require_ready()
            apply_worklist(
                actor=actor_of(request),
                batch=batch,
                entries=preview.entries,
                attachment=attachment,
                note=preview.code_page_note,
                seen=seen_in(request),
            )
        except REFUSALS as error:
            show_refusal(request, error)
            status = status_of(error)
        else:
            messages.success(request, f"Applied {attachment.name}.")
            return redirect("batch_setup", pk)
    roles = dict(Injection.Role.choices)
    context = {
        "batch": batch,
        "tab": "injections",
        "draft": batch.status == Batch.Status.DRAFT,
        "attachment": attachment,
        "preview": preview,
        "code_pages": CODE_PAGES,
        "has_levels": bool(batch.method_version.definition.levels),
        "fit": fit_of(batch.method_version.definition, preview.entries) if preview.ready else None,
        "fields": [(field, preview.mapping.get(field.name)) for field in preview.fields],
        "entries": [(entry, roles[entry.role], file) for entry, file in zip(preview.entries, matches, strict=True)],
        "unlisted": sorted({*files, *originals} - set(matches)) if preview.ready else [],
    }
    return render(request, "intake/worklist.html", context, status=status)


@allow(Permission.UPLOAD, methods=("POST",))
def batch_without_worklist(request: HttpRequest, pk: int) -> HttpResponse:
    apply_worklist(actor=actor_of(request), batch=batch_or_404(pk), entries=[], seen=seen_in(request))
    return redirect("batch_setup", pk)


def _prefixed(query: QueryDict, prefix: str) -> dict[str, str]:
    return {key.removeprefix(prefix): query.get(key, "") for key in query if key.startswith(prefix)}


def _matches(preview: Preview, files: list[str], originals: list[str]) -> Sequence[str | None]:
    try:
        return match_data_or_originals(preview.entries, files, originals)
    except InputError as error:
        preview.faults += error.faults
        return [None] * len(preview.entries)
