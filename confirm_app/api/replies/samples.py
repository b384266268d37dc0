"""Samples, with one conclusion for each analyte."""

from datetime import datetime
from typing import Annotated, Literal, TypedDict

from django.conf import settings
from msgspec import Meta

from confirm_app.api.replies.batches import InjectionReply, injection_reply
from confirm_app.engine.conclusions import ConflictKind, SampleConclusion
from confirm_app.queries.sample_proposals import namesakes_of
from confirm_app.queries.sample_wording import StatedConclusion, stated
from confirm_app.queries.samples import WholeSample


class _Sample(TypedDict):
    id: Annotated[int, Meta(description="Joined samples keep the lowest id. Their other ids lead to the same sample.")]
    sample_id: Annotated[str, Meta(description="The LIMS's own identifier. Empty for a single injection without one.")]
    name: str
    batches: list[int]
    approved: Annotated[bool, Meta(description="The conclusions are final only if this is true.")]
    state: Annotated[
        Literal["in_review", "submitted", "approved", "outdated"],
        Meta(description="`outdated` means that every injection is approved, but nobody has signed these conclusions."),
    ]
    simulated: bool
    page_url: str


class SampleReply(_Sample):
    conclusions: list[StatedConclusion]


class AnalystsConclusion(TypedDict):
    relied_on: Annotated[list[int], Meta(description="The ids of the injections that the analyst relied on.")]
    reason: str
    by: str


class ExplainedConclusion(StatedConclusion):
    why: str
    conflict_kind: ConflictKind | None
    injections: Annotated[
        list[int],
        Meta(description="The injections from which the concentration comes. Without one, those behind the verdict."),
    ]
    spread_percent: Annotated[
        float | None, Meta(description="The highest concentration minus the lowest, in percent of their mean.")
    ]
    sd: float | None
    analysts_conclusion: AnalystsConclusion | None


class ReplacementReply(TypedDict):
    id: int
    injection: int
    replaces: int
    analytes: Annotated[list[str], Meta(description="The analytes that are replaced. Empty means all.")]
    reason: str
    by: str
    at: datetime


class SampleDetail(_Sample):
    conclusions: list[ExplainedConclusion]
    injections: list[InjectionReply]
    replacements: list[ReplacementReply]
    dispute: Annotated[str, Meta(description="Any conflict with an approved result. A supervisor must resolve it.")]
    same_id: Annotated[
        list[int], Meta(description="Other samples with this `sample_id`. Join them if they are the same sample.")
    ]
    a_sample: Annotated[int | None, Meta(description="For a B sample, the id of its A sample.")]
    b_sample: int | None


def sample_reply(sample: WholeSample) -> SampleReply:
    return SampleReply(**_described(sample), conclusions=list(map(stated, sample.conclusions)))


def sample_detail(sample: WholeSample) -> SampleDetail:
    a, b = (sample.pair.a.head_id, sample.pair.b.head_id) if sample.pair else (None, None)
    return SampleDetail(
        **_described(sample),
        conclusions=list(map(_explained, sample.conclusions)),
        injections=list(map(injection_reply, sample.injections)),
        replacements=[
            ReplacementReply(
                id=row.pk,
                injection=row.injection_id,
                replaces=row.replaces_id,
                analytes=row.analytes,
                reason=row.reason,
                by=row.made_by.username,
                at=row.made_at,
            )
            for row in sample.reinjections
        ],
        dispute=sample.head.dispute,
        same_id=namesakes_of([sample])[sample.pk].proposed,
        a_sample=None if a == sample.pk else a,
        b_sample=None if b == sample.pk else b,
    )


def _described(sample: WholeSample) -> _Sample:
    return _Sample(
        id=sample.pk,
        sample_id=sample.sample_id,
        name=sample.name,
        batches=[batch.pk for batch in sample.batches],
        approved=sample.state == "approved",
        state=sample.state,
        simulated=sample.head.batch.simulated,
        page_url=settings.SITE_URL + sample.head.path,
    )


def _explained(conclusion: SampleConclusion) -> ExplainedConclusion:
    own = conclusion.reliance
    return ExplainedConclusion(
        **stated(conclusion),
        why=conclusion.why,
        conflict_kind=conclusion.conflict,
        injections=conclusion.used,
        spread_percent=conclusion.spread_percent,
        sd=conclusion.sd,
        analysts_conclusion=AnalystsConclusion(relied_on=own.injections, reason=own.reason, by=own.by) if own else None,
    )
