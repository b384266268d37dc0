"""A result's revisions, reviews and comments, the latest first."""

from dataclasses import dataclass, field
from datetime import datetime
from itertools import takewhile

from confirm_app.engine.batch.wording import describe_decision
from confirm_app.models import AuditEvent, Change, Comment, Result, Revision

_COMMENTS = {Comment.Kind.COMMENT: "Comment", Comment.Kind.FLAG: "Flagged", Comment.Kind.RETURN: "Returned"}
_REVIEWS = {"result.accepted": "Accepted", "result.flagged": "Flagged"}


@dataclass(frozen=True)
class Entry:
    at: datetime
    who: str
    title: str
    text: str = ""
    kind: str = ""  # of a comment
    revision: Revision | None = None
    decisions: list[str] = field(default_factory=list)
    restorable: bool = False


def history_of(result: Result) -> list[Entry]:
    related = ("change__actor", "change__result__injection", "change__method_version__method")
    revisions = result.revisions.select_related(*related)
    entries = [_revision_entry(result, revision) for revision in revisions.order_by("number")]
    entries += [
        Entry(
            comment.at, comment.author.display_name, _COMMENTS[Comment.Kind(comment.kind)], comment.text, comment.kind
        )
        for comment in result.comments.select_related("author")
    ]
    # A flag that was given a reason is among the comments already.
    reviews = AuditEvent.objects.filter(subject=result.subject, action__in=_REVIEWS, why="")
    entries += [Entry(event.at, event.actor_name, _REVIEWS[event.action]) for event in reviews]
    if result.review == Result.Review.ACCEPTED_TOGETHER and result.reviewed_at and result.reviewed_by:
        entries.append(Entry(result.reviewed_at, result.reviewed_by.display_name, result.get_review_display()))
    return sorted(entries, key=lambda entry: entry.at)[::-1]


def why_put_back(result: Result, history: list[Entry]) -> Entry | None:
    """The reason for the flag or return that now stands. Accepting settles those before it."""
    unsettled = takewhile(lambda entry: entry.title != _REVIEWS["result.accepted"], history)
    reason = next((entry for entry in unsettled if entry.kind in (Comment.Kind.FLAG, Comment.Kind.RETURN)), None)
    return reason if reason and reason.title == result.get_review_display() else None


def _revision_entry(result: Result, revision: Revision) -> Entry:
    change, decision = revision.change, revision.outcome.decision
    if change.kind == Change.Kind.PROCESSING:
        title = "Processed"
    elif change.result and change.result != result:
        title = f"Judged again after a change to {change.result}"
    else:
        title = "Corrected" if change.kind == Change.Kind.CORRECTION else "Reverted"
    decisions = []
    if decision:
        analyte = next(a for a in change.method_version.definition.analytes if a.name == result.analyte)
        decisions = describe_decision(decision, analyte, {shot["number"]: shot["name"] for shot in change.shots})
    return Entry(
        change.at,
        change.actor.display_name if change.actor else "Automatic",
        title,
        f"{change.get_reason_display()}: {change.comment}" if change.reason else "",
        revision=revision,
        decisions=decisions,
        restorable=revision.outcome.decision != result.current.outcome.decision,
    )
