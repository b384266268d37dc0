"""Beginning a method: from a list, from a reference injection, or empty. A list can also become a next version."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from msgspec.structs import replace

from confirm_app import storage
from confirm_app.actions.method_drafts import begin_draft
from confirm_app.actions.method_files import keep_upload
from confirm_app.actions.methods import create_method
from confirm_app.engine import method as engine
from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.standards import STANDARDS
from confirm_app.engine.suspects import untimed
from confirm_app.errors import Refused
from confirm_app.models import Method
from confirm_app.permissions import Permission
from confirm_app.queries.methods import shared_advice
from confirm_app.readers import limits
from confirm_app.readers.methods import preview_levels
from confirm_app.readers.methods.merging import with_analytes
from confirm_app.readers.tables.decoding import CODE_PAGES
from confirm_app.views.methods.previewing import ReadList, read_list
from confirm_app.views.methods.showing import analyte_rows, level_table
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal, status_of

FIRST_STANDARD = "wada-td2023idcr"  # stands in while a list is read before a standard is chosen
_SALT = "method list"


class NewMethodForm(forms.Form):
    name = forms.CharField(max_length=200, required=False)
    standard = forms.ChoiceField(
        choices=[("", "Choose…"), *((standard.id, standard.name) for standard in STANDARDS.values())],
        error_messages={"required": "Choose the standard for this method."},
    )
    use_required_attribute = False  # an exported method brings its own standard


@allow(Permission.EDIT_METHODS, methods=("GET", "POST"))
def method_new(request: HttpRequest, method_pk: int | None = None) -> HttpResponse:
    method = get_object_or_404(Method, pk=method_pk) if method_pk else None
    form = NewMethodForm(request.POST if request.method == "POST" else None)
    context: dict[str, Any] = {"form": form, "method": method}
    if request.method != "POST":
        return render(request, "methods/new.html", context)
    form.is_valid()
    action, status = request.POST.get("action", "save"), 400
    standard = form.cleaned_data.get("standard", FIRST_STANDARD)
    base = method.latest.definition if method else engine.Method(standard, [], engine.NEW_SETTINGS)
    if method:
        form.errors.clear()
    try:
        if action in ("empty", "injection"):
            if form.errors:
                return render(request, "methods/new.html", context, status=400)
            return _to_editor(request, form, base, method, anchor="#analytes" * (action == "injection"))
        if not (source := _sent(request, "file", "kept")):
            raise Refused("Choose a file to import.")
        data = storage.local_path(source[1]).read_bytes()
        read = read_list(data, source[0], request.POST)
        levels = _sent(request, "levels", "kept_levels")
        definition, refused = _definition(base, read, levels)
        context |= {"kept_levels": levels and signing.dumps(levels, salt=_SALT), "levels_refused": refused}
        if read.whole:
            form.errors.pop("standard", None)
        context |= _preview(read, definition) | {"kept": signing.dumps(source, salt=_SALT)}
        if "standard" in form.errors:
            context["advice"] = []
        # A vendor's list is read with assumptions, so it is never taken before its preview was there to see.
        seen = read.is_our_own or "file" not in request.FILES
        if action != "preview" and read.preview.ready and seen and not form.errors:
            if read.preview.code_page_note:
                messages.warning(request, read.preview.code_page_note)
            if action == "edit" or method or context["untimed"]:
                return _to_editor(request, form, definition, method, source, "#times" * bool(context["untimed"]))
            name = form.cleaned_data["name"]
            version = create_method(actor=actor_of(request), name=name, definition=definition, source=(source[0], data))
            messages.success(request, f"Saved {version}.")
            return redirect("method_version", version.pk)
        status = 400 if read.preview.faults or form.errors else 200
    except REFUSALS as error:
        if action == "preview":
            raise
        show_refusal(request, error, form)
        status = status_of(error)
    if action == "preview":
        return JsonResponse({"html": render_to_string("methods/preview.html", context, request)})
    return render(request, "methods/new.html", context, status=status)


def _sent(request: HttpRequest, field: str, kept: str) -> tuple[str, str] | None:
    """The name and SHA-256 of the file just sent, or of the one that the page already holds."""
    if upload := request.FILES.get(field):
        limit = limits.LIMITS.table_bytes
        return keep_upload(actor=actor_of(request), name=upload.name or "", stream=upload, max_bytes=limit)
    try:
        name, sha256 = signing.loads(request.POST.get(kept, ""), salt=_SALT)
    except signing.BadSignature:
        return None
    return name, sha256


def _definition(base: engine.Method, read: ReadList, levels: tuple[str, str] | None) -> tuple[engine.Method, bool]:
    """With whether the levels were refused. Their faults join those of the list's preview."""
    preview = read.preview
    if not preview.ready:
        return base, False
    try:
        definition = read.whole or _with_extras(
            base, with_analytes(base, preview.analytes, preview.mapping, levels=not levels)
        )
        if levels:
            page = preview.answers.get("encoding", "")
            found = preview_levels(storage.local_path(levels[1]), definition.analytes, name=levels[0], code_page=page)
            preview.share_code_page(found)
            found.require_ready()
            definition = replace(definition, analytes=found.analytes, levels=found.levels)
    except InputError as error:
        preview.faults += [Fault(", ".join(filter(None, (error.file, place))), cause) for place, cause in error.faults]
        return base, True
    return definition, False


def _with_extras(base: engine.Method, new: engine.Method) -> engine.Method:
    """A list has no column for library spectra and overrides, so analytes of the same name keep theirs."""
    earlier = {analyte.name.casefold(): analyte for analyte in base.analytes}
    kept = [
        replace(analyte, library_spectrum=former.library_spectrum, overrides=former.overrides)
        if (former := earlier.get(analyte.name.casefold()))
        else analyte
        for analyte in new.analytes
    ]
    return replace(new, analytes=kept)


def _preview(read: ReadList, definition: engine.Method) -> dict[str, Any]:
    shown = definition if read.preview.ready else replace(definition, analytes=[], levels=[])
    return {
        "read": read,
        "code_pages": CODE_PAGES,
        "preview": read.preview,
        "rows": [row[: len(read.columns)] for row in read.preview.rows],
        "standard": STANDARDS[definition.standard],
        "analytes": analyte_rows(shown),
        "levels": level_table(shown),
        "ion_count": sum(len(analyte.ions) for analyte in shown.analytes),
        "advice": shared_advice(shown),
        "untimed": len(untimed(shown.analytes)),
    }


def _to_editor(
    request: HttpRequest,
    form: NewMethodForm,
    definition: engine.Method,
    method: Method | None,
    source: tuple[str, str] = ("", ""),
    anchor: str = "",
) -> HttpResponse:
    name = form.cleaned_data.get("name", "")
    draft = begin_draft(actor=actor_of(request), definition=definition, name=name, method=method, source=source)
    return redirect(reverse("method_draft", args=[draft.pk]) + anchor)
