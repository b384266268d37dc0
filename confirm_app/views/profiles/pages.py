"""The list of standards and profiles, and one version of a profile."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from confirm_app.engine import judging
from confirm_app.engine.standards import STANDARDS, get_standard
from confirm_app.models import ProfileVersion
from confirm_app.permissions import Permission
from confirm_app.views.profiles.criteria import stored_criteria
from confirm_app.web.access import allow


@allow(Permission.READ)
def profile_list(request: HttpRequest) -> HttpResponse:
    versions = ProfileVersion.objects.select_related("profile", "created_by").order_by("profile__name", "number")
    latest = {version.profile_id: version for version in versions}
    rows = [_summary(version) for version in latest.values()]
    return render(request, "profiles/list.html", {"profiles": rows, "standards": STANDARDS.values()})


@allow(Permission.READ)
def standard_detail(request: HttpRequest, standard_id: str) -> HttpResponse:
    standard = get_standard(standard_id)
    return render(request, "profiles/standard.html", {"standard": standard, "criteria": stored_criteria(standard, {})})


@allow(Permission.READ)
def profile_version(request: HttpRequest, version_id: int) -> HttpResponse:
    version = get_object_or_404(ProfileVersion.objects.select_related("profile", "created_by"), pk=version_id)
    criteria = stored_criteria(get_standard(version.standard), version.changes)
    context = {
        "changed": [row for row in criteria if row.effect],
        "kept": [row for row in criteria if not row.effect],
        "reported_as": judging.criteria_name(version.standard, version.definition),
        "versions": version.profile.versions.select_related("created_by").order_by("-number"),
    }
    return render(request, "profiles/version.html", context | _summary(version))


def _summary(version: ProfileVersion) -> dict[str, object]:
    departures = judging.departures(version.standard, version.changes)
    return {
        "version": version,
        "standard": get_standard(version.standard),
        "departures": len(departures),
        "loosens": any(departure.loosens for departure in departures),
    }
