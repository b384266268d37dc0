"""The result page, and the content that it swaps in."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.gzip import gzip_page

from confirm_app.engine.batch.wording import measured_ion
from confirm_app.errors import Refused
from confirm_app.models import Change
from confirm_app.permissions import Permission
from confirm_app.plots.ion_trace import ion_trace_figure
from confirm_app.queries.belonging import belonging
from confirm_app.views.results.content import content_of
from confirm_app.views.results.history import history_of
from confirm_app.views.results.posted import number
from confirm_app.views.results.scene import NotDrawable, require_drawable, result_or_404, scene_of
from confirm_app.views.results.walk import walk_name
from confirm_app.web.access import allow


@allow(Permission.READ)
def result_detail(request: HttpRequest, pk: int) -> HttpResponse:
    result = result_or_404(pk)
    context: dict[str, object] = {"result": result, "batch": result.batch}
    try:
        content = content_of(request, scene_of(result))
    except NotDrawable as cause:
        return render(request, "results/unavailable.html", {**context, "cause": cause, "history": history_of(result)})
    state = {key: value for key, value in content.items() if key != "regions"}
    context |= {"regions": content["regions"], "state": state, "walk": walk_name(request, result)}
    return render(request, "results/detail.html", {**context, "reasons": Change.Reason.choices})


@allow(Permission.READ)
@gzip_page
def result_content(request: HttpRequest, pk: int) -> HttpResponse:
    return JsonResponse(content_of(request, scene_of(result_or_404(pk))))


@allow(Permission.READ)
def result_ion(request: HttpRequest, pk: int) -> HttpResponse:
    """The own trace of any ion of the result's spectra."""
    result = result_or_404(pk)
    require_drawable(result)
    mz, precursor = number(request.GET.get("mz", ""), "mz"), request.GET.get("precursor_mz", "")
    precursor_mz = number(precursor, "precursor_mz") if precursor else None
    found, label = belonging(result, mz, precursor_mz), measured_ion(mz, precursor_mz)
    if found is None:
        raise Refused(f"There is no trace of m/z {label}: it needs a saved peak that was acquired in scans.")
    return JsonResponse(
        {
            "label": label,
            "figure": ion_trace_figure(mz, found.trace, found.base_trace, found.bounds_min),
            "belongs": not found.is_foreign,  # until it is shown not to
            "finding": f"{found.finding}.{'' if found.is_foreign else ' It cannot be set aside.'}",
        }
    )
