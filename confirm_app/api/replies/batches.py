"""Batches and their injections."""

from collections import Counter
from datetime import datetime
from typing import Annotated, Any, Literal, TypedDict, cast

from django.conf import settings
from django.db.models import QuerySet
from msgspec import Meta

from confirm_app import jobs
from confirm_app.engine.levels_fit import fit_of
from confirm_app.engine.method import Role
from confirm_app.models import Batch, Injection
from confirm_app.queries.finding_counts import FindingCounts, finding_counts, standing_results
from confirm_app.queries.withdrawals import withdrawals_of
from confirm_app.queries.worklists import worklist_notes

BatchStatus = Literal["draft", "queued", "processing", "failed", "in_review", "submitted", "approved"]
State = Annotated[Literal["in_review", "submitted", "approved"], Meta(description="The stage of the sign-off.")]


class OriginalPart(TypedDict):
    name: Annotated[str, Meta(description="A folder's name ends in a slash.")]
    sha256: Annotated[str, Meta(description="For a folder, this is the hash of the list of its files' hashes.")]


class OriginalReply(TypedDict):
    """The vendor's file or folder from which an injection's `file` is converted."""

    name: str
    files: list[OriginalPart]
    converter: Annotated[str, Meta(description="The converter's name and version. Empty until the file is converted.")]
    command: str


class InjectionReply(TypedDict):
    id: int
    batch: int
    order: int
    file: str
    name: str
    sample_id: Annotated[str, Meta(description="The LIMS's own identifier.")]
    role: Role
    role_guessed: Annotated[bool, Meta(description="True if the role was guessed. An analyst must confirm it.")]
    level: Annotated[str, Meta(description="For a calibrator or QC, the name of one of the method's levels.")]
    dilution: float
    cutoff_factor: float
    sha256: str
    size_bytes: int
    original: OriginalReply | None
    status: Literal["awaiting", "uploaded", "queued", "processing", "done", "failed"]
    error: Annotated[str, Meta(description="Why the file could not be read.")]
    state: State


class Progress(TypedDict):
    """The number of injections at each stage of processing."""

    total: int
    awaiting: Annotated[int, Meta(description="Listed in the worklist, but not yet sent.")]
    done: int
    failed: int


class FileError(TypedDict):
    file: str
    message: str


class WithdrawnInjection(TypedDict):
    id: int
    file: str
    name: str
    sample_id: str
    reason: str


class BatchReply(TypedDict):
    id: int
    name: str
    status: BatchStatus
    error: Annotated[str, Meta(description="Why the whole batch failed.")]
    method: int
    method_version: int
    standard: str
    simulated: bool
    material_kind: str
    material_source: str
    material_lot: str
    created_by: str
    created_at: datetime
    page_url: Annotated[str, Meta(description="The batch's page, for people.")]


class BatchDetail(BatchReply):
    progress: Progress
    hold_up: Annotated[str, Meta(description="Why processing is delayed, if the cause is known.")]
    findings: Annotated[
        FindingCounts, Meta(description="All counts are 0 until the batch is judged, or if the method has no levels.")
    ]
    notices: Annotated[
        list[str],
        Meta(description="Problems with levels, such as a reference without one, and the worklist's code page."),
    ]
    errors: list[FileError]
    attachments: Annotated[list[str], Meta(description="The files that are not injections, such as the worklist.")]
    injections: list[InjectionReply]
    withdrawn: Annotated[
        list[WithdrawnInjection],
        Meta(description="The injections that were withdrawn after the start. They have no results."),
    ]


def batches() -> QuerySet[Batch]:
    return Batch.objects.select_related("method_version", "created_by").defer("method_version__text")


def batch_reply(batch: Batch) -> BatchReply:
    return BatchReply(
        id=batch.pk,
        name=batch.name,
        status=cast(Any, batch.status),
        error=batch.error,
        method=batch.method_version.method_id,
        method_version=batch.method_version.number,
        standard=batch.method_version.standard,
        simulated=batch.simulated,
        material_kind=batch.material_kind,
        material_source=batch.material_source,
        material_lot=batch.material_lot,
        created_by=batch.created_by.username,
        created_at=batch.created_at,
        page_url=settings.SITE_URL + batch.path,
    )


def batch_detail(batch: Batch) -> BatchDetail:
    injections = list(batch.injections.all())
    count = Counter(injection.status for injection in injections)
    fit = fit_of(batch.method_version.definition, injections)
    return BatchDetail(
        **batch_reply(batch),
        progress=Progress(
            total=len(injections), awaiting=count["awaiting"], done=count["done"], failed=count["failed"]
        ),
        hold_up=_hold_up(batch),
        findings=finding_counts(standing_results(batch)),
        notices=[*map(str, fit.faults), *fit.notices, *worklist_notes(batch)],
        errors=[FileError(file=i.file_name, message=i.error) for i in injections if i.error],
        attachments=list(batch.attachments.order_by("id").values_list("name", flat=True)),
        injections=[injection_reply(injection) for injection in injections],
        withdrawn=[
            WithdrawnInjection(id=i.pk, file=i.file_name, name=i.name, sample_id=i.sample_id, reason=event.why)
            for i, event in withdrawals_of(batch.pk)
        ],
    )


def injection_reply(injection: Injection) -> InjectionReply:
    return InjectionReply(
        id=injection.pk,
        batch=injection.batch_id,
        order=injection.order,
        file=injection.file_name,
        name=injection.name,
        sample_id=injection.sample_id,
        role=cast(Any, injection.role),
        role_guessed=injection.role_guessed,
        level=injection.level,
        dilution=injection.dilution,
        cutoff_factor=injection.cutoff_factor,
        sha256=injection.sha256,
        size_bytes=injection.size,
        original=_original(injection),
        status=cast(Any, injection.status),
        error=injection.error,
        state=cast(Any, injection.signoff),
    )


def _original(injection: Injection) -> OriginalReply | None:
    if not injection.origin or not (origin := injection.record.origin):
        return None
    files = [OriginalPart(name=name, sha256=sha256) for name, sha256 in origin.files]
    return OriginalReply(name=origin.name, files=files, converter=origin.converter, command=origin.command)


def _hold_up(batch: Batch) -> str:
    if batch.status not in Batch.BUSY:
        return ""
    return jobs.hold_up(batch.pk) if jobs.workers_alive() else "No worker is running."
