"""Judging peaks that other software integrated."""

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiExample
from rest_framework.request import Request

from confirm_app.api import examples
from confirm_app.api.describing import one, route, several
from confirm_app.api.endpoint import JSON, Endpoint, reply
from confirm_app.api.parsing import JsonParser
from confirm_app.engine.table import Judgement, PeakTable
from confirm_app.readers.peak_tables import check_tables


class CheckedTable(Judgement, frozen=True, kw_only=True):
    analyte: str
    standard: str
    word: str  # the standard's own for the verdict


class Checks(Endpoint):
    parser_classes = [JsonParser]

    @route(
        "Checks",
        "check_peaks",
        {200: ({"oneOf": [one(CheckedTable), several(CheckedTable)]}, "A result for each table.")},
        body={JSON: {"oneOf": [one(PeakTable), several(PeakTable)]}},
        examples=[OpenApiExample("Two transitions", examples.PEAK_TABLE, request_only=True)],
    )
    def post(self, request: Request) -> HttpResponse:
        """Judges a peak table, or a list of them, as `msconfirm check_peaks` does. Nothing is stored."""
        return reply(check_tables(self.data()))
