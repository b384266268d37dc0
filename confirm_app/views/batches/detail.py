"""A batch's own page: the map and the queue once it is judged, its progress until then."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any, get_args

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render

from confirm_app.actions.review import PASSING
from confirm_app.engine.quantities import Finding
from confirm_app.engine.table import Verdict
from confirm_app.models import Batch, Change, Injection, Result, Signature
from confirm_app.permissions import Permission
from confirm_app.queries import batch_map
from confirm_app.queries.batch_checks import batch_checks
from confirm_app.queries.returns import standing_returns
from confirm_app.queries.review_queue import NEEDS_A_LOOK, queue
from confirm_app.queries.runs import invalid_to_review
from confirm_app.queries.samples import replaced_results
from confirm_app.queries.signoff import signatures_by_injection
from confirm_app.views.batches.cells import cell_data
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.batches.progress import progress_context
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import allow

QUEUE_LENGTH = 40
_LEVEL_LETTERS = 80  # what fits across the map on a small screen; more are written at a slant


@allow(Permission.READ)
def batch_detail(request: HttpRequest, pk: int) -> HttpResponse:
    batch = batch_or_404(pk)
    if batch.status == Batch.Status.DRAFT:
        return redirect("batch_setup", pk)
    if batch.status not in Batch.JUDGED:
        return render(request, "batches/processing.html", {"tab": "results", **progress_context(batch)})
    injections = list(batch.injections.all())
    cells, filters = batch_map.cells_of(batch), _filters(request.GET)
    shown = batch_map.batch_map(batch, injections, cells, filters)
    progress = batch_map.progress(batch_map.count_kinds(cells, injections))
    checks = batch_checks(batch, injections)
    signatures, quantitative = signatures_by_injection(batch), bool(batch.method_version.definition.quantified)
    context = {
        "batch": batch,
        "tab": "results",
        "injections": injections,
        "failed": [injection for injection in injections if injection.error],
        "guessed": any(injection.role_guessed for injection in injections),
        "held": batch.injections_and_held.filter(presence=Injection.Presence.HELD),
        "lacks_reference": any(check.topic == "References" and check.status == "missing" for check in checks),
        "filters": filters,
        "filtered": any(asdict(filters).values()),
        "roles": Injection.Role.choices,
        "reviews": [(value, label) for value, (label, _) in batch_map.REVIEW_FILTERS.items()],
        "quantitative": quantitative,
        "findings": _counts(batch, injections, cells, filters, "finding") if quantitative else [],
        "verdicts": _counts(batch, injections, cells, filters, "verdict"),
        "rejected": list(invalid_to_review(batch).items()) if quantitative else [],
        **_map_context(shown, batch_map.amounts_of(batch)),
        "replaced": replaced_results([batch.pk]),
        "has_standards": not all(analyte.is_target for analyte in batch.method_version.definition.analytes),
        "progress": progress,
        "passing": {
            group: len(find(batch)) for group, (find, _) in PASSING.items() if batch.status == Batch.Status.IN_REVIEW
        },
        "queue": list(queue(batch).filter(NEEDS_A_LOOK).select_related("injection")[:QUEUE_LENGTH]),
        "queue_more": max(0, progress.needs_a_look - QUEUE_LENGTH),
        "checks": sorted(checks, key=lambda check: not check.is_concern),
        "concerns": sum(check.is_concern for check in checks),
        "signatures": _signed(injections, signatures),
        "returns": standing_returns(batch),
        "rerun": _rerun(batch),
    }
    return render(request, "batches/detail.html", context)


@allow(Permission.READ)
def batch_reason(request: HttpRequest, pk: int) -> HttpResponse:
    """For the cell under the pointer. All reasons together would weigh more than the map."""
    wanted = request.GET.get("result", "")
    if not is_whole_number(wanted):
        raise Http404
    return JsonResponse({"reason": get_object_or_404(Result.objects, batch=pk, pk=wanted).reason})


def _map_context(shown: batch_map.BatchMap, amounts: dict[int, str]) -> dict[str, Any]:
    longest_analyte = max((len(name) for _, name in shown.columns), default=0)
    return {
        "columns": shown.columns,
        "rows": [injection for injection, _ in shown.rows],
        "cells": cell_data(shown, amounts),
        "level_names": longest_analyte * len(shown.columns) <= _LEVEL_LETTERS,
        "longest_analyte": longest_analyte,
        "longest_name": max((len(injection.name) for injection, _ in shown.rows), default=0),
    }


def _filters(query: QueryDict) -> batch_map.Filters:
    def one_of(name: str, known: Any) -> str:
        return value if (value := query.get(name, "")) in known else ""

    return batch_map.Filters(
        sample=query.get("sample", "").strip(),
        analyte=query.get("analyte", "").strip(),
        role=one_of("role", Injection.Role.values),
        verdict=one_of("verdict", get_args(Verdict)),
        finding=one_of("finding", get_args(Finding)),
        review=one_of("review", batch_map.REVIEW_FILTERS),
        standards=bool(query.get("standards")),
    )


def _counts(
    batch: Batch, injections: Sequence[Injection], cells: batch_map.Cells, filters: batch_map.Filters, field: str
) -> list[tuple[str, int, int]]:
    """How many cells each verdict, or each finding, would leave, given the other filters, and how many are replaced."""
    values, others = (
        (Finding, replace(filters, finding="")) if field == "finding" else (Verdict, replace(filters, verdict=""))
    )
    rows = batch_map.batch_map(batch, injections, cells, others).rows
    kinds = [cell[1] for _, row in rows for cell in row if cell]
    counts = Counter(getattr(kind, field) for kind in kinds)
    replaced = Counter(getattr(kind, field) for kind in kinds if kind.replaced)
    offered = [value for value in get_args(values) if counts[value] or value == getattr(filters, field)]
    return [(value, counts[value], replaced[value]) for value in offered]


def _signed(injections: Sequence[Injection], signatures: dict[int, list[Signature]]) -> list[tuple[Signature, int]]:
    """Each signature in force, with the number of injections that it covers."""
    covered = Counter(signature for injection in injections for signature in signatures.get(injection.pk, ()))
    return sorted(covered.items(), key=lambda item: item[0].pk)


def _rerun(batch: Batch) -> Change | None:
    """The latest run, unless it was the first."""
    runs = list(batch.changes.filter(kind=Change.Kind.PROCESSING).defer("shots").order_by("-id")[:2])
    return runs[0] if len(runs) == 2 else None
