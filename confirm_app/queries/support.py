"""Flags and returns on what a sample rests on: its references, the blanks and controls, and its linked results."""

from collections.abc import Sequence

from confirm_app.engine.batch.bearing import bearing_injections
from confirm_app.engine.batch.levels import Levels
from confirm_app.models import Batch, Injection, Result
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.outcomes import current_outcomes


def support_obstacle(batch: Batch, injections: Sequence[Injection]) -> str:
    """Why nobody can sign these while that stands; empty if nothing does."""
    found = _put_back_under(batch, injections)
    links = Result.objects.filter(linked_from__in=Result.objects.filter(injection__in=injections)).distinct()
    for link in links.select_related("injection", "batch"):
        found += [link] * (link.review in Result.PUT_BACK) + _put_back_under(link.batch, [link.injection])
    names = listed(
        f"{result}{'' if result.batch_id == batch.pk else f' in {result.batch.name}'} ({result.review})"
        for result in found
    )
    return names and f"This depends on a flagged or returned result, which must be accepted first: {names}."


def _put_back_under(batch: Batch, injections: Sequence[Injection]) -> list[Result]:
    """Every blank, control and calibrator bears on every sample.

    Another reference bears on those that were compared with it, and a wash on the next injection.
    """
    samples = [injection for injection in injections if injection.role == Injection.Role.SAMPLE]
    rows = batch.results.filter(review__in=Result.PUT_BACK).exclude(injection__role=Injection.Role.SAMPLE)
    put_back = list(rows.select_related("injection").order_by("injection__order", "position")) if samples else []
    if not put_back:
        return []
    records = bearing_injections(
        [each.record for each in batch.injections.all()], {sample.number for sample in samples}
    )
    levels, in_reach = Levels(batch.method_version.definition), {record.number for record in records}
    put_back = [result for result in put_back if result.injection.number in in_reach]
    unused = {record.number for record in records if record.role == "reference" and not levels.level_of(record)}
    unused &= {result.injection.number for result in put_back}
    for sample in samples:
        for outcome in current_outcomes(sample.results.values_list("pk", flat=True)).values() if unused else ():
            unused -= {outcome.reference, *outcome.averaged_references}
    return [result for result in put_back if result.injection.number not in unused]
