"""Leaving a result out of trends and validation, and taking it in again. No verdict, amount or finding changes."""

from django.db import transaction

from confirm_app import audit
from confirm_app.actions.guards import checked_text, lock_batch, require_judged
from confirm_app.engine.trending.measures import SLOPE, TITLES, kind_of, title_of
from confirm_app.errors import Conflict, Refused
from confirm_app.models import PointExclusion, Result, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.trends.exclusions import exclusions_in_force, trends_subject
from confirm_app.queries.withdrawals import why_retired


@transaction.atomic
def exclude_point(*, actor: User, result: Result, measure: str = "", reason: str) -> PointExclusion:
    """Without a measure, the whole result. A signed result may be excluded too."""
    require(actor, Permission.REVIEW)
    reason, measure = checked_text(reason, "reason", required=True), checked_text(measure, "measure", limit=200)
    if measure and kind_of(measure) not in TITLES:
        raise Refused(f"There is no measure called “{measure}”.", "measure")
    require_judged(lock_batch(result.batch_id))
    result = Result.including_retired.select_related("injection").get(pk=result.pk)
    if result.retired:
        raise Conflict(why_retired(result))
    covering = [measure] if measure == SLOPE else [measure, ""]
    if earlier := exclusions_in_force([result.batch_id]).filter(result=result, measure__in=covering).first():
        raise Conflict(f"{earlier.made_by.display_name} has already excluded this point: “{earlier.reason}”")
    exclusion = PointExclusion.objects.create(
        result=result, measure=measure, sha256=result.injection.sha256, reason=reason, made_by=actor
    )
    _record(actor, "trend.point_excluded", "Excluded {} from the statistics", exclusion, reason)
    return exclusion


@transaction.atomic
def include_point(*, actor: User, exclusion: PointExclusion, why: str) -> None:
    require(actor, Permission.REVIEW)
    why = checked_text(why, "reason", required=True)
    lock_batch(exclusion.result.batch_id)
    if not audit.update_sealed(PointExclusion.objects.filter(pk=exclusion.pk, ended=False), ended=True):
        raise Conflict("This point has already been included again.")
    _record(actor, "trend.point_included", "Included {} in the statistics again", exclusion, why)


def _record(actor: User, action: str, summary: str, exclusion: PointExclusion, why: str) -> None:
    result, measure = exclusion.result, title_of(exclusion.measure) or "all measures"
    audit.record(
        actor,
        action,
        summary.format(f"{result} of {result.batch} ({measure})"),
        subject=trends_subject(result.batch.method_version.method_id),
        after={"exclusion": exclusion.pk, "result": result.pk, "analyte": result.analyte, "measure": exclusion.measure},
        why=why,
    )
