"""Telling other systems what happened. Each function runs in the transaction of its event, with the batch locked."""

from collections.abc import Iterable
from datetime import datetime
from typing import Annotated, Any, Literal, NotRequired, TypedDict, cast

from django.db.models import Max
from django.utils import timezone
from msgspec import Meta

from confirm_app import audit, encoding
from confirm_app.actions import webhook_delivery
from confirm_app.actions.webhooks import new_message_id
from confirm_app.models import Amendment, Batch, Injection, Submission
from confirm_app.models.feed import FeedEntry
from confirm_app.models.webhook import Delivery, Webhook
from confirm_app.queries.finding_counts import FindingCounts, finding_counts, standing_results
from confirm_app.queries.sample_wording import StatedConclusion, stated
from confirm_app.queries.samples import WholeSample


class EventInjection(TypedDict):
    id: int
    name: str
    sample_id: str
    role: str
    error: str


class EventSample(TypedDict):
    id: int
    sample_id: str
    conclusions: Annotated[list[StatedConclusion], Meta(description="Empty when they are withdrawn.")]


class EventData(TypedDict):
    batch: int
    batch_name: str
    status: Annotated[str, Meta(description="The batch's status just after the event.")]
    simulated: bool
    injections: Annotated[
        list[EventInjection], Meta(description="The injections concerned. They may be only a part of the batch.")
    ]
    findings: NotRequired[
        Annotated[
            FindingCounts, Meta(description="The findings in these injections. Given only if the method has levels.")
        ]
    ]
    error: NotRequired[str]
    submission: NotRequired[int]
    digest: NotRequired[Annotated[str, Meta(description="SHA-256 of what was signed.")]]
    amendment: NotRequired[int]
    reason: NotRequired[str]
    sample: NotRequired[
        Annotated[EventSample, Meta(description="The sample concerned. Its injections can be in several batches.")]
    ]


class Event(TypedDict):
    """An entry of the feed, and the body of a webhook."""

    id: Annotated[str, Meta(description="It is also in the header `webhook-id`, and is the same in every repeat.")]
    sequence: Annotated[int, Meta(description="The order in which events happened.")]
    type: Literal[
        "batch.processed",
        "batch.failed",
        "batch.approved",
        "batch.amended",
        "conclusion.approved",
        "conclusion.withdrawn",
    ]
    timestamp: datetime
    data: EventData


def batch_processed(batch: Batch) -> None:
    _publish(FeedEntry.Type.PROCESSED, batch, batch.injections.all())


def batch_failed(batch: Batch) -> None:
    _publish(FeedEntry.Type.FAILED, batch, batch.injections.all(), error=batch.error)


def submission_approved(submission: Submission) -> None:
    injections = submission.injections.all()
    _publish(FeedEntry.Type.APPROVED, submission.batch, injections, submission=submission.pk, digest=submission.digest)


def amendment_opened(amendment: Amendment) -> None:
    injections = amendment.injections.all()
    _publish(FeedEntry.Type.AMENDED, amendment.batch, injections, amendment=amendment.pk, reason=amendment.reason)


def conclusions_approved(batch: Batch, sample: WholeSample) -> None:
    told = EventSample(id=sample.pk, sample_id=sample.sample_id, conclusions=list(map(stated, sample.conclusions)))
    _publish(FeedEntry.Type.CONCLUDED, batch, sample.injections, sample=told)


def conclusions_withdrawn(amendment: Amendment, sample: WholeSample) -> None:
    more = {"sample": EventSample(id=sample.pk, sample_id=sample.sample_id, conclusions=[]), "reason": amendment.reason}
    _publish(FeedEntry.Type.WITHDRAWN, amendment.batch, sample.injections, amendment=amendment.pk, **more)


def _publish(kind: FeedEntry.Type, batch: Batch, injections: Iterable[Injection], **more: Any) -> None:
    concerned = [
        EventInjection(id=i.pk, name=i.name, sample_id=i.sample_id, role=i.role, error=i.error) for i in injections
    ]
    data = EventData(
        batch=batch.pk, batch_name=batch.name, status=str(batch.status), simulated=batch.simulated, injections=concerned
    )
    if kind in (FeedEntry.Type.PROCESSED, FeedEntry.Type.APPROVED) and batch.method_version.definition.levels:
        results = standing_results(batch).filter(injection__in=[each["id"] for each in concerned])
        data["findings"] = finding_counts(results)
    audit.lock_chain()  # held until the commit, so entries become visible in the order of their numbers
    sequence = (FeedEntry.objects.aggregate(last=Max("sequence"))["last"] or 0) + 1
    event = Event(
        id=new_message_id(),
        sequence=sequence,
        type=cast(Any, kind.value),
        timestamp=timezone.now(),
        data=cast(EventData, {**data, **more}),
    )
    body = encoding.to_json(event).decode()
    FeedEntry.objects.create(sequence=sequence, type=kind, batch=batch, body=body)
    for webhook in Webhook.objects.filter(removed_at=None):
        if kind in webhook.events:
            webhook_delivery.schedule(
                Delivery(webhook=webhook, message_id=event["id"], type=kind, batch=batch, body=body)
            )
