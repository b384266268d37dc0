"""A measure of an analyte's controls over time."""

from typing import Annotated, TypedDict

from msgspec import Meta

from confirm_app.queries.trends.chart import TrendChart
from confirm_app.reports.trend_table import PointRow, point_rows


class TrendReply(TypedDict):
    measure: str
    unit: str
    points: Annotated[list[PointRow], Meta(description="In the order of time. A control without a value has no point.")]
    mean: Annotated[
        float | None, Meta(description="The fixed mean, or else the mean of the points that are not excluded.")
    ]
    sd: Annotated[
        float | None,
        Meta(description="The fixed SD, or else the sample SD of the same points as `mean`. It needs two points."),
    ]
    fixed: Annotated[bool, Meta(description="True if a supervisor has fixed `mean` and `sd`.")]
    rules: Annotated[list[str], Meta(description="The Westgard rules that are switched on with the fixed limits.")]
    measures: Annotated[list[str], Meta(description="All measures for which this analyte has values.")]


def trend_reply(chart: TrendChart) -> TrendReply:
    return TrendReply(
        measure=chart.choice.measure,
        unit=chart.unit,
        points=point_rows(chart),
        mean=chart.mean,
        sd=chart.sd,
        fixed=bool(chart.fixed),
        rules=chart.fixed[-1].rules if chart.fixed else [],
        measures=chart.measures,
    )
