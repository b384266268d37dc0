"""Rulings on an analyte's run: leaving a calibrator out of its curve, and accepting it though it is rejected."""

from django.db import transaction
from msgspec.structs import replace

from confirm_app.actions.corrections import correct_result
from confirm_app.actions.guards import checked_text, lock_result
from confirm_app.actions.unseen import refuse_unseen
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.quantifying.runs import waiver_for
from confirm_app.errors import Refused
from confirm_app.models import Change, Result, User
from confirm_app.permissions import Permission, require
from confirm_app.queries import news


@transaction.atomic
def exclude_calibrator(
    *, actor: User, result: Result, excluded: bool = True, comment: str, seen: int | None = None
) -> Change:
    """From this analyte's curve alone. With `excluded=False`, it is a point of the curve again."""
    require(actor, Permission.REVIEW)
    result = _as_seen(result, seen)
    reason = Change.Reason.QUALITY if excluded else Change.Reason.OTHER
    return _save(actor, result, with_exclusion(result, excluded), reason, comment)


@transaction.atomic
def waive_run(*, actor: User, result: Result, waived: bool = True, comment: str, seen: int | None = None) -> Change:
    """`result` is the one that holds the run. With `waived=False`, the acceptance is withdrawn."""
    require(actor, Permission.APPROVE)
    result, comment = _as_seen(result, seen), comment.strip()
    return _save(actor, result, with_waiver(result, waived, comment), Change.Reason.OTHER, comment)


def with_exclusion(result: Result, excluded: bool) -> Decision:
    return replace(result.decision, excluded=excluded)


def with_waiver(result: Result, waived: bool, reason: str) -> Decision:
    run = result.current.outcome.run
    if waived and run is None:
        raise Refused("This result has no calibration run to accept.")
    return replace(result.decision, waiver=waiver_for(run, reason) if run and waived else None)


def _as_seen(result: Result, seen: int | None) -> Result:
    """The page showed which findings would move, and that rests on every result of the analyte."""
    result = lock_result(result)
    refuse_unseen(news.about_analyte(result.batch, seen, result.analyte, *news.RESULTS))
    return result


def _save(actor: User, result: Result, decision: Decision, reason: str, comment: str) -> Change:
    comment = checked_text(comment, "reason", required=True)
    return correct_result(
        actor=actor, result=result, revision=result.revision, decision=decision, reason=reason, comment=comment
    )
