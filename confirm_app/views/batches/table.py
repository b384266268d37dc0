"""The table of a whole batch. The browser gets every figure once, and sorts and filters by itself."""

from typing import Literal

import msgspec
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.gzip import gzip_page

from confirm_app.actions.guards import require_judged
from confirm_app.actions.reports import export_excerpt
from confirm_app.errors import Refused
from confirm_app.models import Batch
from confirm_app.permissions import Permission
from confirm_app.queries.news import seen_of
from confirm_app.queries.snapshot import Snapshot, basis_of
from confirm_app.reports.batch_table import Excerpt, columns_of, rows_of
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.seen import seen_in
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import actor_of, allow
from confirm_app.web.downloads import as_attachment


@allow(Permission.READ)
def table_page(request: HttpRequest, pk: int) -> HttpResponse:
    batch = batch_or_404(pk)
    if batch.status not in Batch.JUDGED:
        return redirect("batch_detail", pk)
    columns = [column._asdict() for column in columns_of(batch.method_version.definition)]
    return render(request, "batches/table.html", {"batch": batch, "tab": "table", "columns": columns})


@allow(Permission.READ)
@gzip_page
def table_rows(request: HttpRequest, pk: int) -> HttpResponse:
    batch = batch_or_404(pk)
    require_judged(batch)
    snapshot = Snapshot(basis_of(batch))
    keys = [column.key for column in columns_of(snapshot.method)]
    answer = {"seen": seen_of(batch), "keys": keys, "rows": list(rows_of(snapshot, keys))}
    return HttpResponse(msgspec.json.encode(answer), content_type="application/json")


@allow(Permission.READ, methods=("POST",))
def table_export(request: HttpRequest, pk: int, kind: Literal["csv", "xlsx"]) -> FileResponse:
    """The page names the rows and columns, and the figures are taken from the record."""
    batch, ids = batch_or_404(pk), request.POST.get("results", "").split()
    if not all(map(is_whole_number, ids)):
        raise Refused("The results must be given by their numbers.", "results")
    excerpt = Excerpt(request.POST.get("columns", "").split(), list(map(int, ids)))
    return as_attachment(
        export_excerpt(actor=actor_of(request), batch=batch, kind=kind, excerpt=excerpt, seen=seen_in(request))
    )
