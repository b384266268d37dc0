"""Methods, standards and profiles."""

from datetime import datetime
from typing import Annotated, TypedDict

from msgspec import Meta

from confirm_app.engine import method as engine
from confirm_app.models import Method, MethodVersion


class VersionReply(TypedDict):
    method: int
    number: int
    standard: str
    digest: Annotated[str, Meta(description="SHA-256 of the definition as stored.")]
    note: str
    created_by: str
    created_at: datetime


class VersionDetail(VersionReply):
    definition: engine.Method


class MethodReply(TypedDict):
    id: Annotated[int, Meta(description="What a batch gives as its `method`.")]
    name: str
    standard: str
    version: Annotated[int, Meta(description="The number of the latest version.")]


class MethodDetail(MethodReply):
    definition: engine.Method


def version_reply(version: MethodVersion) -> VersionReply:
    return VersionReply(
        method=version.method_id,
        number=version.number,
        standard=version.standard,
        digest=version.digest,
        note=version.note,
        created_by=version.created_by.username,
        created_at=version.created_at,
    )


def version_detail(version: MethodVersion) -> VersionDetail:
    return VersionDetail(**version_reply(version), definition=version.definition)


def method_replies(methods: list[Method]) -> list[MethodReply]:
    versions = MethodVersion.objects.filter(method__in=methods).order_by("number").defer("text")
    latest = {version.method_id: version for version in versions}
    return [_method_reply(method, latest[method.pk]) for method in methods]


def method_detail(method: Method) -> MethodDetail:
    latest = method.latest
    return MethodDetail(**_method_reply(method, latest), definition=latest.definition)


def _method_reply(method: Method, latest: MethodVersion) -> MethodReply:
    return MethodReply(id=method.pk, name=method.name, standard=latest.standard, version=latest.number)
