"""The list of methods, and a version: its page, its differences from another, and its export."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from confirm_app.actions.method_files import export_version
from confirm_app.engine import judging
from confirm_app.engine.differences import profile_words, weighed_differences
from confirm_app.engine.standards import STANDARDS
from confirm_app.models import Method, MethodVersion
from confirm_app.models.method_draft import MethodDraft
from confirm_app.permissions import Permission
from confirm_app.queries import methods as queries
from confirm_app.queries.method_approval import may_keep_up
from confirm_app.views.methods.showing import analyte_rows, settings_rows
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import actor_of, allow

BATCHES_SHOWN = 20
CONTENT_TYPES = {"csv": "text/csv; charset=utf-8", "json": "application/json"}
CONTENT_TYPES["levels.csv"] = CONTENT_TYPES["csv"]


@allow(Permission.READ)
def method_list(request: HttpRequest) -> HttpResponse:
    """Those in use, or with `?retired` the others."""
    retired = "retired" in request.GET
    rows = [
        (version, judging.criteria_name(version.standard, version.definition.profile))
        for version in queries.latest_versions().filter(method__retired=retired)
    ]
    # Opening the editor on a version and changing nothing leaves no draft worth showing.
    drafts = MethodDraft.objects.filter(owner=actor_of(request)).exclude(
        method__isnull=False, revision=0, source_sha256=""
    )
    context = {
        "rows": rows,
        "drafts": [] if retired else drafts.defer("text").order_by("-pk"),
        "retired": retired,
        "retired_count": Method.objects.filter(retired=True).count(),
    }
    return render(request, "methods/list.html", context)


@allow(Permission.READ)
def method_version(request: HttpRequest, pk: int) -> HttpResponse:
    version = version_or_404(pk)
    method = version.definition
    context = {
        "profile": profile_words(method.profile),
        "profile_is_foreign": method.profile and not queries.stored_profile(method.profile),
        "settings": settings_rows(method.settings, has_levels=bool(method.levels)),
        "analytes": analyte_rows(method),
        "ion_count": sum(len(analyte.ions) for analyte in method.analytes),
        "advice": queries.shared_advice(method),
        "departures": queries.grouped_departures(method),
        "batches": version.batches.order_by("-pk")[:BATCHES_SHOWN],
        "batch_count": version.batches.count(),
    }
    return render(request, "methods/version.html", frame_of(request, version) | context)


@allow(Permission.READ)
def method_differences(request: HttpRequest, pk: int) -> HttpResponse:
    """From the version in `?from=`, which may be another method's; else from the one before, or the one after."""
    version = version_or_404(pk)
    frame = frame_of(request, version)
    choices = [other for other in frame["versions"] if other.pk != version.pk]
    chosen = request.GET.get("from", "")
    if chosen and not is_whole_number(chosen):
        raise Http404
    nearest = min(choices, key=lambda other: (abs(other.number - version.number), other.number), default=None)
    other = version_or_404(int(chosen)) if chosen else nearest
    elsewhere = [each for each in queries.versions_in_use() if each.method_id != version.method_id]
    context = {
        "other": other,
        "choices": [*choices, *elsewhere],
        "differences": weighed_differences(other.definition, version.definition) if other else [],
    }
    return render(request, "methods/differences.html", frame | context)


@allow(Permission.READ)
def method_export(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    if kind not in CONTENT_TYPES:
        raise Http404
    version = version_or_404(pk)
    response = HttpResponse(export_version(actor=actor_of(request), version=version, kind=kind), CONTENT_TYPES[kind])
    stem = slugify(version.method.name, allow_unicode=True)[:80] or "method"
    name = {"csv": "method.csv", "json": f"{stem}-v{version.number}.json"}.get(kind, kind)
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response


def version_or_404(pk: int) -> MethodVersion:
    return get_object_or_404(MethodVersion.objects.select_related("method", "created_by"), pk=pk)


def frame_of(request: HttpRequest, version: MethodVersion) -> dict[str, Any]:
    """What `methods/frame.html` needs."""
    versions = list(version.method.versions.select_related("created_by", "approval").defer("text").order_by("-number"))
    return {
        "version": version,
        "versions": versions,
        "latest": versions[0],
        "standard": STANDARDS[version.standard],
        "may_keep_up": may_keep_up(actor_of(request), version.method),
    }
