"""Whether the results that a validation rests on are still what they were."""

from collections.abc import Iterable

from confirm_app import encoding
from confirm_app.models import Batch, Injection, Result, ValidationReport
from confirm_app.queries.trends.exclusions import exclusions_in_force


def fingerprint(batch: Batch) -> str:
    """Of all that the figures follow from. Approving a batch, or correcting a sample, does not change it."""
    injections = Injection.on_record.filter(batch=batch).order_by("order", "number")
    rows = list(injections.values_list("pk", "role", "level", "sha256", "presence"))
    while rows and rows[-1][1] == Injection.Role.SAMPLE:  # other samples count as what stands before a blank
        rows.pop()
    controls = [row[0] for row in rows if row[1] != Injection.Role.SAMPLE]
    results = Result.objects.filter(injection__in=controls).order_by("pk").values_list("digest", flat=True)
    excluded = exclusions_in_force([batch.pk]).filter(measure="").values_list("pk", flat=True)
    order = [row if row[1] != Injection.Role.SAMPLE else None for row in rows]
    return encoding.digest(encoding.to_json([batch.method_version_id, order, list(results), list(excluded)]))


def changed_batches(reports: Iterable[ValidationReport]) -> dict[int, list[Batch]]:
    """By report id. A batch that is being processed again counts as changed until it is done."""
    signed = {report.pk: {pk: mark for pk, _, mark in report.batches} for report in reports}
    batches = Batch.objects.in_bulk({pk for marks in signed.values() for pk in marks})
    now = {pk: fingerprint(batch) for pk, batch in batches.items() if batch.status in Batch.JUDGED}
    return {key: [batches[pk] for pk, mark in marks.items() if now.get(pk) != mark] for key, marks in signed.items()}
