"""Whether a batch's signatures are genuine, and what they cover is still what is stored."""

from collections.abc import Iterator

from confirm_app import encoding
from confirm_app.audit.result_records import unpacked
from confirm_app.audit.signed_content import locked_content
from confirm_app.models import AuditEvent, Batch, Injection, Signature, Submission

_SIGNINGS = ("batch.submitted", "batch.signed")
_STEPS = (*_SIGNINGS, "batch.approved", "batch.returned", "batch.amendment_opened")


def signoff_faults(batch: Batch) -> Iterator[str]:
    events = list(AuditEvent.objects.filter(batch_id=batch.pk, action__in=_STEPS).order_by("sequence"))
    submissions = {submission.pk: submission for submission in batch.submissions.all()}
    faults = list(_signature_faults(batch, events, submissions))
    yield from faults or _state_faults(batch, events, submissions)


def _signature_faults(batch: Batch, events: list[AuditEvent], submissions: dict[int, Submission]) -> Iterator[str]:
    recorded = {event.after["signature"]: event.after for event in events if event.action in _SIGNINGS}
    signed = set()
    for signature in Signature.objects.filter(submission__batch=batch):
        signed.add(signature.submission_id)
        if recorded.pop(signature.pk, None) != signature.statement:
            yield f"signature {signature.pk} ({signature.name}) does not match the audit trail."
        elif signature.digest != submissions[signature.submission_id].digest:
            yield f"signature {signature.pk} ({signature.name}) is not bound to its submission."
    for pk in recorded:
        yield f"signature {pk} is in the audit trail, but no longer stored."
    for submission in submissions.values():
        if submission.pk not in signed or encoding.digest(unpacked(submission.data)) != submission.digest:
            yield f"submission {submission.pk} no longer matches its signed digest."


def _state_faults(batch: Batch, events: list[AuditEvent], submissions: dict[int, Submission]) -> Iterator[str]:
    """Replays the sign-off steps, then compares where they end with the stored states and contents."""
    steps = {
        "batch.submitted": (Injection.Signoff.SUBMITTED, Submission.State.PENDING),
        "batch.approved": (Injection.Signoff.APPROVED, Submission.State.APPROVED),
        "batch.returned": (Injection.Signoff.OPEN, Submission.State.RETURNED),
    }
    signoff: dict[int, str] = {}
    covering: dict[int, Submission] = {}
    states: dict[int, str] = {}
    for event in events:
        if event.action == "batch.amendment_opened":
            signoff |= dict.fromkeys(event.after["injections"], Injection.Signoff.OPEN)
        elif event.action in steps:
            submission = submissions[event.after["submission"]]
            state, states[submission.pk] = steps[event.action]
            for signed in submission.content.injections:
                signoff[signed.number], covering[signed.number] = state, submission
    for submission in submissions.values():
        if submission.state != states.get(submission.pk):
            yield f"submission {submission.pk} is marked {submission.state}, but the audit trail does not record that."
    injections = list(batch.injections.all())
    for injection in injections:
        if injection.signoff != signoff.get(injection.number, Injection.Signoff.OPEN):
            yield f"{injection.name} is marked {injection.signoff}, but the audit trail does not record that."
        elif injection.locked and not _as_signed(batch, injection, covering[injection.number]):
            yield f"{injection.name} is no longer what was signed in submission {covering[injection.number].pk}."
    needed = {Batch.Status.APPROVED: {"approved"}, Batch.Status.SUBMITTED: {"approved", "submitted"}}
    if batch.status in needed and not {i.signoff for i in injections} <= needed[Batch.Status(batch.status)]:
        yield f"it is marked {batch.status}, but not all of its injections are."


def _as_signed(batch: Batch, injection: Injection, submission: Submission) -> bool:
    signed, now = submission.content, locked_content(batch, [injection])
    same_batch = (signed.batch_name, signed.method_digest, signed.material, signed.simulated) == (
        now.batch_name,
        now.method_digest,
        now.material,
        now.simulated,
    )
    return same_batch and now.injections[0] in signed.injections and all(record in signed.shots for record in now.shots)
