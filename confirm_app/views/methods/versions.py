"""The list of methods, and a version: its page, its differences from another, and its export."""

from collections import defaultdict
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from confirm_app.actions.method_files import export_version
from confirm_app.engine import judging
from confirm_app.engine.differences import differences, profile_words
from confirm_app.engine.standards import STANDARDS
from confirm_app.models import MethodVersion
from confirm_app.models.method_draft import MethodDraft
from confirm_app.permissions import Permission
from confirm_app.queries import methods as queries
from confirm_app.views.access import actor_of, allow
from confirm_app.views.methods.showing import analyte_rows, settings_rows
from confirm_app.views.typed_numbers import is_whole_number

BATCHES_SHOWN = 20
CONTENT_TYPES = {"csv": "text/csv; charset=utf-8", "json": "application/json"}


@allow(Permission.READ)
def method_list(request: HttpRequest) -> HttpResponse:
    rows = [
        (version, judging.criteria_name(version.standard, version.definition.profile))
        for version in queries.latest_versions()
    ]
    # Opening the editor on a version and changing nothing leaves no draft worth showing.
    drafts = MethodDraft.objects.filter(owner=actor_of(request)).exclude(
        method__isnull=False, revision=0, source_sha256=""
    )
    return render(request, "methods/list.html", {"rows": rows, "drafts": drafts.defer("text").order_by("-changed_at")})


@allow(Permission.READ)
def method_version(request: HttpRequest, pk: int) -> HttpResponse:
    version = version_or_404(pk)
    method = version.definition
    departures = defaultdict(list)
    for name, departure in queries.departures(method):
        departures[departure, bool(name)].append(name)
    context = {
        "profile": profile_words(method.profile),
        "profile_is_foreign": method.profile and not queries.stored_profile(method.profile),
        "settings": settings_rows(method.settings),
        "analytes": analyte_rows(method),
        "ion_count": sum(len(analyte.ions) for analyte in method.analytes),
        "advice": queries.shared_advice(method),
        "departures": [(departure, names if own else []) for (departure, own), names in departures.items()],
        "batches": version.batches.order_by("-pk")[:BATCHES_SHOWN],
        "batch_count": version.batches.count(),
    }
    return render(request, "methods/version.html", _frame(version) | context)


@allow(Permission.READ)
def method_differences(request: HttpRequest, pk: int) -> HttpResponse:
    """From the version in `?from=`, which may be another method's; else from the one before, or the one after."""
    version = version_or_404(pk)
    frame = _frame(version)
    choices = [other for other in frame["versions"] if other.pk != version.pk]
    chosen = request.GET.get("from", "")
    if chosen and not is_whole_number(chosen):
        raise Http404
    nearest = min(choices, key=lambda other: (abs(other.number - version.number), other.number), default=None)
    other = version_or_404(int(chosen)) if chosen else nearest
    elsewhere = MethodVersion.objects.exclude(method=version.method).select_related("method").defer("text")
    context = {
        "other": other,
        "choices": [*choices, *elsewhere.order_by("method__name", "-number")],
        "differences": differences(other.definition, version.definition) if other else [],
    }
    return render(request, "methods/differences.html", frame | context)


@allow(Permission.READ)
def method_export(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    if kind not in CONTENT_TYPES:
        raise Http404
    version = version_or_404(pk)
    response = HttpResponse(export_version(actor=actor_of(request), version=version, kind=kind), CONTENT_TYPES[kind])
    stem = slugify(version.method.name, allow_unicode=True)[:80] or "method"
    name = "method.csv" if kind == "csv" else f"{stem}-v{version.number}.json"
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response


def version_or_404(pk: int) -> MethodVersion:
    return get_object_or_404(MethodVersion.objects.select_related("method", "created_by"), pk=pk)


def _frame(version: MethodVersion) -> dict[str, Any]:
    versions = list(version.method.versions.select_related("created_by").defer("text").order_by("-number"))
    return {"version": version, "versions": versions, "latest": versions[0], "standard": STANDARDS[version.standard]}
