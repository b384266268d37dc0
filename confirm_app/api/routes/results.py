"""Finding results, and a batch's curves."""

from collections.abc import Sequence
from typing import Any, get_args

from django.db.models import F, QuerySet, TextField
from django.db.models.functions import Cast
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from confirm_app.api.describing import page, route
from confirm_app.api.endpoint import Endpoint, reply
from confirm_app.api.inputs import Input, any_of, identifier, text
from confirm_app.api.paging import PageQuery, filtered, page_of, page_size
from confirm_app.api.replies.curves import CurveReply, curve_replies
from confirm_app.api.replies.results import ResultReply, result_replies, results
from confirm_app.engine.quantities import Finding
from confirm_app.engine.table import Verdict
from confirm_app.models import Batch, Injection, Reinjection, Result
from confirm_app.queries.samples import replaced_results

_PAGE = {200: (page(ResultReply), "A page of results.")}


class BatchResultQuery(PageQuery):
    page_size = page_size(1000, 5000)
    injection = identifier("An injection's id.")
    sample_id = text("The LIMS's own identifier.", 255)
    name = text("The injection's exact name.", 255)
    analyte = text("The analyte's exact name.")
    role = any_of(Injection.Role.values, "Repeat the parameter to select several values.")
    verdict = any_of(list(get_args(Verdict)), "Repeat the parameter to select several values.")
    finding = any_of(list(get_args(Finding)), "Repeat the parameter to select several values.")
    state = any_of(Injection.Signoff.values, "`approved` gives only final results.")
    replaced = serializers.BooleanField(
        required=False,
        help_text="`false` leaves out the results that a reinjection replaces. A page may then be short or empty.",
    )


class ResultQuery(BatchResultQuery):
    batch = identifier("A batch's id.")


class Results(Endpoint):
    @route("Results", "list_results", _PAGE, query=ResultQuery)
    def get(self, request: Request) -> HttpResponse:
        """Lists the results of all batches, one for each injection and analyte."""
        return _page(request, self.query(ResultQuery), results())


class BatchResults(Endpoint):
    @route("Results", "list_batch_results", _PAGE, query=BatchResultQuery)
    def get(self, request: Request, id: int) -> HttpResponse:
        """Lists one result for each injection and analyte. There are none until the batch has been judged."""
        batch = get_object_or_404(Batch, pk=id)
        return _page(request, self.query(BatchResultQuery), results().filter(batch=batch))


class Curves(Endpoint):
    @route("Results", "list_curves", {200: (page(CurveReply), "All of them, on one page.")})
    def get(self, request: Request, id: int) -> HttpResponse:
        """Lists one curve for each analyte with levels. There are none until the batch has been judged."""
        batch = get_object_or_404(Batch, pk=id)
        self.query(Input)
        return reply({"next": None, "results": curve_replies(batch)})


def _page(request: Request, query: dict[str, Any], rows: QuerySet[Result]) -> HttpResponse:
    # SQLite would take the index of verdicts before a far narrower one. It cannot for an expression.
    narrow = query.keys() & {"injection", "sample_id", "name", "analyte"}
    rows = filtered(
        rows.alias(judged_as=Cast("verdict", TextField()) if narrow else F("verdict")),
        query,
        batch="batch",
        injection="injection",
        sample_id="injection__sample_id",
        name="injection__name",
        analyte="analyte",
        role="injection__role__in",
        verdict="judged_as__in",
        finding="finding__in",
        state="injection__signoff__in",
    )
    if "replaced" not in query:
        return reply(page_of(request, query, rows, result_replies))
    if query["replaced"]:
        rows = rows.filter(injection__in=Reinjection.objects.values("replaces"))

    def replies(found: Sequence[Result]) -> list[ResultReply]:
        replaced = replaced_results({row.batch_id for row in found})
        return result_replies([row for row in found if (row.pk in replaced) == query["replaced"]])

    return reply(page_of(request, query, rows, replies))
