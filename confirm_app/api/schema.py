"""Completing the schema that drf-spectacular draws from the routes."""

from typing import Any

import msgspec
from drf_spectacular.extensions import OpenApiAuthenticationExtension

from confirm_app.actions.events import Event
from confirm_app.api import examples
from confirm_app.api.authentication import BearerAuthentication
from confirm_app.api.describing import REFERENCE, described_types, one
from confirm_app.api.problems import CONTENT_TYPE, KINDS, Problem


class _BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "An API token from the site's token page."}


def complete(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    components = result["components"]
    components["responses"] = {}
    for path, operations in result["paths"].items():
        for operation in operations.values():
            for status in _problems_of(path, operation):
                code = KINDS[status][0]
                components["responses"][code] = _problem_response(status)
                operation["responses"][str(status)] = {"$ref": f"#/components/responses/{code}"}
    result["webhooks"] = {"event": {"post": _webhook()}}
    schemas = msgspec.json.schema_components(list(described_types), ref_template=REFERENCE)[1]
    for name, example in examples.REPLIES.items():
        schemas[name]["examples"] = [example]
    components["schemas"] = dict(sorted((components.get("schemas", {}) | schemas).items()))
    return result


def _webhook() -> dict[str, Any]:
    headers = ("webhook-id", "webhook-timestamp", "webhook-signature")
    return {
        "summary": "Something happened to a batch, or to a sample's conclusions",
        "description": "It is sent to each webhook that chose this event, with a Standard Webhooks signature.",
        "tags": ["Feed"],
        "parameters": [
            {"name": name, "in": "header", "required": True, "schema": {"type": "string"}} for name in headers
        ],
        "requestBody": {"content": {"application/json": {"schema": one(Event)}}},
        "responses": {
            "2XX": {"description": "The event was received. After any other answer, it is sent again later."}
        },
    }


def _problems_of(path: str, operation: dict[str, Any]) -> list[int]:
    statuses = [400, 429, 500, 503]
    if operation.get("security"):
        statuses += [401, 403]
    if "{" in path:
        statuses += [404, 409, 507]
    if operation["operationId"] == "get_trend":
        statuses += [404]
    if operation["operationId"] == "read_feed":
        statuses += [409]
    if "requestBody" in operation:
        statuses += [411, 413, 415]
    if any(parameter["name"] == "Idempotency-Key" for parameter in operation.get("parameters", ())):
        statuses += [409, 422, 507]
    return sorted(set(statuses))


def _problem_response(status: int) -> dict[str, Any]:
    code, title, meaning = KINDS[status]
    example = Problem(type="about:blank", title=title, status=status, code=code, detail=meaning, errors=[])
    if status == 400:
        example["detail"] = "There is no method with the id 7."
        example["errors"] = [{"field": "method", "message": example["detail"]}]
    response = {"description": meaning, "content": {CONTENT_TYPE: {"schema": one(Problem), "example": example}}}
    waiting = {"headers": {"Retry-After": {"description": "Seconds.", "required": True, "schema": {"type": "integer"}}}}
    return response | waiting if status == 429 else response
