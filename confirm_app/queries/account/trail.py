"""A batch's audit events since its first processing, as the entries of an account.

Every action writes an event, and an event is left out only if it is named in `UNREMARKABLE`. So a new kind of
change is shown, and prevents its author from approving, before anyone has written words for it here.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from msgspec.structs import replace

from confirm_app.audit.wording import action_words
from confirm_app.engine.batch.bearing import bearing_injections, sole_samples
from confirm_app.engine.batch.records import NO_DECISION, InjectionRecord
from confirm_app.engine.differences import weighed_differences
from confirm_app.models import Attachment, AuditEvent, Batch, Change, Comment, Injection, MethodVersion, Submission
from confirm_app.queries.account.entries import REMARKS, AccountEntry, DecisionChange, Detail, EntryKind
from confirm_app.queries.account.runs import Runs
from confirm_app.queries.returns import comments_by_event
from confirm_app.queries.withdrawals import WITHDRAWN, withdrawals_of

UNREMARKABLE = (
    *("result.accepted", "result.accepted_together", "batch.submitted", "batch.approved"),
    *("batch.failed", "injection.failed"),  # the software's own; the next run lists the verdicts that they moved
    *("report.issued", "report.stored", "report.failed", "report.exported", "injection.exported"),
    *("library.spectrum_saved", "webhook.resent"),
    *("sample.disputed", "sample.linked"),  # the signer's notices tell of these, and the link is a correction
)
JUDGINGS = ("batch.processed", "result.corrected", "result.reverted")
_INJECTION_FIELDS = {"name": "Name", "sample_id": "Sample ID", "role": "Role", "order": "Place in the order"}
_AMOUNT_FIELDS = {"level": "Level", "dilution": "Dilution", "cutoff_factor": "Cut-off factor"}
_BATCH_FIELDS = {
    "name": "Name of the batch",
    "material_kind": "Kind of reference material",
    "material_source": "Source of the reference material",
    "material_lot": "Lot of the reference material",
}
_HASH_SHOWN = 16
_OF_SAMPLES = {
    "sample.replaced": (EntryKind.REPLACEMENT, "Injection replaced"),
    "sample.replacement_ended": (EntryKind.REPLACEMENT, "Replacement ended"),
    "sample.concluded": (EntryKind.CONCLUSION, "Conflict concluded"),
    "sample.conclusion_taken_back": (EntryKind.CONCLUSION, "Conclusion taken back"),
    "sample.joined": (EntryKind.SAMPLE, "Confirmed as one sample"),
    "sample.separated": (EntryKind.SAMPLE, "A batch separated from the sample"),
    "sample.left": (EntryKind.SAMPLE, "An injection left the sample"),
}


class Trail:
    """What bears on the `covered` injections, by number, and on all that they rest on.

    `until` is the number of the last event that counts, and `injections` are the injections as they then were.
    """

    def __init__(
        self, batch: int, injections: Sequence[InjectionRecord], covered: Collection[int], until: int | None
    ) -> None:
        self.batch, self._injections = batch, {injection.number: injection for injection in injections}
        self.visible = {injection.number: injection for injection in bearing_injections(injections, covered)}
        self._sole, self.withdrawals = sole_samples(injections), withdrawals_of(batch, until)
        self._injections |= {each.record.number: each.record for each in self.withdrawals}
        # What was done to a withdrawn injection is still told: a sample's only in the account of the whole batch.
        is_whole = all(injection.number in covered for injection in injections)
        self._told = self.visible | {w.record.number: w.record for w in self.withdrawals if is_whole or w.was_support}
        self._events = AuditEvent.objects.filter(**({} if until is None else {"sequence__lte": until}))
        events = list(self._events.filter(batch_id=batch).exclude(action__in=UNREMARKABLE).order_by("sequence"))
        judgings = [event for event in events if event.action in JUDGINGS]
        self.runs = Runs(batch, judgings[-1].after["change"] if judgings else 0, self._told)
        self._start = judgings[0].sequence if judgings else 0
        self._since = [e for e in events if judgings and (e.sequence > self._start or e.action == WITHDRAWN)]
        self._last_run = judgings[0].after["change"] if judgings else 0
        self._replaced: dict[str, int] = {}  # injection numbers by file name, since that run; 0: no longer in use

    @cached_property
    def entries(self) -> list[AccountEntry]:
        """The oldest first."""
        readers: dict[str, Callable[[AuditEvent], Iterable[AccountEntry]]] = {
            "batch.processed": self._processed,
            "batch.reprocessed": self._reprocessed,
            "batch.described": self._described,
            "batch.files_added": self._files_added,
            "injection.replaced": self._file_replaced,
            "injection.converted": self._converted,
            "injection.changed": self._injections_changed,
            WITHDRAWN: self._withdrawn,
            "result.corrected": self._corrected,
            "result.reverted": self._corrected,
            "result.flagged": lambda event: self._remark(event, EntryKind.FLAG, "Flagged"),
            "result.commented": lambda event: self._remark(event, EntryKind.COMMENT, "Comment"),
            "batch.returned": self._returned,
            "batch.amendment_opened": self._amended,
            "batch.signed": self._signed,
            **dict.fromkeys(_OF_SAMPLES, self._of_sample),
        }
        entries: list[AccountEntry] = []
        for event in self._since:
            entries += readers.get(event.action, self._unknown)(event)
        self._settle([entry for entry in entries if entry.result and entry.kind in (EntryKind.FLAG, EntryKind.RETURN)])
        return list(_with_runs_joined(entries))

    def _entry(
        self, event: AuditEvent, kind: EntryKind, title: str, injections: Sequence[InjectionRecord] = (), **parts: Any
    ) -> AccountEntry:
        """It concerns every sample, unless it is about `injections` that each bear on one sample alone."""
        is_narrow = injections and all(injection.number in self._sole for injection in injections)
        concerns = frozenset(self._sole[injection.number] for injection in injections) if is_narrow else None
        authors = {event.actor_id} if event.actor_id and kind not in REMARKS else set()
        parts = {"why": event.why, "authors": authors, "concerns": concerns, **parts}
        return AccountEntry(event.sequence, event.at, event.who, kind, title, **parts)

    def _about(
        self, event: AuditEvent, kind: EntryKind, title: str, result: int, **parts: Any
    ) -> Iterator[AccountEntry]:
        if result in self.runs.results:
            injection, analyte = self.runs.results[result]
            yield self._entry(
                event, kind, title, [injection], injection=injection, analyte=analyte, result=result, **parts
            )

    def _unknown(self, event: AuditEvent) -> Iterator[AccountEntry]:
        details = [Detail("In the audit trail", None, event.summary, nature="identity")]
        yield self._entry(event, EntryKind.OTHER, action_words(event.action), details=details)

    def _processed(self, event: AuditEvent) -> Iterator[AccountEntry]:
        runs, change = self.runs, self.runs.changes[event.after["change"]]
        self._last_run, self._replaced = change.pk, {}
        details, moves, dropped = runs.software(change), runs.moves(change), runs.dropped(change)
        entry = self._entry(event, EntryKind.RUN, "Judged again", why="", details=details, moves=moves, dropped=dropped)
        entry.shifts, entry.run_shifts = runs.shifts(change)
        if details or moves or dropped or entry.shifts or entry.run_shifts:
            yield entry

    def _reprocessed(self, event: AuditEvent) -> Iterator[AccountEntry]:
        entry = self._entry(event, EntryKind.REPROCESSING, "Processed again")
        if event.before["method"] != event.after["method"]:
            entry.details.append(Detail("Method", event.before["method"], event.after["method"], nature="typed"))
        if event.before["method_digest"] != event.after["method_digest"]:
            old, new = self._version(event.before), self._version(event.after)
            entry.differences = weighed_differences(old.definition, new.definition)
            for saved in self._saves_between(old, new):
                entry.authors |= {saved.actor_id} if saved.actor_id else set()
                note = f"{saved.who}, who noted “{saved.why}”" if saved.why else saved.who
                what = f"Author of version {saved.after['version']}"
                entry.details.append(Detail(what, None, note, nature="typed"))
        yield entry

    def _version(self, named: Mapping[str, str]) -> MethodVersion:
        """Versions with one digest have one definition. Of those, the one that this batch used is meant."""
        alike = MethodVersion.objects.filter(digest=named["method_digest"]).order_by("pk")
        used = {change.method_version_id for change in self.runs.changes.values()}
        return min(alike, key=lambda version: (version.pk not in used, str(version) != named["method"]))

    def _saves_between(self, old: MethodVersion, new: MethodVersion) -> Iterable[AuditEvent]:
        """Whoever edited the method once this batch had results has a part in the change."""
        versions = MethodVersion.objects.filter(method=new.method_id, number__lte=new.number)
        if old.method_id == new.method_id:
            versions = versions.filter(number__gt=old.number)
        subjects = [f"method_version:{pk}" for pk in versions.values_list("pk", flat=True)]
        return self._events.filter(action="method.saved", subject__in=subjects, sequence__gt=self._start)

    def _described(self, event: AuditEvent) -> Iterator[AccountEntry]:
        details = []
        for name, value in event.after.items():
            values = [event.before[name], value]
            if name == "material_kind":
                values = [Batch.Material(kind).label if kind else "" for kind in values]
            details.append(Detail(_BATCH_FIELDS.get(name, name), values[0], values[1], nature="typed"))
        yield self._entry(event, EntryKind.DETAILS, "Details changed", details=details)

    def _files_added(self, event: AuditEvent) -> Iterator[AccountEntry]:
        documents = set(Attachment.objects.filter(batch=self.batch).values_list("name", "sha256"))
        names = {
            name.partition("/")[0]: None for name, sha256 in event.after.items() if (name, sha256) not in documents
        }
        added = [
            (name, injection) for name in names for injection in self._from_original(name) or [self._with_file(name)]
        ]
        details = [
            Detail("File", None, name, injection, "identity") for name, injection in added if self._sees(injection)
        ]
        yield from self._of_details(event, EntryKind.UPLOAD, "Uploaded later", details)

    def _from_original(self, name: str) -> list[InjectionRecord | None]:
        injections = self._injections.values()
        return [
            injection
            for injection in injections
            if injection.origin and {name, f"{name}/"} & dict(injection.origin.files).keys()
        ]

    def _converted(self, event: AuditEvent) -> Iterator[AccountEntry]:
        injection, origin = self._with_file(event.after["file"]), event.after["origin"]
        details = [
            Detail("Converted from", None, origin["name"], injection, "identity"),
            Detail("Converter", None, origin["converter"], injection),
            Detail("SHA-256", None, f"{event.after['sha256'][:_HASH_SHOWN]}…", injection),
        ]
        yield from self._of_details(
            event, EntryKind.CONVERSION, "File converted", details if self._sees(injection) else []
        )

    def _file_replaced(self, event: AuditEvent) -> Iterator[AccountEntry]:
        before, after = event.before, event.after
        injection = self._with_file(before["file"]) or self._with_file(after["file"])
        if injection:
            self._replaced |= {before["file"]: 0, after["file"]: injection.number}
        hashes = [f"{side['sha256'][:_HASH_SHOWN]}…" if side["sha256"] else "" for side in (before, after)]
        details = [Detail("File", before["file"], after["file"], injection, "identity")] * (
            before["file"] != after["file"]
        )
        details.append(Detail("SHA-256", hashes[0], hashes[1], injection))
        yield from self._of_details(event, EntryKind.FILE, "File replaced", details if self._sees(injection) else [])

    def _withdrawn(self, event: AuditEvent) -> Iterator[AccountEntry]:
        """It concerns every sample, since any injection counts in the order."""
        withdrawal = next(each for each in self.withdrawals if each.event == event)
        yield self._entry(event, EntryKind.WITHDRAWAL, "Injection withdrawn", withdrawal=withdrawal)

    def _injections_changed(self, event: AuditEvent) -> Iterator[AccountEntry]:
        details, amounts, bears_on_all = [], [], False
        for key, values in event.after.items():
            injection = self._with_file(key)
            for name, value in values.items():
                what, before = _INJECTION_FIELDS.get(name, name), event.before[key][name]
                if name == "role":
                    details.append(Detail(what, Injection.Role(before).label, Injection.Role(value).label, injection))
                elif name == "order":
                    details.append(Detail(what, str(before), str(value), injection))
                elif name == "presence":
                    details.append(Detail("Guessed role", "not in use", "confirmed", injection))
                elif name in _AMOUNT_FIELDS:
                    then, now = (each if isinstance(each, str) else f"{each:.10g}" for each in (before, value))
                    amounts += [Detail(_AMOUNT_FIELDS[name], then, now, injection)] * self._sees(injection)
                elif name != "role_guessed" and self._sees(injection):  # confirming a guess changes nothing
                    details.append(Detail(what, str(before), str(value), injection, "identity"))
                bears_on_all |= name in ("role", "order", "presence")
        for entry in self._of_details(event, EntryKind.INJECTIONS, "Injections changed", details):
            entry.concerns = None if bears_on_all else entry.concerns
            yield entry
        yield from self._of_details(event, EntryKind.AMOUNTS, "Injections changed", amounts)

    def _of_details(
        self, event: AuditEvent, kind: EntryKind, title: str, details: list[Detail]
    ) -> Iterator[AccountEntry]:
        injections = [detail.injection for detail in details if detail.injection]
        if details:
            yield self._entry(
                event, kind, title, injections if len(injections) == len(details) else (), details=details
            )

    def _sees(self, injection: InjectionRecord | None) -> bool:
        """An injection that cannot be told may be any."""
        return injection is None or injection.number in self._told

    def _with_file(self, name: str) -> InjectionRecord | None:
        """Events name an injection by its file at that time. A file that came since the last run is in the next."""
        if self._replaced.get(name):
            return self._injections[self._replaced[name]]
        first = self._last_run + (name in self._replaced)
        later = [injections for pk, injections in self.runs.injections.items() if pk >= first]
        found = (
            injection.number
            for injections in (*later, self._injections.values())
            for injection in injections
            if injection.file == name
        )
        numbered = re.fullmatch(r".* \((\d+)\)", name)  # the key of a second row with the same file
        return self._injections.get(next(found, int(numbered[1]) if numbered else 0))

    def _corrected(self, event: AuditEvent) -> Iterator[AccountEntry]:
        change = self.runs.changes[event.after["change"]]
        if change.result_id not in self.runs.results:
            return
        decided, peak = self.runs.decided(change, self._injections)
        for entry in self._about(event, *_kind_of(change, decided), change.result_id or 0, decided=decided):
            entry.details, entry.moves = [*peak, *self.runs.software(change)], self.runs.moves(change)
            entry.shifts, entry.run_shifts = self.runs.shifts(change)
            yield entry

    def _remark(self, event: AuditEvent, kind: EntryKind, title: str) -> Iterator[AccountEntry]:
        return self._about(event, kind, title, int(event.subject.removeprefix("result:")))

    def _returned(self, event: AuditEvent) -> Iterator[AccountEntry]:
        if event.why:
            yield from self._of_submission(event, EntryKind.RETURN, "Submission returned")
        for comment in self._return_comments[event.sequence]:
            yield from self._about(event, EntryKind.RETURN, "Returned", comment.result_id, why=comment.text)

    @cached_property
    def _return_comments(self) -> Mapping[int, list[Comment]]:
        return comments_by_event(self.batch)

    def _signed(self, event: AuditEvent) -> Iterator[AccountEntry]:
        if event.why:
            yield from self._of_submission(event, EntryKind.OVERRIDE, "Approved despite a failed control")

    def _of_submission(self, event: AuditEvent, kind: EntryKind, title: str) -> Iterator[AccountEntry]:
        pk = event.after["submission"]
        numbers = Submission.objects.filter(pk=pk).values_list("injections__number", flat=True)
        if injections := [self.visible[number] for number in numbers if number in self.visible]:
            yield self._entry(event, kind, title, injections, submission=pk)

    def _amended(self, event: AuditEvent) -> Iterator[AccountEntry]:
        if injections := [self.visible[number] for number in event.after["injections"] if number in self.visible]:
            yield self._entry(event, EntryKind.AMENDMENT, "Reopened for amendment", injections)

    def _of_sample(self, event: AuditEvent) -> Iterator[AccountEntry]:
        facts = dict(event.after)
        if injections := [self.visible[number] for number in facts.pop("injections") if number in self.visible]:
            details = [Detail(action_words(name), None, text, nature="typed") for name, text in facts.items()]
            yield self._entry(event, *_OF_SAMPLES[event.action], injections, details=details)

    def _settle(self, put_back: list[AccountEntry]) -> None:
        """Accepting a result settles the flags and returns before it."""
        if not put_back:
            return
        subjects = {f"result:{entry.result}" for entry in put_back}
        # The action is not in the query, or its index would be used: a site holds millions of acceptances.
        accepted = [event for event in self._events.filter(subject__in=subjects) if event.action == "result.accepted"]
        analytes = {analyte.name for analyte in self.version.definition.analytes}
        for entry in put_back:
            later = (e for e in accepted if e.subject == f"result:{entry.result}" and e.sequence > entry.sequence)
            entry.settled_by = next((event.who for event in later), "")
            is_present = (
                entry.analyte in analytes and entry.injection is not None and entry.injection.number in self.visible
            )
            entry.is_open = is_present and not entry.settled_by

    @property
    def last_change(self) -> Change:
        return next(reversed(self.runs.changes.values()))

    @property
    def version(self) -> MethodVersion:
        return self.runs.version(self.last_change)


def _kind_of(change: Change, decided: DecisionChange) -> tuple[EntryKind, str]:
    """With its title. It is a decision on a run only if nothing else changes with it."""
    before, after = decided.earlier or NO_DECISION, decided.decision or NO_DECISION
    if before.waiver != after.waiver and replace(before, waiver=after.waiver) == after:
        return EntryKind.WAIVER, "Rejected run accepted" if after.waiver else "Acceptance of a run withdrawn"
    if after.excluded and not before.excluded:
        return EntryKind.EXCLUSION, "Calibrator excluded"
    if before.excluded and not after.excluded:
        return EntryKind.CORRECTION, "Calibrator used again"
    return EntryKind.CORRECTION, "Corrected" if change.kind == Change.Kind.CORRECTION else "Reverted"


def _with_runs_joined(entries: list[AccountEntry]) -> Iterator[AccountEntry]:
    """A run that follows a request to process again, or a withdrawal, is told as its effect."""
    for previous, entry in zip([None, *entries], entries, strict=False):
        if previous and previous.kind in (EntryKind.REPROCESSING, EntryKind.WITHDRAWAL) and entry.kind == EntryKind.RUN:
            previous.details += entry.details
            previous.moves, previous.dropped, previous.sequence = entry.moves, entry.dropped, entry.sequence
            previous.shifts, previous.run_shifts = entry.shifts, entry.run_shifts
        else:
            yield entry
