"""The overview of a method's analytes, and the chart of one."""

from collections.abc import Mapping
from datetime import datetime

from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from confirm_app.actions.trend_export import TYPES, export_trend
from confirm_app.engine.trending.drift import FEWEST_BATCHES
from confirm_app.engine.trending.figures import CONTROL_ROLES
from confirm_app.engine.trending.measures import title_of
from confirm_app.engine.trending.westgard import RULES
from confirm_app.models import Batch, Injection, Method
from confirm_app.permissions import Permission
from confirm_app.plots.levey_jennings import ChartLimits, ChartPoint, levey_jennings
from confirm_app.plots.theme import Figure
from confirm_app.queries.news import with_seen
from confirm_app.queries.trends.chart import TrendChart, chart_of
from confirm_app.queries.trends.controls import batches_of, common_kind
from confirm_app.queries.trends.limits import kind_under
from confirm_app.queries.trends.overview import overview_of
from confirm_app.queries.trends.points import TrendPoint
from confirm_app.views.trends.choices import choice_in, options
from confirm_app.web.access import actor_of, allow
from confirm_app.web.downloads import as_attachment

POINTS_A_PAGE = 50


@allow(Permission.READ)
def trends(request: HttpRequest) -> HttpResponse:
    """Opens the method that is asked for, or else that of the latest batch."""
    latest = Batch.objects.filter(status__in=Batch.JUDGED).values_list("method_version__method", flat=True).last()
    if method := Method.objects.filter(name=request.GET.get("method", "").replace("\0", "")).first():
        return redirect("trend_overview", method.pk)
    return redirect("trend_overview", latest) if latest else render(request, "trends/overview.html")


@allow(Permission.READ)
def trend_overview(request: HttpRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(Method, pk=pk)
    lines, controls = overview_of(method)
    context = {
        "method": method,
        "methods": Method.objects.all(),
        "lines": lines,
        "troubled": sum(bool(line.drifting or line.violations) for line in lines),
        "batches": len(batches_of(controls)),
        "period": (controls[0].at, controls[-1].at) if controls else None,
        "simulated": any(control.simulated for control in controls),
        "fewest": FEWEST_BATCHES,
    }
    return render(request, "trends/overview.html", context)


@allow(Permission.READ)
def trend_chart(request: HttpRequest, pk: int) -> HttpResponse:
    method = get_object_or_404(with_seen(Method.objects.all()), pk=pk)
    chart = chart_of(method, choice_in(request.GET, method), lenient=True)
    choice, controls = chart.choice, chart.controls
    tried = [rule for rule in RULES if rule in request.GET.getlist("rule")]
    broken = chart.trying(tried) | chart.violations
    title = title_of(choice.measure) + (f" ({chart.unit})" if chart.unit else "")
    rows = [(point, _distance(chart, point), broken.get(point.result, [])) for point in reversed(chart.points)]
    fixed = chart.fixed[-1] if chart.fixed else None
    context = {
        "method": method,
        "chart": chart,
        "choice": choice,
        "title": title,
        "analytes": options((analyte.name for analyte in method.latest.definition.analytes), choice.analyte),
        "measures": options(chart.measures, choice.measure),
        "roles": [(role, Injection.Role(role).label) for role in CONTROL_ROLES],
        "lists": [
            (name, chosen, options(sorted({getattr(control, name) for control in controls}), chosen))
            for name, chosen in (("level", choice.level), ("instrument", choice.instrument), ("lot", choice.lot))
        ],
        "fixed": fixed,
        "kind": kind_under(fixed) if fixed else common_kind(point.control for point in chart.points),
        "other_kinds": [kind for kind in chart.limits if not fixed or kind != kind_under(fixed)],
        "rules": RULES.items(),
        "tried": tried,
        "ticked": fixed.rules if fixed else tried or ["1-3s"],
        "counted": sum(not point.exclusion for point in chart.points),
        "cv_percent": 100 * chart.sd / chart.mean if chart.sd and chart.mean and chart.unit != "ppm" else None,
        "untimed": sum(not point.control.is_timed for point in chart.points),
        "simulated": any(point.control.simulated for point in chart.points),
        "figure": _figure(chart, broken, title) if chart.points else None,
        "page": Paginator(rows, POINTS_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "trends/chart.html", context)


@allow(Permission.READ)
def trend_export(request: HttpRequest, pk: int, kind: str) -> FileResponse:
    method = get_object_or_404(Method, pk=pk)
    if kind not in TYPES:
        raise Http404
    return as_attachment(
        export_trend(actor=actor_of(request), method=method, choice=choice_in(request.GET, method), kind=kind)
    )


def _distance(chart: TrendChart, point: TrendPoint) -> float | None:
    mean, sd = chart.limits_at(point.control.at)
    return (point.value - mean) / sd if mean is not None and sd else None


def _figure(chart: TrendChart, broken: Mapping[int, list[str]], title: str) -> Figure:
    zone, address = timezone.get_current_timezone(), reverse("result_detail", args=[0]).replace("/0/", "/{}/")

    def local(moment: datetime) -> datetime:
        return moment.astimezone(zone).replace(tzinfo=None)

    points = []
    for control, result, value, exclusion in chart.points:
        lines = [f"{control.name} · {value:.5g}", control.batch_name]
        lines += [f"Breaks {', '.join(broken[result])}"] if result in broken else []
        lines += [f"Excluded: {exclusion.reason}"] if exclusion else []
        marks = control.role, control.version, control.lot, control.approved, bool(exclusion), result in broken
        points.append(ChartPoint(local(control.at), value, address.format(result), lines, *marks))
    limits = [ChartLimits(local(each.since), each.mean, each.sd) for each in chart.fixed]
    if not limits and chart.mean is not None:
        limits = [ChartLimits(None, chart.mean, chart.sd or 0)]
    return levey_jennings(points, limits, title)
