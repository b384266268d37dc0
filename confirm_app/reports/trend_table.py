"""A chart's points as rows, for the API and for spreadsheets."""

from datetime import UTC, datetime
from typing import IO, Annotated, TypedDict

from msgspec import Meta

from confirm_app.queries.trends.chart import TrendChart
from confirm_app.reports.spreadsheet import write_csv, write_xlsx


class PointRow(TypedDict):
    at: Annotated[datetime, Meta(description="The time of acquisition. See `timed`.")]
    value: float
    batch: Annotated[int, Meta(description="The batch's id.")]
    batch_name: str
    file: str
    name: str
    role: str
    level: str
    instrument: str
    lot: Annotated[str, Meta(description="The lot of the batch's reference material.")]
    method_version: Annotated[int, Meta(description="The version's number.")]
    result: Annotated[int, Meta(description="The result's id.")]
    timed: Annotated[
        bool,
        Meta(description="False if the file has no time. `at` is then taken from a neighbour or from the upload."),
    ]
    approved: bool
    simulated: bool
    excluded: bool
    exclusion_reason: str | None
    violations: Annotated[list[str], Meta(description="The Westgard rules that it breaks, against fixed limits.")]


def point_rows(chart: TrendChart) -> list[PointRow]:
    return [
        PointRow(
            at=control.at.astimezone(UTC),
            value=value,
            batch=control.batch,
            batch_name=control.batch_name,
            file=control.file,
            name=control.name,
            role=control.role,
            level=control.level,
            instrument=control.instrument,
            lot=control.lot,
            method_version=control.version,
            result=result,
            timed=control.is_timed,
            approved=control.approved,
            simulated=control.simulated,
            excluded=exclusion is not None,
            exclusion_reason=exclusion.reason if exclusion else None,
            violations=chart.violations.get(result, []),
        )
        for control, result, value, exclusion in chart.points
    ]


def write_trend_table(file: IO[bytes], chart: TrendChart, kind: str) -> None:
    """`kind` is csv or xlsx. Each row also has the mean and SD that its point is drawn against."""
    header, rows = ["analyte", "measure", "unit", *PointRow.__annotations__, "mean", "sd", "fixed"], []
    for point in point_rows(chart):
        limits = *chart.limits_at(point["at"]), bool(chart.fixed)
        cells = {**point, "violations": " ".join(point["violations"])}
        rows.append([chart.choice.analyte, chart.choice.measure, chart.unit, *cells.values(), *limits])
    if kind == "csv":
        write_csv(file, header, rows)
    else:
        write_xlsx(file, {"Trend": (header, rows)})
