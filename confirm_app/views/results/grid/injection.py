"""One injection across its analytes."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from confirm_app.engine.batch.triage import Priority
from confirm_app.models import Injection, Result
from confirm_app.permissions import Permission
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.results.grid.showing import grid_context, redrawn, undrawn
from confirm_app.views.results.scene import NotDrawable, drawable_injections
from confirm_app.web.access import allow, wants_json

MOST_TILES = 500


@allow(Permission.READ)
def injection_grid(request: HttpRequest, pk: int) -> HttpResponse:
    injection = get_object_or_404(Injection, pk=pk)
    batch = batch_or_404(injection.batch_id)
    try:
        injections = drawable_injections(batch)
    except NotDrawable as cause:
        return undrawn(request, cause, batch=batch, injection=injection)
    analytes = batch.method_version.definition.analytes
    rows = batch.results.filter(injection=injection)
    # A screen has thousands of suspects, and most show nothing. Their empty tiles are drawn only when asked for.
    empty = rows.filter(priority=Priority.ROUTINE, has_peak=False).exclude(review__in=Result.PUT_BACK)
    left_out = empty.count() if len(analytes) > MOST_TILES and "empty" not in request.GET else 0
    if left_out:
        rows = rows.exclude(pk__in=empty.values("pk"))
    results = sorted(rows, key=lambda result: (not analytes[result.position].is_target, result.position))
    context = grid_context(request, batch, injections, results, "sample")
    if wants_json(request):
        return redrawn(request, context)
    context |= {
        "injection": injection,
        "left_out": left_out,
        "injections": injections,
        "previous": next((other for other in reversed(injections) if other.order < injection.order), None),
        "next": next((other for other in injections if other.order > injection.order), None),
    }
    return render(request, "grid/injection.html", context)
