"""What was done to one sample, across its batches, and by whom. Both are read from the audit trail."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from django.db.models import Q

from confirm_app.models import AuditEvent, Injection, Result, Revision, Submission
from confirm_app.queries.news import accepted_any_together, names_file
from confirm_app.queries.samples import WholeSample

_OF_THE_BATCH = ("batch.created", "batch.started", "batch.described", "batch.processed", "batch.reprocessed")
_OF_FILES = ("batch.files_added", "batch.worklist_applied", "injection.changed", "injection.replaced")
_OF_SUBMISSIONS = ("batch.submitted", "batch.signed", "batch.approved", "batch.returned", "report.issued")
_CORRECTIONS = ("result.corrected", "result.reverted")
_OTHERS = ("result.accepted_together", "batch.amendment_opened", "injection.withdrawn")
_WORK = {
    "Uploaded": ("batch.created", "batch.started", "batch.files_added", "batch.worklist_applied", "injection.replaced"),
    "Changed injections": ("injection.changed", "injection.withdrawn"),
    "Joined or separated": ("sample.joined", "sample.linked", "sample.separated"),
    "Processed again": ("batch.reprocessed",),
    "Corrected": _CORRECTIONS,
    "Replaced results": ("sample.replaced", "sample.replacement_ended"),
    "Concluded": ("sample.concluded", "sample.conclusion_taken_back"),
    "Reviewed": ("result.accepted", "result.accepted_together", "result.flagged", "result.commented"),
    "Submitted": ("batch.submitted",),
    "Returned": ("batch.returned",),
    "Approved": ("batch.signed",),
    "Reopened": ("batch.amendment_opened",),
}


def history_of_sample(sample: WholeSample, withdrawn: Sequence[Injection] = ()) -> list[AuditEvent]:
    """The oldest first, without downloads. A correction of another result counts if it changed one of this sample's."""
    injections = [*sample.injections, *withdrawn]
    results = sorted(Result.including_retired.filter(injection__in=injections).values_list("pk", flat=True))
    subjects = {*(part.subject for part in sample.parts), *(f"result:{pk}" for pk in results)}
    actions = (*_OF_THE_BATCH, *_OF_FILES, *_OF_SUBMISSIONS, *_CORRECTIONS, *_OTHERS)
    wanted = Q(subject__in=subjects) | Q(batch_id__in={each.batch_id for each in injections}, action__in=actions)
    events = AuditEvent.objects.filter(wanted).exclude(action__endswith=".exported").order_by("sequence")
    changes = set(Revision.objects.filter(result__injection__in=injections).values_list("change", flat=True))
    submissions = set(Submission.objects.filter(injections__in=injections).values_list("pk", flat=True))

    def concerns(event: AuditEvent) -> bool:
        if event.subject in subjects or event.action in _OF_THE_BATCH:
            return True
        own, after = [each for each in injections if each.batch_id == event.batch_id], event.after
        if event.action in _OF_FILES:
            return any(names_file(event, injection) for injection in own)
        if event.action in _OF_SUBMISSIONS:
            return int(after.get("submission") or event.subject.partition(":")[2]) in submissions
        if event.action in _CORRECTIONS:
            return after["change"] in changes
        if event.action == "result.accepted_together":
            return accepted_any_together(event, results)
        numbers = after["injections"] if event.action == "batch.amendment_opened" else [after["injection"]]
        return any(injection.number in numbers for injection in own)

    return list(_once_for_all_batches(filter(concerns, events)))


def work_on(history: Sequence[AuditEvent]) -> dict[int, tuple[str, list[str]]]:
    """By user id: the person's name, and what they did."""
    names, actions = {}, defaultdict(set)
    for event in history:
        if event.actor_id:
            names[event.actor_id] = event.who
            actions[event.actor_id].add(event.action)
    done = {pk: [work for work, kinds in _WORK.items() if not own.isdisjoint(kinds)] for pk, own in actions.items()}
    return {pk: (names[pk], work) for pk, work in done.items() if work}


def _once_for_all_batches(events: Iterable[AuditEvent]) -> Iterable[AuditEvent]:
    """What is done to a whole sample is recorded in each of its batches."""
    last = None
    for event in events:
        same = last and all(getattr(event, name) == getattr(last, name) for name in ("action", "summary", "why", "who"))
        if not (last and same and event.action.startswith("sample.") and event.batch_id != last.batch_id):
            yield event
        last = event
