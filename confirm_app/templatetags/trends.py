"""`{% load trends %}`: the names and addresses of charts, and a batch's notices about them."""

from collections.abc import Iterable
from typing import Any

from django import template

from confirm_app.engine.trending.measures import title_of
from confirm_app.engine.trending.westgard import RULES
from confirm_app.models import Batch
from confirm_app.queries.trends.chart import TrendChoice
from confirm_app.queries.trends.controls import ControlKind
from confirm_app.queries.trends.exclusions import exclusions_in_force
from confirm_app.queries.trends.limits import Violation
from confirm_app.queries.trends.notices import violations_of
from confirm_app.views.trends.choices import chart_address

register = template.Library()
register.filter("measure_title", title_of)


@register.filter
def figure(value: float | None, digits: int = 5) -> str:
    if value is None:
        return ""
    return (f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:#.{digits}g}").replace("-", "−")


@register.simple_tag
def chart_url(method_id: int, analyte: str, measure: str = "rt_min", kind: ControlKind | None = None) -> str:
    return chart_address(method_id, TrendChoice(analyte, measure, *(kind or ControlKind())))


@register.filter
def by_chart(violations: Iterable[Violation]) -> list[dict[str, Any]]:
    charts: dict[tuple[str, str, ControlKind], list[Violation]] = {}
    for each in violations:
        charts.setdefault((each.analyte, each.measure, each.kind), []).append(each)
    return [
        {
            "first": every[0],
            "last": every[-1],
            "names": [each.point.control.name for each in every],
            "rules": [rule for rule in RULES if any(rule in each.rules for each in every)],
        }
        for every in charts.values()
    ]


@register.inclusion_tag("trends/_notices.html")
def trend_notices(batch: Batch) -> dict[str, Any]:
    """An exclusion is told too, since it can take a violation away."""
    charts, exclusions = by_chart(violations_of(batch)), list(exclusions_in_force([batch.pk]))
    return {"method_id": batch.method_version.method_id, "charts": charts, "exclusions": exclusions}
