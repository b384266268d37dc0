"""A result's revisions, reviews and comments, the latest first."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import takewhile

from django.db.models import Q

from confirm_app.actions.decisions import keeping_run_rulings
from confirm_app.engine.batch.records import NO_DECISION
from confirm_app.engine.batch.wording import describe_decision
from confirm_app.models import AuditEvent, Change, Comment, Result, Revision
from confirm_app.queries.account.trail import JUDGINGS
from confirm_app.queries.news import accepted_together_in
from confirm_app.queries.returns import comments_by_event

_OWN_EVENTS = {
    "result.accepted": ("Accepted", ""),
    "result.flagged": ("Flagged", Comment.Kind.FLAG),
    "result.commented": ("Comment", Comment.Kind.COMMENT),
}
_SETTLING = (Result.Review.ACCEPTED.label, Result.Review.ACCEPTED_IN_GRID.label)
_BATCH_EVENTS = (*JUDGINGS, "batch.returned", "result.accepted_together")


@dataclass(frozen=True)
class HistoryEntry:
    at: datetime
    who: str
    title: str
    text: str = ""
    kind: str = ""  # of a comment
    revision: Revision | None = None
    decisions: list[str] = field(default_factory=list)
    restorable: bool = False


def history_of(result: Result) -> list[HistoryEntry]:
    """In the order of the audit trail, since a clock can be set back."""
    return list(_entries(result))[::-1]


def why_put_back(result: Result, history: list[HistoryEntry]) -> HistoryEntry | None:
    """The reason for the flag or return that now stands. Accepting settles those before it."""
    unsettled = takewhile(lambda entry: entry.title not in _SETTLING, history)
    reason = next((entry for entry in unsettled if entry.kind in (Comment.Kind.FLAG, Comment.Kind.RETURN)), None)
    return reason if reason and reason.title == result.get_review_display() else None


def _entries(result: Result) -> Iterator[HistoryEntry]:
    related = ("change__actor", "change__result__injection", "change__method_version__method")
    revisions = {revision.change_id: revision for revision in result.revisions.select_related(*related)}
    wanted = Q(subject=result.subject, action__in=_OWN_EVENTS) | Q(batch_id=result.batch_id, action__in=_BATCH_EVENTS)
    events = list(AuditEvent.objects.filter(wanted).order_by("sequence"))
    returns = comments_by_event(result.batch_id) if any(event.action == "batch.returned" for event in events) else {}
    for event in events:
        if event.action in _OWN_EVENTS:
            title, kind = _OWN_EVENTS[event.action]
            title = Result.Review(event.after["review"]).label if event.action == "result.accepted" else title
            yield HistoryEntry(event.at, event.actor_name, title, event.why, kind if event.why else "")
        elif event.action in JUDGINGS:
            if revision := revisions.get(event.after["change"]):
                yield _revision_entry(result, revision)
        elif event.action == "batch.returned":
            texts = (comment.text for comment in returns[event.sequence] if comment.result_id == result.pk)
            yield from (
                HistoryEntry(event.at, event.actor_name, "Returned", text, Comment.Kind.RETURN) for text in texts
            )
        elif accepted_together_in(event, result):
            yield HistoryEntry(event.at, event.actor_name, Result.Review.ACCEPTED_TOGETHER.label, event.why)


def _revision_entry(result: Result, revision: Revision) -> HistoryEntry:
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
        decisions = describe_decision(
            decision, analyte, {injection["number"]: injection["name"] for injection in change.shots}
        )
    return HistoryEntry(
        change.at,
        change.actor.display_name if change.actor else "Automatic",
        title,
        f"{change.get_reason_display()}: {change.comment}" if change.reason else "",
        revision=revision,
        decisions=decisions,
        restorable=keeping_run_rulings(decision or NO_DECISION, result.decision) != result.decision,
    )


Entry = HistoryEntry  # the released name
