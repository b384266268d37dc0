"""The audit trail as one sample's package gives it.

Nothing of an event is shown unless it is named here, so a new kind of event discloses nothing by accident.
"""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import Q

from confirm_app.audit.chain import hashed_content
from confirm_app.audit.wording import action_words
from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.models import Attachment, AuditEvent, Result
from confirm_app.queries.disclosure import DisclosedBatch, Disclosure
from confirm_app.queries.withdrawals import WITHDRAWN
from confirm_app.reports.sample_package.masking import Masking

_CHAIN = ("sequence", "previous_hash", "hash")
_WHO_AND_WHEN = (*_CHAIN, "at", "actor_id", "actor_login", "actor_name", "actor_role", "action", "batch_id", "subject")
_OF_THE_BATCH = {
    "batch.created": "Created the batch",
    "batch.started": "Started the batch",
    "batch.processed": "Measured and judged the batch",
    "batch.failed": "Could not process the batch",
}
_OF_ITS_SETTINGS = {
    "batch.described": "Changed the batch's details",
    "batch.reprocessed": "Asked for the batch to be processed again",
}
_OF_A_SUBMISSION = {
    "batch.submitted": "Signed as reviewed, and submitted",
    "batch.signed": "Signed the approval",
    "batch.approved": "Completed the approval",
    "batch.returned": "Returned the submission",
}
_OF_THE_SAMPLE = {
    "sample.joined": "Confirmed that the injections of several batches are one sample",
    "sample.linked": "Linked a result of another batch, which makes the two one sample",
    "sample.left": "Took an injection out of the sample",
    "sample.separated": "Separated injections that were wrongly treated as one sample",
    "sample.replaced": "Replaced results by a reinjection",
    "sample.replacement_ended": "Ended a replacement",
    "sample.concluded": "Resolved a conflict",
    "sample.conclusion_taken_back": "Took back the resolution of a conflict",
    "sample.disputed": "Found a conflict with an approved result",
    "sample.paired": "Paired the A and the B sample",
    "sample.unpaired": "Undid the pairing",
    "sample.file_attached": "Attached a file",
    "sample.file_withdrawn": "Withdrew an attached file",
}

Content = dict[str, Any]


class ShownEvent(NamedTuple):
    event: AuditEvent
    words: str  # empty: it is about another sample
    content: Content
    about: str = ""  # the result

    @property
    def line(self) -> bytes:
        return json.dumps(self.content, sort_keys=True).encode()


class Events:
    def __init__(self, disclosure: Disclosure, masking: Masking) -> None:
        self._disclosure, self._masking = disclosure, masking
        self._subjects = [part.subject for part in disclosure.sample.parts]
        own = AuditEvent.objects.filter(subject__in=self._subjects, sequence__lte=disclosure.head.sequence)
        self.of_the_sample = [self._of_the_sample(event) for event in own if _is_told(event)]
        self.of_batches = {batch.pk: list(self._of_batch(batch)) for batch in disclosure.batches}

    def _of_batch(self, batch: DisclosedBatch) -> Iterator[ShownEvent]:
        """Reports may have been drawn since the snapshot, and their events vouch for the PDFs."""
        version, reader = batch.snapshot.version, _BatchEvents(batch, self._disclosure, self._masking)
        ours = Q(batch_id=batch.pk) | Q(subject__in=[version.subject, version.method.subject])
        for event in AuditEvent.objects.filter(ours).iterator():
            if event.sequence <= batch.until or event.action == "report.stored":
                shown = self._of_the_sample(event) if event.subject in self._subjects else reader.shown(event)
                yield shown or ShownEvent(event, "", _part(event, _CHAIN))

    def _of_the_sample(self, event: AuditEvent) -> ShownEvent:
        """Its values may tell of injections or files that have since proved to be another sample's."""
        action = event.action
        after = {name: event.after[name] for name in ("file", "sha256")} if action.startswith("sample.file_") else None
        why = "" if action == "sample.file_attached" else self._masking.text(event.why)
        return _shortened(event, _OF_THE_SAMPLE.get(action) or action_words(action), why, after)


class _BatchEvents:
    def __init__(self, batch: DisclosedBatch, disclosure: Disclosure, masking: Masking) -> None:
        self._batch, self._masking = batch, masking
        self._injections = batch.visible | {each.record.number: each.record for each in batch.withdrawals}
        results = Result.including_retired.filter(batch=batch.pk, injection__number__in=self._injections)
        self._results = {
            pk: f"{analyte} in {disclosure.voice.name(self._injections[number])}"
            for pk, analyte, number in results.values_list("pk", "analyte", "injection__number")
        }
        self._hashes = {injection.sha256 for injection in self._injections.values()}
        self._hashes |= {
            sha256
            for injection in self._injections.values()
            if injection.origin
            for _, sha256 in injection.origin.files
        }
        self._hashes |= set(
            Attachment.objects.filter(batch=batch.pk, is_worklist=True).values_list("sha256", flat=True)
        )
        self._submissions = {each.pk for each in batch.submissions}
        self._reports = {report.number for report, _, _ in batch.reports}
        self._reasons = {each.reason for each in disclosure.record.reinjections}
        self._told = {entry.sequence for entry in batch.account.entries}

    def shown(self, event: AuditEvent) -> ShownEvent | None:
        action, (kind, _, key) = event.action, event.subject.partition(":")
        if kind == "result":
            words = action.removeprefix("result.").replace("_", " ").capitalize()
            about = self._results.get(int(key))
            return _masked(event, words, self._masking)._replace(about=about) if about else None
        if action.startswith("method.") or action in _OF_ITS_SETTINGS:
            return _masked(event, _OF_ITS_SETTINGS.get(action) or self._masking.text(event.summary), self._masking)
        if action in _OF_THE_BATCH:
            return _shortened(event, _OF_THE_BATCH[action])
        if action == WITHDRAWN and any(each.event == event for each in self._batch.withdrawals):
            return _masked(event, "Withdrew an injection", self._masking)
        words, after = self._our_part(action, event.after)
        if after:
            return _shortened(event, words, self._masking.text(event.why), after)
        if event.sequence not in self._told:
            return None
        why = self._masking.text(event.why) if action in _OF_THE_SAMPLE else ""  # from before its ID was changed
        return _shortened(event, _OF_THE_SAMPLE.get(action) or action_words(action), why)

    def _our_part(self, action: str, after: Any) -> tuple[str, Content]:
        """What the event did, and those of its values that concern the visible injections."""
        if action in _OF_A_SUBMISSION and after["submission"] in self._submissions:
            return _OF_A_SUBMISSION[action], self._with_our_injections(after, dropped="results")
        if action == "batch.amendment_opened" and self._injections.keys() & after["injections"]:
            return "Reopened for amendment", self._with_our_injections(after)
        if action == "batch.files_added":
            files: Content = {}
            for name, sha256 in after.items():
                if sha256 in self._hashes:
                    masked = self._masking.text(name)
                    files[f"{masked} ({len(files)})" if masked in files else masked] = sha256
            return "Uploaded files", files
        if action in ("injection.replaced", "injection.converted") and after["sha256"] in self._hashes - {""}:
            words = "Replaced a file" if action == "injection.replaced" else "Converted a file"
            origin = {"origin": self._masking.values(after["origin"])} if "origin" in after else {}
            return words, {"file": self._masking.text(after["file"]), "sha256": after["sha256"], **origin}
        if action == "batch.worklist_applied":
            rows = [row for row in after if any(_is_row_of(row, injection) for injection in self._injections.values())]
            reasons = sorted(self._reasons.intersection(row.get("replaces_reason") for row in after))
            words = "Applied a worklist" + ", which states a reinjection of this sample" * bool(reasons)
            return words, self._masking.values({"rows": rows, "reinjection_reasons": reasons})
        if action == "injection.changed":
            files = {self._masking.text(s.file): after[s.file] for s in self._injections.values() if s.file in after}
            return "Changed the details of injections", self._masking.values(files)
        if action == "result.accepted_together" and (results := self._among(after["results"])):
            return "Accepted results together", {"review": after["review"], "results": results}
        if action == "report.issued" and (numbers := self._reports & after["versions"].keys()):
            versions = {number: after["versions"][number] for number in sorted(numbers)}
            return f"Issued {', '.join(versions)}", {"versions": versions, "at": after["at"]}
        if action == "report.stored" and after["number"] in self._reports:
            return "Stored a report", after
        return "", {}

    def _with_our_injections(self, after: Content, dropped: str = "") -> Content:
        kept = {name: value for name, value in after.items() if name != dropped}
        return kept | (
            {"injections": sorted(self._injections.keys() & kept["injections"])} if "injections" in kept else {}
        )

    def _among(self, ranges: str) -> list[int]:
        """The ids of our results, from a text such as "1-4, 7"."""
        spans = [(int(part.partition("-")[0]), int(part.rpartition("-")[2])) for part in ranges.split(", ") if part]
        return sorted(pk for first, last in spans for pk in range(first, last + 1) if pk in self._results)


def _is_row_of(row: Content, injection: InjectionRecord) -> bool:
    """The rows of other samples may name the same wiff file."""
    if not injection.origin or row["file"] != injection.origin.name:
        return bool(row["file"] == injection.file)
    return not injection.origin.is_shared or (row["name"], row["sample_id"]) == (injection.name, injection.sample_id)


def _is_told(event: AuditEvent) -> bool:
    """Downloads are not."""
    return event.action.startswith("sample.") and not event.action.endswith("exported")


def _masked(event: AuditEvent, words: str, masking: Masking) -> ShownEvent:
    """As it is stored if it names no other sample, so that the laboratory can check its keyed hash."""
    parts = [event.summary, event.why, event.token, event.before, event.after]
    if (masked := masking.values(parts)) == parts:
        return ShownEvent(event, words, hashed_content(event) | {"hash": event.hash})
    return _shortened(event, words, masked[1], masked[4])


def _shortened(event: AuditEvent, words: str, why: str = "", after: Any = None) -> ShownEvent:
    values = json.dumps(after, ensure_ascii=False) if after else ""
    return ShownEvent(event, words, _part(event, _WHO_AND_WHEN) | {"shortened": True, "why": why, "after_json": values})


def _part(event: AuditEvent, names: tuple[str, ...]) -> Content:
    content = hashed_content(event) | {"hash": event.hash}
    return {name: content[name] for name in names}
