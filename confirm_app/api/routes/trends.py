"""A method's controls over time."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from confirm_app.api.describing import one, route
from confirm_app.api.endpoint import Endpoint, reply
from confirm_app.api.inputs import Input, identifier, text
from confirm_app.api.replies.trends import TrendReply, trend_reply
from confirm_app.engine.trending.figures import CONTROL_ROLES
from confirm_app.engine.trending.measures import TITLES
from confirm_app.models import Method
from confirm_app.queries.trends.chart import TrendChoice, chart_of


class TrendQuery(Input):
    method = identifier("The method's id. All its versions are included.", required=True)
    analyte = serializers.CharField(max_length=200, help_text="The analyte's name.")
    measure = serializers.CharField(max_length=200, help_text=f"{', '.join(TITLES)}, or one of the reply's `measures`.")
    role = serializers.ChoiceField(CONTROL_ROLES, required=False, allow_blank=True)
    level = text("The level's name.", blank=True)
    instrument = text("The instrument's model and serial number, exactly as in the reply's points.", 1000, blank=True)
    lot = text("The lot of the reference material.", blank=True)
    since = serializers.DateField(required=False, help_text="The first day, in the laboratory's time zone.")
    until = serializers.DateField(required=False, help_text="The last day.")


class Trends(Endpoint):
    @route("Results", "get_trend", {200: (one(TrendReply), "The points, with their mean and SD.")}, query=TrendQuery)
    def get(self, request: Request) -> HttpResponse:
        """One measure of an analyte in references, QCs and blanks. Unapproved results are included, and marked."""
        query = self.query(TrendQuery)
        method = get_object_or_404(Method, pk=query.pop("method"))
        return reply(trend_reply(chart_of(method, TrendChoice(**query))))
