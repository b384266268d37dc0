"""One analyte's curve: its points, its checks, the samples on it, and what other models would make of it."""

from collections.abc import Container, Iterator, Mapping
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from confirm_app.engine.batch.records import Outcome
from confirm_app.models import Batch, Result
from confirm_app.permissions import Permission
from confirm_app.plots.curves import Placed, PlacedKind, curve_figure, in_view
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.runs import exclusion_reasons
from confirm_app.queries.samples import replaced_results
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.results.scene import NotDrawable, drawable_injections
from confirm_app.views.runs import tables
from confirm_app.web.access import allow


@allow(Permission.READ)
def analyte_curve(request: HttpRequest, pk: int, position: int) -> HttpResponse:
    batch = batch_or_404(pk)
    method = batch.method_version.definition
    if position >= len(method.analytes) or method.analytes[position].name not in method.quantified:
        raise Http404
    try:
        drawable_injections(batch)
    except NotDrawable as cause:
        context = {"batch": batch, "analyte": method.analytes[position], "cause": cause}
        return render(request, "results/unavailable.html", context)
    return render(request, "runs/curve.html", curve_context(request, batch, position))


def curve_context(
    request: HttpRequest, batch: Batch, position: int, previewed: Mapping[int, Outcome] | None = None
) -> dict[str, Any]:
    """`previewed` replaces stored outcomes, by result id."""
    method = batch.method_version.definition
    analyte, quantified = method.analytes[position], method.quantified
    rows = list(batch.results.filter(analyte=analyte.name).select_related("injection").order_by("injection__order"))
    outcomes = {**current_outcomes(rows), **(previewed or {})}
    found = next(((row, run) for row in rows if (run := outcomes[row.pk].run)), None)
    if found is None:
        raise Http404
    holder, run = found
    results = {row.injection.number: row for row in rows}
    points = tables.point_rows(run, results)
    samples = [(row, outcomes[row.pk]) for row in rows if row.injection.role == "sample"]
    measured = [(row, outcome) for row, outcome in samples if outcome.quantity and outcome.quantity.range]
    replaced = replaced_results([batch.pk])
    placed = [*_of_points(points), *_of_samples(measured, replaced)]
    logarithmic = request.GET.get("axes") == "log"
    drawn = in_view(placed, logarithmic)
    signal = "Height" if method.settings.abundance == "height" else "Area"
    response = f"{signal} ratio to the internal standard" if analyte.internal_standard else signal
    compared = [row for row in points if row.point.nominal]
    checks = tables.check_rows(run, results)
    others = [(at, other.name) for at, other in enumerate(method.analytes) if other.name in quantified]
    return {
        "batch": batch,
        "tab": "run",
        "analyte": analyte,
        "position": position,
        "analytes": others,
        "previous": max((at for at, _ in others if at < position), default=None),
        "next": min((at for at, _ in others if at > position), default=None),
        "holder": holder,
        "waiver": holder.decision.waiver,
        "run": run,
        "model": tables.model_name(run.curve, run.weighting),
        "equation": tables.equation(run.coefficients),
        "r2": tables.r_squared(run.r2),
        "points": points,
        "exclusions": exclusion_reasons([row.result for row in points if row.point.excluded]),
        "faults": [row for row in checks if row.check.status == "fail"],
        "checks": [row for row in checks if row.result is None or row.check.status in ("fail", "warning")],
        "samples": measured,
        "replaced": replaced,
        "unmeasured": len(samples) - len(measured),
        "compared": compared,
        "models": tables.model_rows(run, [row.point for row in compared]),
        "logarithmic": logarithmic,
        "not_drawn": len(measured) - sum(point.kind == "sample" for point in drawn),
        "figure": curve_figure(run, drawn, analyte.cutoff, logarithmic, response),
    }


def _address(result: Result) -> str:
    return f"{reverse('result_detail', args=[result.pk])}?walk=analyte"


def _of_points(rows: list[tables.CalibratorRow]) -> Iterator[Placed]:
    for point, result, row, _ in rows:
        if point.kind != "blank" and point.nominal is not None and point.response is not None:
            failed = row is not None and row.check.status in ("fail", "warning")
            kind: PlacedKind = "excluded" if point.excluded else "failed" if failed else point.kind
            name = result.injection.name
            yield Placed(kind, name, _address(result), point.nominal, point.response, point.accuracy_percent)


def _of_samples(samples: list[tuple[Result, Outcome]], replaced: Container[int]) -> Iterator[Placed]:
    for result, outcome in samples:
        quantity = outcome.quantity
        if quantity and quantity.concentration is not None and quantity.response is not None:
            name = result.injection.name + ("" if outcome.verdict == "identified" else " (unidentified peak)")
            name += " (replaced)" * (result.pk in replaced)
            amount = quantity.concentration / quantity.dilution
            yield Placed("sample", name, _address(result), amount, quantity.response)
