"""Paging by the last key seen. Unlike an offset, it stays quick to the end, and new rows shift nothing."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.utils.urls import replace_query_param

from confirm_app.api.inputs import Input

Row = TypeVar("Row", bound=Model)


def page_size(default: int, largest: int) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=largest, default=default)


class PageQuery(Input):
    cursor = serializers.RegexField(
        r"^[0-9]{1,18}$",
        required=False,
        help_text="Where the page starts. Take it from an earlier reply; the link `next` contains it.",
        error_messages={"invalid": "This is not a valid cursor. Use one that an earlier reply gave."},
    )
    page_size = page_size(100, 1000)


def page_of(
    request: Request, query: dict[str, Any], rows: QuerySet[Row], build: Callable[[list[Row]], Sequence[object]]
) -> dict[str, Any]:
    """Oldest first. `build` turns all the page's rows into replies."""
    size = query["page_size"]
    found = list(rows.filter(pk__gt=int(query.get("cursor", 0))).order_by("pk")[: size + 1])
    following = None
    if len(found) > size:
        following = replace_query_param(request.build_absolute_uri(), "cursor", found[size - 1].pk)
    return {"next": following, "results": build(found[:size])}


def each(build: Callable[[Row], object]) -> Callable[[list[Row]], list[object]]:
    return lambda rows: [build(row) for row in rows]


def filtered(rows: QuerySet[Row], query: dict[str, Any], **lookups: str) -> QuerySet[Row]:
    """`lookups` gives the database's lookup for each parameter."""
    return rows.filter(**{lookup: query[name] for name, lookup in lookups.items() if name in query})
