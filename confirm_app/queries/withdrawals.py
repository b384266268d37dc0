"""Injections that were taken out of a started batch, and what each had shown until then."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import msgspec

from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.standards import get_standard
from confirm_app.models import AuditEvent, Change, Injection, Result
from confirm_app.queries.snapshot import revisions_until, runs_until

WITHDRAWN = "injection.withdrawn"
OUT_OF_LIMITS = "outside_the_limits_of_the_run"  # in place of a verdict


class Withdrawal(NamedTuple):
    injection: Injection
    event: AuditEvent

    @property
    def record(self) -> InjectionRecord:
        return self.injection.record

    @property
    def judged_as(self) -> str:
        """The role to which `showed` applies. Empty if it was never read and judged."""
        return str(self.event.after["judged_as"])

    @property
    def showed(self) -> dict[str, list[str]]:
        """The analytes, by verdict: what was found in a sample, or what was wrong in any other injection."""
        return dict(self.event.after["showed"])

    @property
    def was_support(self) -> bool:
        """Whether samples were ever judged with it as a reference, blank, control or wash."""
        return self.judged_as not in ("", "sample")


def withdrawals_of(batch: int, until: int | None = None) -> list[Withdrawal]:
    """The oldest first, up to an event's number."""
    rows = Injection.on_record.filter(batch=batch, presence=Injection.Presence.WITHDRAWN)
    if not (by_number := {injection.number: injection for injection in rows}):
        return []
    events = AuditEvent.objects.filter(batch_id=batch, action=WITHDRAWN).order_by("sequence")
    return [Withdrawal(by_number[e.after["injection"]], e) for e in events if until is None or e.sequence <= until]


def why_retired(result: Result) -> str:
    if result.injection.presence == Injection.Presence.WITHDRAWN:
        return f"{result.injection.name} was withdrawn from this batch."
    return f"{result.analyte} is no longer in this batch's method."


def last_showing(injection: Injection) -> tuple[str, dict[str, list[str]]]:
    """For `Withdrawal.judged_as` and `showed`.

    It looks back to the last time that the injection was no sample. So a bad blank stays one if it is first given
    the role of a sample, or an unreadable file.
    """
    changes = Change.objects.filter(batch=injection.batch_id).order_by("pk")
    runs = list(changes.filter(kind=Change.Kind.PROCESSING).values_list("pk", "shots"))
    read = [
        (place, record)
        for place, (_, records) in enumerate(runs)
        for record in msgspec.convert(records, list[InjectionRecord])
        if record.number == injection.number and not record.error
    ]
    if not read:
        return "", {}
    place, record = max(read, key=lambda each: (each[1].role != "sample", each[0]))
    last = (changes.filter(pk__lt=runs[place + 1][0]) if place + 1 < len(runs) else changes).latest("pk")
    showed = defaultdict(list)
    for verdict, analyte in dict.fromkeys(_notable(record, last)):
        showed[verdict].append(analyte)
    return record.role, dict(showed)


def _notable(injection: InjectionRecord, change: Change) -> Iterator[tuple[str, str]]:
    method = change.method_version.definition
    best = "indicated" if get_standard(method.standard).screening else "identified"
    revisions = revisions_until(change.batch_id, change.pk).filter(result__injection__number=injection.number)
    latest = {revision.outcome.analyte: revision.outcome for revision in revisions}
    for name in (analyte.name for analyte in method.analytes if analyte.name in latest):
        if verdict := _notable_verdict(injection.role, latest[name], best):
            yield verdict, name
    for name, holder in runs_until(change).items():
        checks = holder.run.checks if holder.run else []
        if any(check.injection == injection.number and check.status in ("fail", "warning") for check in checks):
            yield OUT_OF_LIMITS, name


def _notable_verdict(role: str, outcome: Outcome, best: str) -> str | None:
    """The automatic result counts too, or a correction just before the withdrawal would leave nothing to tell."""
    expected = {"positive_control": best, "negative_control": "not_detected"}.get(role)
    for state in (outcome, outcome.automatic or outcome):
        is_detected = state.peak is not None and state.verdict != "not_detected"
        if state.verdict and (state.verdict != expected if expected else is_detected):
            return state.verdict
    return None
