"""Whether a batch's revisions are those that the audit trail vouches for."""

from collections.abc import Iterator

import deflate
import msgspec

from confirm_app import encoding
from confirm_app.audit.digests import IDENTITY_FIELDS, change_digest
from confirm_app.engine.batch.records import Decision, Outcome
from confirm_app.models import AuditEvent, Batch, Change, Result, Revision
from confirm_app.models.batch import QUANTITY_FIELDS
from confirm_app.models.result import decode_decision

_CHANGES = ("batch.processed", "result.corrected", "result.reverted")

# By result id: the latest revision's number, digest, injection, analyte, verdict and decision.
Latest = dict[int, tuple[int, str, int, str, str, Decision]]


def result_faults(batch: Batch) -> Iterator[str]:
    events = AuditEvent.objects.filter(batch_id=batch.pk, action__in=_CHANGES)
    recorded = {event.after["change"]: event.after["digest"] for event in events}
    latest: Latest = {}
    change = None
    for change in batch.changes.select_related("method_version").order_by("pk"):
        yield from _change_faults(change, recorded.pop(change.pk, ""), latest)
    for pk in recorded:
        yield f"change {pk} is in the audit trail, but no longer stored."
    yield from _summary_faults(batch, latest)
    if change and batch.status in Batch.JUDGED:
        yield from _input_faults(batch, change)


def _change_faults(change: Change, recorded: str, latest: Latest) -> Iterator[str]:
    found = []
    rows = Revision.objects.filter(change=change).values_list("result_id", "number", "digest", "data")
    for result_id, number, digest, data in rows.iterator():
        found.append((result_id, number, digest))
        text = unpacked(data)
        if encoding.digest(text) != digest:
            yield f"revision {number} of result {result_id} no longer matches its digest."
            continue
        try:
            outcome = msgspec.json.decode(text, type=Outcome)
        except msgspec.DecodeError:
            yield f"revision {number} of result {result_id} cannot be read as a result."
            continue
        decision = outcome.decision or decode_decision("")
        latest[result_id] = number, digest, outcome.injection, outcome.analyte, outcome.verdict or "", decision
    if not recorded == change.digest == change_digest(change, found):
        yield f"change {change.pk} ({change.kind}) or one of its revisions does not match the audit trail."


def unpacked(data: bytes | memoryview) -> bytes:
    """Empty if it is damaged, which no digest matches."""
    try:
        return encoding.unpack(data)
    except (deflate.DeflateError, ValueError):
        return b""


def _summary_faults(batch: Batch, latest: Latest) -> Iterator[str]:
    fields = ("pk", "revision", "digest", "injection__number", "analyte", "verdict", "decision_text")
    for pk, *summary, decision_text in Result.including_retired.filter(batch=batch).values_list(*fields).iterator():
        try:
            stored = (*summary, decode_decision(decision_text))
        except msgspec.DecodeError:
            stored = ()
        if stored != latest.pop(pk, None):
            yield f"result {pk} ({summary[3]}) differs from its latest revision."
    for pk in latest:
        yield f"result {pk} has revisions, but is no longer in this batch."


def _inputs(injection: dict[str, object]) -> list[object]:
    return [injection.get(field, "") for field in (*IDENTITY_FIELDS, *QUANTITY_FIELDS)]


def _input_faults(batch: Batch, change: Change) -> Iterator[str]:
    if change.method_version_id != batch.method_version_id:
        yield "its method is not the one with which its results were calculated."
    then = {record["number"]: _inputs(record) for record in change.shots}
    injections = list(batch.injections.all())
    for injection in injections:
        if then.get(injection.number) != _inputs(msgspec.to_builtins(injection.record)):
            yield f"the injection {injection.name} has changed since its results were calculated."
    if batch.results.count() != len(then) * len(change.method_version.definition.analytes):
        yield "it does not show one result for each injection and analyte."
