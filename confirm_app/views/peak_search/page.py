"""The page. Its address holds all that is shown, and its script asks for the same address as JSON."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.gzip import gzip_page

from confirm_app import jobs
from confirm_app.actions import hit_drafts
from confirm_app.actions.scan_stores import scans_of
from confirm_app.engine.library.hits import FORMULA, compared
from confirm_app.engine.proposal.from_hit import analyte_from_hit
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Injection, LibraryEntry, MethodDraft, ScanStore
from confirm_app.permissions import Permission
from confirm_app.plots.spectra import hit_figure
from confirm_app.queries.library_search import LibrarySearch
from confirm_app.views.methods.editor import own_draft
from confirm_app.views.peak_search.looking import look_at
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import actor_of, allow, wants_json

HITS = 10


@allow(Permission.READ)
@gzip_page
def injection_scans(request: HttpRequest, pk: int) -> HttpResponse:
    injection = _injection(pk)
    store = scans_of(injection.sha256, again="again" in request.GET) if injection.sha256 else None
    ready, reading = bool(store and store.store_sha256), bool(store and not store.store_sha256 and not store.error)
    context = {"injection": injection, "batch": injection.batch, "store": store, "ready": ready, "reading": reading}
    context["no_worker"] = reading and not jobs.workers_alive()
    if not wants_json(request):
        return redirect(request.path) if "again" in request.GET else render(request, "peak_search/page.html", context)
    if store and ready and "waiting" not in request.GET:
        return JsonResponse(_content(request, injection, store))
    waiting = render_to_string("peak_search/_waiting.html", context, request)
    return JsonResponse({"html": waiting} if reading else {"reload": True})


@allow(Permission.EDIT_METHODS, methods=("POST",))
def injection_add_hit(request: HttpRequest, pk: int) -> HttpResponse:
    injection, actor, posted = _injection(pk), actor_of(request), request.POST
    store = ScanStore.objects.filter(source_sha256=injection.sha256).exclude(store_sha256="").first()
    if store is None or posted.get("file") != injection.sha256:
        raise Conflict("The injection's file has changed. Choose the peak again.")
    look, entry_id = look_at(injection, store, QueryDict(posted.get("look", ""))), posted.get("entry", "")
    entry = LibraryEntry.objects.filter(pk=entry_id).first() if is_whole_number(entry_id) else None
    if entry is None:
        raise Conflict("This spectrum is no longer in its library.")
    if look.picked is None or look.unknown is None:
        raise Refused("Choose a peak first.")
    analyte = analyte_from_hit(look.unknown, compared(look.unknown, entry.spectrum), look.picked.rt_min)
    target, version = posted.get("draft", ""), injection.batch.method_version
    if is_whole_number(target):
        draft = hit_drafts.add_to_draft(actor=actor, draft=own_draft(request, int(target)), analyte=analyte)
    else:
        add = hit_drafts.add_to_new_method if target == "new" else hit_drafts.add_to_next_version
        draft = add(actor=actor, version=version, analyte=analyte)
    messages.success(
        request, f"Added {analyte.name} to the draft of {draft}. Check its time and ions with a reference."
    )
    return redirect(f"{reverse('injection_scans', args=[pk])}?{QueryDict(posted['look']).urlencode()}")


def _injection(pk: int) -> Injection:
    return get_object_or_404(Injection.objects.select_related("batch__method_version__method"), pk=pk)


def _content(request: HttpRequest, injection: Injection, store: ScanStore) -> dict[str, Any]:
    look, libraries = look_at(injection, store, request.GET), LibrarySearch()
    hits = libraries.search(look.unknown, HITS) if look.unknown else []
    chosen = next((hit for hit in hits if str(hit.entry_id) == request.GET.get("hit")), hits[0] if hits else None)
    context = {
        "injection": injection,
        "look": look,
        "hits": hits,
        "chosen": chosen,
        "searched": sum(libraries.sizes.values()) if look.unknown else 0,
        "formula": FORMULA,
        "drafts": MethodDraft.objects.filter(owner=actor_of(request)).order_by("-changed_at"),
    }
    return {
        "series": [info.name for info in look.infos],
        "position": look.position,
        "rt": look.picked and round(look.picked.rt_min, 3),
        "chromatogram": look.figure,
        "spectrum": hit_figure(look.unknown, chosen) if look.unknown and look.unknown.peaks else None,
        "peak": render_to_string("peak_search/_peak.html", context, request),
        "hits": render_to_string("peak_search/_hits.html", context, request),
    }
