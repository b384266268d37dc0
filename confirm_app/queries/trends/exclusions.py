"""The points that people have left out of the statistics."""

from collections.abc import Iterable

from django.db.models import F, QuerySet

from confirm_app.models import PointExclusion


def exclusions_in_force(batch_ids: Iterable[int]) -> QuerySet[PointExclusion]:
    """One lapses when its injection gets another file."""
    rows = PointExclusion.objects.filter(ended=False, sha256=F("result__injection__sha256"), result__retired=False)
    # By id first, or the database may go through every result of these batches.
    batch_of = PointExclusion.objects.filter(ended=False).values_list("pk", "result__batch")
    wanted = set(batch_ids)
    rows = rows.filter(pk__in=[pk for pk, batch in batch_of if batch in wanted])
    return rows.select_related("made_by", "result__injection").order_by("pk")


def trends_subject(method_id: int) -> str:
    """Of the audit events about a method's limits and exclusions."""
    return f"trends:{method_id}"
