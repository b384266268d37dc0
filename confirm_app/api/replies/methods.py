"""Methods, standards and profiles."""

from datetime import datetime
from typing import Annotated, Literal, NotRequired, TypedDict, cast

from msgspec import Meta

from confirm_app.engine import method as engine
from confirm_app.models import Method, MethodVersion

VersionState = Literal["unapproved", "approved", "retired"]
Notes = Annotated[list[str], Meta(description="After an import: how the lists were read, such as their code page.")]


class VersionReply(TypedDict):
    method: int
    number: int
    standard: str
    digest: Annotated[str, Meta(description="SHA-256 of the definition as stored.")]
    note: str
    created_by: str
    created_at: datetime
    state: VersionState
    approved_by: Annotated[str | None, Meta(description="The signer's name. A retired version keeps it.")]
    approved_at: datetime | None


class VersionDetail(VersionReply):
    definition: engine.Method
    notes: NotRequired[Notes]


class MethodReply(TypedDict):
    id: Annotated[int, Meta(description="Send it as `method` when you create a batch.")]
    name: str
    standard: str
    version: Annotated[int, Meta(description="The number of the latest version.")]
    retired: NotRequired[Annotated[bool, Meta(description="Given only for a retired method.")]]


class MethodDetail(MethodReply):
    definition: engine.Method
    notes: NotRequired[Notes]


def version_reply(version: MethodVersion) -> VersionReply:
    return VersionReply(
        method=version.method_id,
        number=version.number,
        standard=version.standard,
        digest=version.digest,
        note=version.note,
        created_by=version.created_by.username,
        created_at=version.created_at,
        state=cast(VersionState, str(version.state)),
        approved_by=version.approval.name if version.was_approved else None,
        approved_at=version.approval.at if version.was_approved else None,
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
    reply = MethodReply(id=method.pk, name=method.name, standard=latest.standard, version=latest.number)
    if method.retired:
        reply["retired"] = True
    return reply
