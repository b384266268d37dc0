"""Accepting, flagging and correcting the results that are selected in a grid."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.defaultfilters import pluralize
from django.template.loader import render_to_string

from confirm_app.actions.review import accept_from_grid, flag_from_grid
from confirm_app.actions.shared_bounds import apply_bounds, preview_bounds
from confirm_app.engine.batch.reservations import CORRECTED
from confirm_app.errors import Refused
from confirm_app.permissions import Permission
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.results.grid.tiles import tiles_of
from confirm_app.views.results.posted import whole_number
from confirm_app.views.results.scene import drawable_injections
from confirm_app.views.seen import seen_in
from confirm_app.web.access import actor_of, allow

MOST_LISTED = 20


@allow(Permission.REVIEW, methods=("POST",))
def grid_accept(request: HttpRequest, pk: int) -> HttpResponse:
    return JsonResponse({"count": accept_from_grid(**_selection(request, pk))})


@allow(Permission.REVIEW, methods=("POST",))
def grid_flag(request: HttpRequest, pk: int) -> HttpResponse:
    return JsonResponse({"count": flag_from_grid(**_selection(request, pk), comment=request.POST.get("text", ""))})


@allow(Permission.REVIEW, methods=("POST",))
def grid_bounds_preview(request: HttpRequest, pk: int) -> HttpResponse:
    selection = _selection(request, pk)
    batch, preview = selection["batch"], preview_bounds(**selection, source=_source(request))
    outcomes = {moved.result.pk: moved.after for moved in preview.targets}
    tiles = tiles_of(batch, drawable_injections(batch), [moved.result for moved in preview.targets], outcomes)
    tiles = [replace(tile, doubts=[doubt for doubt in tile.doubts if doubt != CORRECTED]) for tile in tiles]
    every = [*preview.targets, *preview.others]
    turned = [m for m in every if (m.before.verdict, m.before.finding) != (m.after.verdict, m.after.finding)]
    pairs = [(moved.before.run, moved.after.run) for moved in every]
    context = {
        "previews": [
            (t, m.before, preview.drifts_min[t.result.pk]) for t, m in zip(tiles, preview.targets, strict=True)
        ],
        "others": len(preview.others),
        "turned": turned[:MOST_LISTED],
        "more_turned": max(len(turned) - MOST_LISTED, 0),
        "runs": [after for before, after in pairs if before and after and before.state != after.state],
    }
    return JsonResponse({"html": render_to_string("grid/bounds_preview.html", context)})


@allow(Permission.REVIEW, methods=("POST",))
def grid_bounds(request: HttpRequest, pk: int) -> HttpResponse:
    reason, comment = request.POST.get("reason", ""), request.POST.get("comment", "")
    count = apply_bounds(**_selection(request, pk), source=_source(request), reason=reason, comment=comment)
    messages.success(request, f"Applied the bounds to {count:,} result{pluralize(count)}.")
    return JsonResponse({"count": count})


def _selection(request: HttpRequest, pk: int) -> dict[str, Any]:
    """`results` is one field, such as "12:1 14:3", since a selection can hold more than a form may have fields."""
    revisions = dict(_shown(text) for text in request.POST.get("results", "").split())
    return {"actor": actor_of(request), "batch": batch_or_404(pk), "revisions": revisions, "seen": seen_in(request)}


def _source(request: HttpRequest) -> tuple[int, int]:
    if not (text := request.POST.get("source", "")):
        raise Refused("Choose the result whose bounds you want to apply.", "source")
    return _shown(text)


def _shown(text: str) -> tuple[int, int]:
    pk, _, revision = text.partition(":")
    return whole_number(pk, "result"), whole_number(revision, "revision")
