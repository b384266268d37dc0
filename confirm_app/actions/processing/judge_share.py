"""The job that judges one share of a large batch. The last share to finish stores the batch."""

import msgspec
from django.db import transaction

from confirm_app import __version__, jobs
from confirm_app.actions.guards import lock_batch
from confirm_app.actions.processing import judge
from confirm_app.actions.processing.drafting import drafts_of, share_digest, surviving_decisions, unless_overtaken
from confirm_app.actions.revisions import Draft
from confirm_app.models import Job, Share
from confirm_app.models.syncing import redone_if_lost

QUEUE = "bulk"


def run(job: Job) -> None:
    share = Share.objects.select_related("batch__method_version").filter(pk=job.subject_id).first()
    if share is None:
        return
    batch, injections = share.batch, list(share.batch.injections.all())
    with unless_overtaken(batch):
        decisions, _ = surviving_decisions(batch, injections)
        judged = list(drafts_of(batch, injections, decisions, set(share.injection_ids)))
        if _is_last(share) or not _hand_over(job, share, judged):
            judge.conclude(job, batch, judged)  # the other workers are idle by now, so no time goes on a hand-over


def _is_last(share: Share) -> bool:
    """False too if the batch has changed, since that deletes its shares."""
    return list(share.batch.shares.filter(software_version="")) == [share]


def _hand_over(job: Job, share: Share, judged: list[Draft]) -> bool:
    """Stores nothing and returns False if the other shares were handed over meanwhile."""
    drafts = msgspec.msgpack.encode(judged)
    digest = share_digest(share.batch, drafts)
    with redone_if_lost(), transaction.atomic():  # the last share may be waiting for the lock
        jobs.complete(job)
        lock_batch(share.batch)
        if _is_last(share):
            transaction.set_rollback(True)
            return False
        Share.objects.filter(pk=share.pk).update(drafts=drafts, digest=digest, software_version=__version__)
    return True


@transaction.atomic
def give_up(job: Job, cause: str) -> None:
    """Judging the batch whole meets the same fault, if it is still there, and reports it."""
    if share := Share.objects.filter(pk=job.subject_id).first():
        lock_batch(share.batch_id).shares.all().delete()
        jobs.enqueue(judge, share.batch_id, batch_id=share.batch_id)
