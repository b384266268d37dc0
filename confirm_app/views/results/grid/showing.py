"""What the grid of an analyte and the grid of an injection share, and the way from one grid to the next."""

from collections.abc import Sequence
from typing import Any, Literal

from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse

from confirm_app.models import Batch, Change, Injection, Result
from confirm_app.permissions import Permission, may
from confirm_app.queries.news import seen_of
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.review_queue import NEEDS_A_LOOK, NOT_LOOKED_AT
from confirm_app.queries.signoff import signatures_by_injection
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.results.grid.tiles import tiles_of
from confirm_app.views.results.scene import NotDrawable
from confirm_app.web.access import actor_of, allow, wants_json

Walk = Literal["analyte", "sample"]  # what a grid's tiles have in common


@allow(Permission.READ)
def batch_grid(request: HttpRequest, pk: int) -> HttpResponse:
    """Leads to the first grid with results that need a look: by analyte or by injection, whichever takes fewer."""
    batch = batch_or_404(pk)
    waiting = batch.results.filter(NEEDS_A_LOOK)
    counts = waiting.aggregate(analytes=Count("position", distinct=True), samples=Count("injection", distinct=True))
    return redirect(_first_grid(batch, waiting, "analyte" if counts["analytes"] <= counts["samples"] else "sample"))


def grid_context(
    request: HttpRequest,
    batch: Batch,
    injections: Sequence[Injection],
    results: Sequence[Result],
    walk: Walk,
) -> dict[str, Any]:
    """`batch` must have been read with its `seen` before the results were."""
    to_review, one_scale = request.GET.get("review") == "look", request.GET.get("scale") == "common"
    own = Q(pk__in=[result.pk for result in results])
    waiting = set(batch.results.filter(own, NEEDS_A_LOOK).values_list("pk", flat=True))
    shown = [result for result in results if result.pk in waiting or not to_review]
    tiles = tiles_of(batch, injections, shown, current_outcomes(shown), one_scale=one_scale)
    signatures = signatures_by_injection(batch)
    in_force = {signature for result in results for signature in signatures.get(result.injection_id, ())}
    return {
        "batch": batch,
        "walk": walk,
        "tiles": sorted(tiles, key=lambda tile: tile.is_doubted) if to_review else tiles,
        "total": len(results),
        "waiting": len(waiting),
        "to_review": to_review,
        "one_scale": one_scale,
        "editable": may(actor_of(request), Permission.REVIEW) and batch.status == Batch.Status.IN_REVIEW,
        "onward": _onward(batch, results[0], walk) if results else batch.path,
        "reasons": Change.Reason.choices,
        "seen": seen_of(batch),
        "signatures": sorted(in_force, key=lambda signature: signature.pk),
    }


def redrawn(request: HttpRequest, context: dict[str, Any]) -> JsonResponse:
    """For the page's script, after a review."""
    return JsonResponse({"html": render_to_string("grid/tiles.html", context, request)})


def undrawn(request: HttpRequest, cause: NotDrawable, **context: object) -> HttpResponse:
    if wants_json(request):
        raise cause
    return render(request, "results/unavailable.html", {**context, "cause": cause})


def _onward(batch: Batch, here: Result, walk: Walk) -> str:
    """The next grid that holds something which nobody has dealt with. After the last comes the batch's page."""
    if walk == "analyte":
        later = Q(position__gt=here.position)
    else:
        order = batch.injections.filter(pk=here.injection_id).values("order")
        later = Q(injection__order__gt=order)
    return _first_grid(batch, batch.results.filter(later, NOT_LOOKED_AT), walk)


def _first_grid(batch: Batch, results: QuerySet[Result], walk: Walk) -> str:
    first = results.order_by("position" if walk == "analyte" else "injection__order").first()
    if first is None:
        return batch.path
    if walk == "analyte":
        return f"{reverse('analyte_detail', args=[batch.pk, first.position])}?review=look"
    return f"{reverse('injection_grid', args=[first.injection_id])}?review=look"
