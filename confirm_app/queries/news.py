"""What has happened to a record since someone saw it.

A page notes `seen`, the number of the last audit event, and sends it with each action. Events are numbered in the order
in which they are committed, so any with a higher number is news to that page.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Model, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from confirm_app.engine.batch.dependencies import prerequisites
from confirm_app.models import AuditEvent, Batch, Injection, Result, Sample

# What changes the injections of a batch, what changes its results, and what holds one of them back.
INJECTIONS = (
    "batch.files_added",
    "batch.worklist_applied",
    "injection.changed",
    "injection.converted",
    "injection.removed",
    "injection.replaced",
    "injection.withdrawn",
)
NAMES = ("batch.worklist_applied", "injection.changed")
RESULTS = ("batch.reprocessed", "batch.processed", "result.corrected", "result.reverted")
# What changes a sample's injections, or which of its results count.
SAMPLES = (
    *("sample.joined", "sample.linked", "sample.separated", "sample.left"),
    *("sample.replaced", "sample.replacement_ended", "sample.concluded", "sample.conclusion_taken_back"),
)
REMARKS = ("result.flagged", "result.commented", "batch.returned")


def with_seen(records: QuerySet[Any]) -> QuerySet[Any]:
    """Gives each its `seen`. It is read in the same query, so it is never newer than the record."""
    last = AuditEvent.objects.order_by("-sequence").values("sequence")[:1]
    return records.annotate(seen=Coalesce(Subquery(last), 0))


def seen_of(record: Model) -> int:
    """Of a record that was read through `with_seen`."""
    return int(vars(record)["seen"])


def about_batch(batch: Batch, seen: int | None, *actions: str) -> list[AuditEvent]:
    return _since(seen, Q(batch_id=batch.pk, action__in=actions))


def about_analyte(batch: Batch, seen: int | None, name: str, *actions: str) -> list[AuditEvent]:
    """The events about the batch, but for those about a result that this analyte's do not rest on."""
    events, method = about_batch(batch, seen, *actions), batch.method_version.definition
    needed = prerequisites(method, [at for at, analyte in enumerate(method.analytes) if analyte.name == name])
    ids = batch.results.filter(position__in=needed).values_list("pk", flat=True) if events else ()
    subjects = {f"result:{pk}" for pk in ids}
    return [event for event in events if event.subject in subjects or not event.subject.startswith("result:")]


def about_subject(subject: str, seen: int | None) -> list[AuditEvent]:
    """Without logins and exports, which change nothing."""
    return _since(seen, Q(subject=subject) & ~Q(action__startswith="login.") & ~Q(action__endswith=".exported"))


def about_samples(parts: Iterable[Sample], seen: int | None) -> list[AuditEvent]:
    """Each of a sample's batches has its own copy of an event. One is enough here."""
    events = _since(seen, Q(subject__in=[part.subject for part in parts]))
    return list({(each.summary, each.why): each for each in events if each.action in SAMPLES}.values())


def about_injection(injection: Injection, seen: int | None) -> list[AuditEvent]:
    """A change to its file or its particulars, or a correction that another file would discard."""
    events = about_batch(injection.batch, seen, *INJECTIONS, "result.corrected")
    results = {f"result:{pk}" for pk in injection.results.values_list("pk", flat=True)} if events else set()
    return [event for event in events if event.subject in results or names_file(event, injection)]


def about_result(result: Result, seen: int | None) -> list[AuditEvent]:
    shared = Q(batch_id=result.batch_id, action__in=("result.accepted_together", "batch.returned", "injection.changed"))
    return [event for event in _since(seen, Q(subject=result.subject) | shared) if _concerns(event, result)]


def accepted_together_in(event: AuditEvent, result: Result) -> bool:
    return accepted_any_together(event, [result.pk])


def accepted_any_together(event: AuditEvent, results: Sequence[int]) -> bool:
    """`results` are ids in rising order. The event lists its own as in "1-4, 7"."""
    ranges = (run.split("-") for run in event.after["results"].split(", "))
    return any(bisect_left(results, int(ends[0])) < bisect_right(results, int(ends[-1])) for ends in ranges)


def _since(seen: int | None, condition: Q) -> list[AuditEvent]:
    return [] if seen is None else list(AuditEvent.objects.filter(condition, sequence__gt=seen).order_by("sequence"))


def _concerns(event: AuditEvent, result: Result) -> bool:
    if event.action == "result.accepted_together":
        return accepted_together_in(event, result)
    if event.action == "batch.returned":
        return result.injection.submissions.filter(pk=event.after["submission"]).exists()
    return event.action != "injection.changed" or names_file(event, result.injection)


def names_file(event: AuditEvent, injection: Injection) -> bool:
    if event.action in ("injection.replaced", "injection.converted"):
        return bool(event.after["file"] == injection.file_name)
    if event.action == "batch.worklist_applied":
        return True
    return any(
        key in (event.after or ()) for key in (injection.file_name, f"{injection.file_name} ({injection.number})")
    )
