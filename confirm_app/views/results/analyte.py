"""One analyte across the batch."""

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from msgspec.structs import replace

from confirm_app.engine.method import Analyte
from confirm_app.models import Batch
from confirm_app.permissions import Permission
from confirm_app.plots.trends import Injected, trend_figure, trends_of
from confirm_app.queries.inputs import untraced_ions
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.samples import replaced_results
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.results.grid.showing import grid_context, redrawn, undrawn
from confirm_app.views.results.scene import NotDrawable, drawable_injections
from confirm_app.web.access import allow, wants_json


@allow(Permission.READ)
def analyte_detail(request: HttpRequest, pk: int, position: int) -> HttpResponse:
    batch = batch_or_404(pk)
    analyte, analytes = _analyte_or_404(batch, position), batch.method_version.definition.analytes
    try:
        injections = drawable_injections(batch)
    except NotDrawable as cause:
        return undrawn(request, cause, batch=batch, analyte=analyte)
    results = list(batch.results.filter(analyte=analyte.name).order_by("injection__order", "injection_id"))
    context = grid_context(request, batch, injections, results, "analyte")
    if wants_json(request):
        return redrawn(request, context)
    context |= {
        "analyte": analyte,
        "analytes": analytes,
        "position": position,
        "previous": position - 1 if position else None,
        "next": position + 1 if position + 1 < len(analytes) else None,
    }
    return render(request, "results/analyte.html", context)


@allow(Permission.READ)
def analyte_trends(request: HttpRequest, pk: int, position: int) -> HttpResponse:
    """Fetched by the page once its tiles are drawn."""
    batch = batch_or_404(pk)
    analyte, injections = _analyte_or_404(batch, position), drawable_injections(batch)
    rows = batch.results.filter(analyte__in=[analyte.name, analyte.internal_standard or ""])
    found = {(row.injection_id, row.analyte): row for row in rows}
    outcomes = current_outcomes(found.values())
    injected, replaced = [], replaced_results([batch.pk])
    for injection in injections:
        if result := found.get((injection.pk, analyte.name)):
            standard = found.get((injection.pk, analyte.internal_standard or ""))
            url = f"{reverse('result_detail', args=[result.pk])}?walk=analyte"
            with_area = standard or (None if analyte.is_target else result)
            untraced = untraced_ions(injection, with_area.position, outcomes[with_area.pk]) if with_area else ()
            of_standard = outcomes[standard.pk] if standard else None
            record = replace(injection.record, name=injection.name + " (replaced)" * (result.pk in replaced))
            injected.append(Injected(record, url, outcomes[result.pk], of_standard, untraced))
    analytes = batch.method_version.definition.analytes
    its_standard = next((other for other in analytes if other.name == analyte.internal_standard), None)
    figure = trend_figure(injected, trends_of(analyte, injected, its_standard)) if injected else None
    return JsonResponse({"figure": figure})


def _analyte_or_404(batch: Batch, position: int) -> Analyte:
    analytes = batch.method_version.definition.analytes
    if position >= len(analytes):
        raise Http404
    return analytes[position]
