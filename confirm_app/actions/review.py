"""Accepting, flagging and commenting on results. For `seen`, see `queries.news`."""

from collections.abc import Mapping, Sequence

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from confirm_app import audit
from confirm_app.actions.guards import checked_text, lock_batch, lock_result, require_judged
from confirm_app.actions.selections import require_as_shown, selected_results
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.engine.batch.reservations import must_be_opened
from confirm_app.engine.batch.triage import Priority
from confirm_app.errors import Refused
from confirm_app.models import Batch, Comment, Injection, Result, User
from confirm_app.permissions import Permission, require
from confirm_app.queries import news, passing
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.outcomes import current_outcomes

PASSING = {
    "controls": (passing.passing_controls, "passing calibrators and controls"),
    "under_cutoff": (passing.under_cutoff, "findings under the cut-off"),
}


@transaction.atomic
def accept_result(*, actor: User, result: Result, revision: int, seen: int | None = None) -> Result:
    require(actor, Permission.REVIEW)
    result = lock_result(result, revision, seen)
    if result.review != Result.Review.ACCEPTED:
        _set_review(actor, result, Result.Review.ACCEPTED, "result.accepted", f"Accepted {result}")
    return result


@transaction.atomic
def flag_result(*, actor: User, result: Result, revision: int, comment: str = "", seen: int | None = None) -> Result:
    """Marks it to come back to. A flagged result is not reviewed, so its sample cannot be submitted."""
    require(actor, Permission.REVIEW)
    result = lock_result(result, revision, seen)
    if comment := checked_text(comment, "comment"):
        result.comments.create(kind=Comment.Kind.FLAG, text=comment, author=actor)
    _set_review(actor, result, Result.Review.FLAGGED, "result.flagged", f"Flagged {result}", comment)
    return result


@transaction.atomic
def accept_from_grid(*, actor: User, batch: Batch, revisions: Mapping[int, int], seen: int | None = None) -> int:
    """Accepts all or none of the results, and returns their number. `revisions` are those shown, by result id."""
    require(actor, Permission.REVIEW)
    batch = lock_batch(batch)
    results = selected_results(batch, revisions)
    fresh = [r for r in results if r.review not in Result.REVIEWED or r.revision != revisions[r.pk]]
    require_as_shown(fresh, revisions, seen)
    outcomes, settings = current_outcomes(fresh), batch.method_version.definition.settings
    if names := listed(str(r) for r in fresh if must_be_opened(outcomes[r.pk], r.injection.role, settings)):
        raise Refused(f"With this method, you must open each positive and accept it on its own page: {names}.")
    for result in fresh:
        summary = f"Accepted {result} from the grid"
        _set_review(actor, result, Result.Review.ACCEPTED_IN_GRID, "result.accepted", summary)
    return len(results)


@transaction.atomic
def flag_from_grid(
    *, actor: User, batch: Batch, revisions: Mapping[int, int], comment: str = "", seen: int | None = None
) -> int:
    """Flags all or none of the results, and returns their number."""
    require(actor, Permission.REVIEW)
    results = selected_results(lock_batch(batch), revisions)
    require_as_shown(results, revisions, seen)
    for result in results:
        flag_result(actor=actor, result=result, revision=result.revision, comment=comment)
    return len(results)


@transaction.atomic
def comment_on_result(
    *, actor: User, result: Result, text: str, revision: int | None = None, seen: int | None = None
) -> Comment:
    require(actor, Permission.REVIEW)
    result = lock_result(result, revision, seen)
    comment = result.comments.create(text=checked_text(text, "comment", required=True), author=actor)
    summary = f"Commented on {result}"
    audit.record(actor, "result.commented", summary, batch_id=result.batch_id, subject=result.subject, why=comment.text)
    return comment


@transaction.atomic
def accept_together(
    *,
    actor: User,
    batch: Batch,
    injections: Sequence[Injection] = (),
    without_evidence: bool = False,
    why: str = "",
    seen: int | None = None,
) -> int:
    """Accepts the unflagged negatives, of some injections or of all, and returns their number.

    With `without_evidence` it accepts instead, for a reason, the inconclusive and invalid results that have no peak.
    """
    require(actor, Permission.REVIEW)
    batch = lock_batch(batch)
    require_judged(batch)
    refuse_unseen(news.about_batch(batch, seen, *news.RESULTS, *news.REMARKS))
    why = checked_text(why, "reason", required=without_evidence)
    if any(injection.batch_id != batch.pk for injection in injections):
        raise Refused("An injection belongs to another batch.", "injections")
    results = batch.results.filter(priority=Priority.NO_EVIDENCE if without_evidence else Priority.ROUTINE)
    what = "inconclusive results without a peak" if without_evidence else "unflagged negatives"
    if without_evidence and batch.method_version.definition.levels:
        what = "inconclusive or invalid results without a peak"
    return _accept_all(actor, batch, results.filter(injection__in=injections) if injections else results, what, why)


@transaction.atomic
def accept_passing(*, actor: User, batch: Batch, group: str, seen: int | None = None) -> int:
    """Accepts one of the `PASSING` groups, and returns the number of its results."""
    require(actor, Permission.REVIEW)
    if group not in PASSING:
        raise Refused(f"Choose what to accept: {' or '.join(PASSING)}.", "group")
    batch = lock_batch(batch)
    require_judged(batch)
    refuse_unseen(news.about_batch(batch, seen, *news.RESULTS, *news.REMARKS))
    find, what = PASSING[group]
    return _accept_all(actor, batch, batch.results.filter(pk__in=find(batch)), what, "")


@transaction.atomic
def accept_invalid(*, actor: User, batch: Batch, analyte: str, why: str, seen: int | None = None) -> int:
    """Accepts as invalid the results that an analyte's rejected run governs, and returns their number."""
    require(actor, Permission.REVIEW)
    batch = lock_batch(batch)
    require_judged(batch)
    refuse_unseen(news.about_analyte(batch, seen, analyte, *news.RESULTS, *news.REMARKS))
    why = checked_text(why, "reason", required=True)
    results = batch.results.filter(analyte=analyte, priority=Priority.REJECTED_RUN)
    return _accept_all(actor, batch, results, f"invalid results of the rejected run of {analyte}", why)


def _accept_all(actor: User, batch: Batch, results: QuerySet[Result], what: str, why: str) -> int:
    """But for those that are locked, flagged or reviewed."""
    unlocked = batch.injections.filter(signoff=Injection.Signoff.OPEN)
    results = results.filter(review=Result.Review.OPEN, injection__in=unlocked)
    ids = sorted(results.values_list("pk", flat=True))
    if ids:
        with audit.sealing(batch.results.filter(pk__range=(ids[0], ids[-1]))):
            results.update(review=Result.Review.ACCEPTED_TOGETHER, reviewed_by=actor, reviewed_at=timezone.now())
        summary = f"Accepted {len(ids)} {what} together in {batch.name}"
        after = {"review": Result.Review.ACCEPTED_TOGETHER.value, "results": _ranges(ids)}
        audit.record(actor, "result.accepted_together", summary, batch_id=batch.pk, after=after, why=why)
    return len(ids)


def _set_review(actor: User, result: Result, review: str, action: str, summary: str, why: str = "") -> None:
    before = {"review": result.review}
    result.review, result.reviewed_by, result.reviewed_at = review, actor, timezone.now()
    result.save(update_fields=["review", "reviewed_by", "reviewed_at"])
    after = {"review": str(review), "revision": result.revision, "verdict": result.verdict}
    after |= {"finding": result.finding} if result.finding else {}
    audit.record(
        actor, action, summary, batch_id=result.batch_id, subject=result.subject, before=before, after=after, why=why
    )


def _ranges(ids: list[int]) -> str:
    """Such as "1-4, 7"."""
    runs: list[list[int]] = []
    for pk in ids:
        if runs and runs[-1][1] == pk - 1:
            runs[-1][1] = pk
        else:
            runs.append([pk, pk])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
