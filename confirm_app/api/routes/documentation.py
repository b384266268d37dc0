"""The schema, and the page that shows it. Both are the same on every site, and need no login."""

from functools import cache

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer
from rest_framework import serializers
from rest_framework.request import Request

from confirm_app.api import schema  # noqa: F401  (it registers the token's scheme)
from confirm_app.api.describing import route
from confirm_app.api.endpoint import JSON, Endpoint
from confirm_app.api.inputs import Input
from confirm_app.web.access import public

YAML = "application/yaml"


class SchemaQuery(Input):
    format = serializers.ChoiceField(["json", "yaml"], default="json")


class Schema(Endpoint):
    authentication_classes = []
    reading = None

    @route("Schema", "get_schema", {(200, JSON, YAML): ({"type": "object"}, "OpenAPI 3.1.")}, query=SchemaQuery)
    def get(self, request: Request) -> HttpResponse:
        """This description of the API."""
        as_yaml = self.query(SchemaQuery)["format"] == "yaml"
        return HttpResponse(rendered_schema(as_yaml), content_type=YAML if as_yaml else JSON)


@cache
def rendered_schema(as_yaml: bool) -> bytes:
    renderer = OpenApiYamlRenderer() if as_yaml else OpenApiJsonRenderer()
    return renderer.render(SchemaGenerator().get_schema(public=True), renderer_context={})


@public
def documentation(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")
