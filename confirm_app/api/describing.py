"""Describing a route for the schema. Replies are typed for msgspec, which also writes their JSON Schema."""

from collections.abc import Sequence
from typing import Any

from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema

from confirm_app.api.endpoint import KEY_PATTERN
from confirm_app.api.inputs import Input

REFERENCE = "#/components/schemas/{name}"
described_types: dict[type, None] = {}

RETRY_KEY = OpenApiParameter(
    "Idempotency-Key",
    str,
    OpenApiParameter.HEADER,
    pattern=KEY_PATTERN,
    description=(
        "Your own name for this request. For 30 days, the same request with this key from the same account does "
        "nothing and gets the first reply, with the header `Idempotent-Replayed: true`. The same key with other "
        "values or files gets 422. A refused request does not use up its key."
    ),
)


def one(kind: type) -> dict[str, Any]:
    described_types[kind] = None
    return {"$ref": REFERENCE.format(name=kind.__name__)}


def several(kind: type) -> dict[str, Any]:
    return {"type": "array", "items": one(kind)}


def page(kind: type, **more: dict[str, Any]) -> dict[str, Any]:
    following = {"type": ["string", "null"], "format": "uri", "description": "The next page, or null at the end."}
    properties = {"next": following, "results": several(kind), **more}
    return {"type": "object", "properties": properties, "required": list(properties)}


def route(
    tag: str,
    name: str,
    replies: dict[Any, tuple[Any, str]],
    *,
    query: type[Input] | None = None,
    body: Any = None,
    retriable: bool = False,
    examples: Sequence[OpenApiExample] = (),
) -> Any:
    """`replies` gives a schema and its meaning by status. The method's docstring becomes the description."""
    return extend_schema(
        tags=[tag],
        operation_id=name,
        summary=name.replace("_", " ").capitalize().replace("pdf", "PDF").replace("csv", "CSV"),
        parameters=[*([query] if query else []), *([RETRY_KEY] if retriable else [])],
        request=body,
        responses={status: OpenApiResponse(schema, meaning) for status, (schema, meaning) in replies.items()},
        examples=list(examples),
    )
