"""What people have left out of a batch's controls or changed in them, and what could not be read."""

from collections.abc import Iterator

import msgspec

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.batch.wording import describe_decision
from confirm_app.engine.method import Record
from confirm_app.engine.trending.measures import title_of
from confirm_app.models import AuditEvent, Batch, Change, Injection
from confirm_app.queries.trends.exclusions import exclusions_in_force
from confirm_app.queries.withdrawals import withdrawals_of


class Omission(Record, frozen=True):
    batch: int
    injection: str  # empty: all
    analyte: str  # empty: all
    what: str
    reason: str = ""
    by: str = ""
    author: int | None = None  # of something that bears on the figures


def omissions_of(batch: Batch) -> Iterator[Omission]:
    for each in exclusions_in_force([batch.pk]):
        what = "Excluded from the statistics"
        if each.measure:
            what = f"Used in this report, although it is excluded from the trend of: {title_of(each.measure)}"
        where, author = (batch.pk, each.result.injection.name, each.result.analyte), each.made_by
        yield Omission(*where, what, each.reason, author.display_name, None if each.measure else author.pk)
    for gone in withdrawals_of(batch.pk):
        if gone.was_support or gone.injection.role != Injection.Role.SAMPLE:
            why = gone.event.why, gone.event.who, gone.event.actor_id
            yield Omission(batch.pk, gone.injection.name, "", "Withdrawn from its batch", *why)
    for injection in batch.injections_and_held.exclude(role=Injection.Role.SAMPLE):
        if injection.presence or injection.error:
            yield Omission(batch.pk, injection.name, "", "Left out", injection.error or "Its role is not confirmed.")
    yield from _former_controls(batch)
    yield from _corrections(batch)


def _former_controls(batch: Batch) -> Iterator[Omission]:
    """A control that failed must not vanish by being given another role, level or file."""
    runs = list(batch.changes.filter(kind=Change.Kind.PROCESSING).order_by("pk").values_list("at", "shots"))
    injections = [injection for _, each in runs for injection in msgspec.convert(each, list[InjectionRecord])]
    controls = {
        injection.sha256: injection.name
        for injection in injections
        if injection.sha256 and injection.role != Injection.Role.SAMPLE
    }
    events = AuditEvent.objects.filter(batch_id=batch.pk, action__in=("injection.replaced", "injection.changed"))
    for event in events.filter(at__gte=runs[0][0]):
        why = event.why, event.who, event.actor_id
        if event.action == "injection.changed":
            for file, before in event.before.items():
                for field in (field for field in ("role", "level") if field in before):
                    then, now = (value or "none" for value in (before[field], event.after[file][field]))
                    what = f"Its {field} was changed from {then} to {now}"
                    yield Omission(batch.pk, file, "", what.replace("_control", " control"), *why)
        elif name := controls.get(event.before["sha256"]):
            yield Omission(batch.pk, name, "", f"Its file {event.before['file']} was replaced", *why)


def _corrections(batch: Batch) -> Iterator[Omission]:
    """Those in force. A calibrator's exclusion from its curve is one, and so is the acceptance of a rejected run."""
    names, analytes = dict(batch.injections.values_list("number", "name")), batch.method_version.definition.analytes
    corrected = batch.results.exclude(decision_text="").exclude(injection__role=Injection.Role.SAMPLE)
    for result in corrected.select_related("injection").order_by("position", "injection__order"):
        if not (lines := describe_decision(result.decision, analytes[result.position], names)):
            continue
        what = ". ".join(line.rstrip(".") for line in lines)
        for change in result.corrections.select_related("actor").defer("shots", "moved").order_by("pk"):
            reason = ": ".join(filter(None, [change.get_reason_display(), change.comment]))
            by = change.actor.display_name if change.actor else ""
            yield Omission(batch.pk, result.injection.name, result.analyte, what, reason, by, change.actor_id)
            what = "Another change to the same result"
