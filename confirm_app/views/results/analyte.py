"""One analyte across the batch."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from confirm_app.engine.measurement import Interval
from confirm_app.engine.method import Analyte
from confirm_app.engine.quantifying.levels import Levels
from confirm_app.models import Batch, Injection
from confirm_app.permissions import Permission
from confirm_app.plots.runs import Run, hull, widened
from confirm_app.plots.theme import ion_colour
from confirm_app.plots.thumbnails import thumbnail
from confirm_app.plots.trends import Injected, trend_figure, trends_of
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.signoff import signatures_by_injection
from confirm_app.views.access import allow
from confirm_app.views.results.scene import NotDrawable, drawable_injections, run_of


@allow(Permission.READ)
def analyte_detail(request: HttpRequest, pk: int, position: int) -> HttpResponse:
    batch = get_object_or_404(Batch.objects.select_related("method_version"), pk=pk)
    analytes = batch.method_version.definition.analytes
    if position >= len(analytes):
        raise Http404
    context = {"batch": batch, "analyte": analytes[position]}
    try:
        injections = drawable_injections(batch)
    except NotDrawable as cause:
        return render(request, "results/unavailable.html", {**context, "cause": cause})
    common = request.GET.get("scale") == "common"
    context |= {
        **_across(batch, analytes[position], injections, common),
        "analytes": analytes,
        "position": position,
        "previous": position - 1 if position else None,
        "next": position + 1 if position + 1 < len(analytes) else None,
        "common": common,
        "ions": [(ion.label, ion_colour(i)) for i, ion in enumerate(analytes[position].ions)],
        "signatures": sorted({s for own in signatures_by_injection(batch).values() for s in own}, key=lambda s: s.pk),
    }
    return render(request, "results/analyte.html", context)


def _across(batch: Batch, analyte: Analyte, injections: list[Injection], common: bool) -> dict[str, Any]:
    rows = batch.results.filter(analyte__in=[analyte.name, analyte.internal_standard or ""])
    found = {(row.injection_id, row.analyte): row for row in rows}
    outcomes = current_outcomes(found.values())
    results, runs, injected = [], [], []
    for injection in injections:
        if result := found.get((injection.pk, analyte.name)):
            standard = found.get((injection.pk, analyte.internal_standard or ""))
            url = f"{reverse('result_detail', args=[result.pk])}?walk=analyte"
            results.append(result)
            runs.append(run_of(injection, result.position, outcomes[result.pk]))
            of_standard = outcomes[standard.pk] if standard else None
            injected.append(Injected(injection.shot, url, outcomes[result.pk], of_standard))
    range_min = _range_min(analyte, runs)
    ions = list(range(len(analyte.ions)))
    full_scale = max((run.highest(ions, range_min) for run in runs), default=None) if common else None
    cards, method = [], batch.method_version.definition
    levels = Levels(method)
    for result, run, one in zip(results, runs, injected, strict=True):
        window_min = one.outcome.judgement.rt_window_min if one.outcome.judgement else None
        drawn = thumbnail(run, range_min, window_min, full_scale)
        absent = {"absent": not levels.holds(one.shot, analyte.name)}
        cards.append(
            {"result": result, "shot": one.shot, "url": one.url, "peak": run.peak, "thumbnail": drawn} | absent
        )
    its_standard = next((other for other in method.analytes if other.name == analyte.internal_standard), None)
    figure = trend_figure(injected, trends_of(analyte, injected, its_standard)) if injected else None
    return {"cards": cards, "range_min": range_min, "figure": figure}


def _range_min(analyte: Analyte, runs: list[Run]) -> Interval:
    """One range for all, which holds every peak."""
    expected_min = analyte.rt_min or 0.0
    search_min = expected_min - analyte.rt_window_min, expected_min + analyte.rt_window_min
    peaks_min = hull(*(run.peak.bounds_min for run in runs if run.peak))
    return widened(peaks_min, 0.3) if peaks_min else search_min
