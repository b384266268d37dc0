"""What supervisors wrote when they returned a submission."""

from collections import Counter, deque
from typing import NamedTuple

from confirm_app.models import AuditEvent, Batch, Comment, Injection, Submission


class Return(NamedTuple):
    submission: Submission
    comments: list[Comment]  # on single results


def comments_by_event(batch: int) -> dict[int, list[Comment]]:
    """The comments on single results, by the number of the audit event that returned them."""
    return {event.sequence: comments for event, comments in _paired(batch)}


def comments_by_submission(batch: int) -> dict[int, list[Comment]]:
    return {event.after["submission"]: comments for event, comments in _paired(batch)}


def standing_returns(batch: Batch) -> list[Return]:
    """The returned submissions of which some injection has not been submitted again, the latest first."""
    links = Submission.injections.through.objects.filter(submission__batch=batch, injection__presence="")
    still_open = links.filter(injection__signoff=Injection.Signoff.OPEN).order_by("submission")
    latest = set(dict(still_open.values_list("injection", "submission")).values())
    returned = batch.submissions.filter(pk__in=latest, state=Submission.State.RETURNED).defer("data")
    submissions = list(returned.select_related("decided_by").order_by("-pk"))
    comments = comments_by_submission(batch.pk) if submissions else {}
    return [Return(submission, comments.get(submission.pk, [])) for submission in submissions]


def _paired(batch: int) -> list[tuple[AuditEvent, list[Comment]]]:
    """An event holds its comments' texts, but not their results' ids. Both were written in the same order."""
    events = list(AuditEvent.objects.filter(batch_id=batch, action="batch.returned").order_by("sequence"))
    stored = Comment.objects.filter(result__batch=batch, kind=Comment.Kind.RETURN).order_by("pk")
    waiting = deque(stored.select_related("result__injection") if events else ())
    paired = []
    for event in events:
        texts, comments = Counter(event.after["results"].values()), []
        while waiting and (texts.total() or event is events[-1]):
            comments.append(waiting.popleft())
            texts -= Counter([comments[-1].text])
        paired.append((event, comments))
    return paired
