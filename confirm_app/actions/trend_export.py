"""Handing out a chart's points as a table."""

import io

from django.db import transaction
from django.utils.text import slugify

from confirm_app import audit, encoding
from confirm_app.actions.reports import Download
from confirm_app.engine.trending.measures import kind_of, title_of
from confirm_app.models import Method, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.trends.chart import TrendChoice, chart_of
from confirm_app.reports.spreadsheet import CSV_TYPE, XLSX_TYPE
from confirm_app.reports.trend_table import write_trend_table

TYPES = {"csv": CSV_TYPE, "xlsx": XLSX_TYPE}


def export_trend(*, actor: User, method: Method, choice: TrendChoice, kind: str) -> Download:
    require(actor, Permission.READ)
    chart, file = chart_of(method, choice), io.BytesIO()
    write_trend_table(file, chart, kind)
    name = f"{slugify(f'trend {choice.analyte[:60]} {kind_of(choice.measure)}')}.{kind}"
    summary = f"Exported the trend of {choice.analyte}, {title_of(chart.choice.measure)}, in {method}"
    after = {"file": name, "points": len(chart.points), "sha256": encoding.digest(file.getvalue())}
    with transaction.atomic():
        audit.record(actor, "trend.exported", summary, subject=method.subject, after=after)
    file.seek(0)
    return Download(name=name, content_type=TYPES[kind], file=file)
