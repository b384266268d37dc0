"""Importing libraries, and looking through them."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.core.paginator import Paginator
from django.db.models import Count, Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from confirm_app import jobs
from confirm_app.actions import libraries
from confirm_app.actions.library_imports import queue_import
from confirm_app.models import AuditEvent, Library, LibraryEntry, LibraryImport
from confirm_app.permissions import Permission
from confirm_app.queries.libraries import search_entries
from confirm_app.queries.news import with_seen
from confirm_app.readers import limits
from confirm_app.views.libraries.sticks import mz_text, sticks
from confirm_app.views.seen import keeps_reason, seen_in
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal, wants_json

PAGE_SIZE = 50
THUMBNAIL_PEAKS = 40
LISTED_PEAKS = 1000
READ_AT_ONCE_BYTES = 100_000  # this takes less time than handing the file to a worker


class ImportForm(forms.Form):
    file = forms.FileField(label="MSP or MGF file")
    name = forms.CharField(
        required=False, max_length=200, help_text="By default the file's name. An existing name adds to that library."
    )
    origin = forms.ChoiceField(
        choices=Library.Origin.choices,
        initial=Library.Origin.REFERENCE,
        widget=forms.RadioSelect,
        help_text="ISO 21253-1 asks for a closer match with the laboratory's own spectra.",
    )

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > limits.LIMITS.library_bytes:
            raise forms.ValidationError(limits.past_limit(f"The size of {file.size:,} bytes", "library_bytes"))
        return file


@allow(Permission.READ)
def library_list(request: HttpRequest) -> HttpResponse:
    return _list_page(request, ImportForm())


@allow(Permission.EDIT_METHODS, methods=("POST",))
def library_import(request: HttpRequest) -> HttpResponse:
    form = ImportForm(request.POST, request.FILES)
    if form.is_valid():
        file, origin = form.cleaned_data["file"], form.cleaned_data["origin"]
        name = form.cleaned_data["name"] or file.name.rsplit(".", 1)[0]
        asked = {"actor": actor_of(request), "name": name, "origin": origin, "file_name": file.name}
        try:
            if file.size > READ_AT_ONCE_BYTES:
                return redirect("library_detail", queue_import(**asked, content=file).library_id)
            library, count = libraries.import_library(**asked, content=file.read())
        except REFUSALS as error:
            show_refusal(request, error, form)
        else:
            messages.success(request, f"Imported {count:,} {'spectrum' if count == 1 else 'spectra'}.")
            return redirect("library_detail", library.pk)
    return _list_page(request, form)


@allow(Permission.READ)
def library_detail(request: HttpRequest, library_id: int) -> HttpResponse:
    library = get_object_or_404(with_seen(Library.objects.all()), pk=library_id)
    imports = list(library.imports.all())
    busy = any(not each.error for each in imports)
    context = {"library": library, "imports": imports, "busy": busy, "no_worker": busy and not jobs.workers_alive()}
    if wants_json(request):
        progress = render_to_string("libraries/_imports.html", context, request)
        return JsonResponse({"html": progress} if busy else {"reload": True})
    events = AuditEvent.objects.filter(subject=f"library:{library.pk}", action="library.imported")
    context["notes"] = [event.after["note"] for event in events if "note" in event.after]
    return render(request, "libraries/detail.html", context | _found(request, library.entries.all()))


@allow(Permission.READ)
def library_export(request: HttpRequest, library_id: int) -> HttpResponse:
    library = get_object_or_404(Library.objects, pk=library_id)
    content = libraries.export_library(actor=actor_of(request), library=library)
    disposition = content_disposition_header(True, f"{slugify(library.name) or 'library'}.msp")
    return HttpResponse(content, "text/plain; charset=utf-8", headers={"Content-Disposition": disposition})


@allow(Permission.READ)
def library_entry(request: HttpRequest, entry_id: int) -> HttpResponse:
    related = ("library", "created_by", "revision__result__batch", "revision__result__injection")
    entry = get_object_or_404(LibraryEntry.objects.select_related(*related), pk=entry_id)
    strongest = sorted(entry.peaks, key=lambda peak: -peak[1])[:LISTED_PEAKS]
    peaks = [(mz_text(mz), intensity / strongest[0][1] * 100) for mz, intensity in strongest]
    return render(request, "libraries/entry.html", {"entry": entry, "plot": sticks(entry.peaks), "peaks": peaks})


@allow(Permission.EDIT_METHODS, methods=("POST",))
@keeps_reason
def library_remove(request: HttpRequest, library_id: int) -> HttpResponse:
    library = get_object_or_404(Library.objects, pk=library_id)
    reason = request.POST.get("reason", "")
    libraries.remove_library(actor=actor_of(request), library=library, reason=reason, seen=seen_in(request))
    messages.success(request, f"Removed the library {library}.")
    return redirect("library_list")


@allow(Permission.EDIT_METHODS, methods=("POST",))
def library_entry_remove(request: HttpRequest, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(LibraryEntry.objects.select_related("library"), pk=entry_id)
    libraries.remove_entry(actor=actor_of(request), entry=entry, reason=request.POST.get("reason", ""))
    messages.success(request, f"Removed {entry}.")
    return redirect("library_detail", entry.library_id)


def _list_page(request: HttpRequest, form: ImportForm) -> HttpResponse:
    imports = LibraryImport.objects.filter(library=OuterRef("pk"))
    states = {"busy": Exists(imports.filter(error="")), "failed": Exists(imports.exclude(error=""))}
    context = {"form": form, "libraries": Library.objects.annotate(size=Count("entries"), **states).order_by("name")}
    found = _found(request, LibraryEntry.objects.select_related("library")) if _query(request) else {}
    return render(request, "libraries/list.html", context | found)


def _query(request: HttpRequest) -> str:
    return request.GET.get("q", "").replace("\0", "").strip()[:200]


def _found(request: HttpRequest, entries: QuerySet[LibraryEntry]) -> dict[str, Any]:
    page = Paginator(search_entries(entries, _query(request)), PAGE_SIZE).get_page(request.GET.get("page"))
    rows = [(entry, sticks(entry.peaks, THUMBNAIL_PEAKS)) for entry in page]
    return {"q": _query(request), "page": page, "rows": rows}
