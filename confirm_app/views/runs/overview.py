"""The run page: every analyte against the rules, and the internal standards along the sequence."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, get_args

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse

from confirm_app.actions.review import accept_invalid
from confirm_app.engine.method import Analyte
from confirm_app.engine.quantifying.limits import limits_of
from confirm_app.engine.quantities import Finding, Run
from confirm_app.models import Batch, Injection, Result
from confirm_app.permissions import Permission
from confirm_app.plots.theme import Figure, plain
from confirm_app.plots.trends import Injected, standard_trend, trend_figure
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.inputs import untraced_ions
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.runs import findings_by_analyte, invalid_to_review, runs_of
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.runs import tables
from confirm_app.views.seen import keeps_reason, seen_in
from confirm_app.web.access import actor_of, allow

STANDARDS_A_PAGE = 6
_STATES = ("rejected", "waived", "accepted")


class _Use(NamedTuple):
    """Analytes that agree in this judge their internal standard alike."""

    standard: str
    window_percent: tuple[float, float]
    excluded: frozenset[int]


@allow(Permission.READ)
def batch_run(request: HttpRequest, pk: int) -> HttpResponse:
    batch = batch_or_404(pk)
    method = batch.method_version.definition
    if batch.status not in Batch.JUDGED or not method.levels:
        return redirect("batch_detail", pk)
    runs = dict(sorted(runs_of(batch).items(), key=lambda item: _STATES.index(item[1][1].state)))
    waiting, findings = invalid_to_review(batch), findings_by_analyte(batch)
    rows = [
        {"holder": holder, "run": run, "rules": tables.rule_cells(run), "findings": _counted(findings[name])}
        | {"model": tables.model_name(run.curve, run.weighting), "r2": tables.r_squared(run.r2)}
        for name, (holder, run) in runs.items()
    ]
    troubled = {name: pair for name, pair in runs.items() if pair[1].state != "accepted" or pair[0].decision.waiver}
    injections = list(batch.injections.all())
    uses = _uses(method.analytes, runs)
    several = {name for name, count in Counter(use.standard for use in uses).items() if count > 1}
    page = Paginator(list(uses.items()), STANDARDS_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "batch": batch,
        "tab": "run",
        "rules": list(tables.RULES),
        "rows": rows,
        "accepted": sum(run.state == "accepted" for _, run in runs.values()),
        "troubled": _troubles(batch, troubled, waiting),
        "page": page,
        **_standards(batch, injections, list(page), several),
    }
    return render(request, "runs/overview.html", context)


@allow(Permission.REVIEW, methods=("POST",))
@keeps_reason
def run_accept_invalid(request: HttpRequest, pk: int, position: int) -> HttpResponse:
    batch = batch_or_404(pk)
    analytes = batch.method_version.definition.analytes
    if position >= len(analytes):
        raise Http404
    analyte, why = analytes[position].name, request.POST.get("why", "")
    count = accept_invalid(actor=actor_of(request), batch=batch, analyte=analyte, why=why, seen=seen_in(request))
    if count:
        messages.success(request, f"Accepted {count:,} result{pluralize(count)} of {analyte} as invalid.")
    return redirect("batch_run", pk)


def _counted(counts: Counter[str]) -> list[tuple[str, int]]:
    return [(finding, counts[finding]) for finding in get_args(Finding) if counts[finding]]


def _troubles(batch: Batch, runs: Mapping[str, tuple[Result, Run]], waiting: Mapping[str, int]) -> list[dict[str, Any]]:
    results: dict[str, dict[int, Result]] = defaultdict(dict)
    others = batch.results.filter(analyte__in=runs).exclude(injection__role=Injection.Role.SAMPLE)
    for result in others.select_related("injection"):
        results[result.analyte][result.injection.number] = result
    return [
        {
            "holder": holder,
            "run": run,
            "waiver": holder.decision.waiver,
            "faults": [row for row in tables.check_rows(run, results[name]) if row.check.status == "fail"],
            "waiting": waiting.get(name, 0),
        }
        for name, (holder, run) in runs.items()
    ]


def _uses(analytes: Sequence[Analyte], runs: Mapping[str, tuple[Result, Run]]) -> dict[_Use, list[str]]:
    """Those of rejected runs come first."""
    uses = defaultdict(list)
    places = {name: place for place, name in enumerate(runs)}
    for analyte in sorted(analytes, key=lambda analyte: places.get(analyte.name, len(places))):
        if analyte.internal_standard and analyte.is_target:
            limits, points = limits_of(analyte), runs[analyte.name][1].points if analyte.name in runs else []
            window = limits.standard_low_percent, limits.standard_high_percent
            excluded = frozenset(point.injection for point in points if point.excluded)
            uses[_Use(analyte.internal_standard, window, excluded)].append(analyte.name)
    return uses


def _standards(
    batch: Batch, injections: list[Injection], uses: list[tuple[_Use, list[str]]], several: set[str]
) -> dict[str, Any]:
    """The `several` standards are drawn more than once, so their titles say for which analytes."""
    analytes = {analyte.name: analyte for analyte in batch.method_version.definition.analytes}
    rows = {(r.injection_id, r.analyte): r for r in batch.results.filter(analyte__in={use.standard for use, _ in uses})}
    outcomes = current_outcomes(rows.values())
    trends, outside = [], []
    injected: list[Injected] = []
    for use, users in uses:
        injected = []
        for injection in injections:
            if result := rows.get((injection.pk, use.standard)):
                url, outcome = f"{reverse('result_detail', args=[result.pk])}?walk=analyte", outcomes[result.pk]
                untraced = untraced_ions(injection, result.position, outcome)
                injected.append(Injected(injection.record, url, outcome, outcome, untraced))
        trend = standard_trend(analytes[use.standard], injected, use.window_percent, use.excluded)
        title = trend.title + f", for {plain(listed(users), 24)}" * (use.standard in several)
        trends.append(trend._replace(title=title, urls=[one.url for one in injected]))
        if failed := [one for one, reading in zip(injected, trend.readings, strict=True) if reading.failed]:
            outside.append((use.standard, failed))
    figure: Figure | None = trend_figure(injected, trends) if injected else None
    return {"figure": figure, "outside": outside}
