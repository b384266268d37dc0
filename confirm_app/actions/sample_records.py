"""The lock and the audit events that actions on a sample share."""

from typing import Any

from confirm_app import audit
from confirm_app.actions.guards import lock_batch
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.errors import Stale
from confirm_app.models import Sample, User
from confirm_app.queries import news
from confirm_app.queries.samples import WholeSample, whole_sample


def lock_samples(*samples: Sample, seen: int | None = None) -> list[WholeSample]:
    """Each as it now is, with all its batches and the audit chain locked."""
    locked = sorted({part.batch_id for sample in samples for part in whole_sample(sample).parts})
    for batch in locked:
        lock_batch(batch)
    audit.lock_chain()
    wholes = list(map(whole_sample, samples))
    parts = [part for whole in wholes for part in whole.parts]
    refuse_unseen(news.about_samples(parts, seen))
    if any(part.batch_id not in locked for part in parts):
        raise Stale("The sample has just been joined to another. Load the page again.")
    return wholes


def record_for_sample(
    actor: User | None, sample: WholeSample, action: str, summary: str, why: str = "", **facts: Any
) -> None:
    """One event in each of its batches, so that each batch's signer and evidence package have it."""
    for part in sample.parts:
        if numbers := [each.number for each in sample.injections_of(part)]:
            after = {"injections": numbers, **facts}
            audit.record(actor, action, summary, batch_id=part.batch_id, subject=part.subject, after=after, why=why)
