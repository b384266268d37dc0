"""Whether a sample's record fits its batches, its events and what was signed."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from confirm_app.engine.conclusions import SignedSample
from confirm_app.evidence import contents
from confirm_app.evidence.contents import Signed
from confirm_app.evidence.reading import PackageReader, decoded
from confirm_app.evidence.recomputing import PackagedBatch
from confirm_app.evidence.sample_contents import DOCUMENTATION, SAMPLE, SampleRecord, batch_folder
from confirm_app.evidence.signatures import signed_content


class PackagedSample:
    def __init__(self, package: PackageReader) -> None:
        self.package, self.stated = package, package.record(SAMPLE, SampleRecord)
        self.record = self.stated.record
        ids = dict.fromkeys(member.batch for member in self.record.members)
        self.batches = {pk: PackagedBatch(package, batch_folder(pk)) for pk in ids}

    @property
    def own_files(self) -> set[str]:
        attached = {file.path for file in self.stated.attached if not file.withheld}
        return {SAMPLE, DOCUMENTATION, contents.AUDIT, *attached}

    def differences(self) -> Iterator[str]:
        yield from self._member_differences()
        yield from self._event_differences()
        for file in self.stated.attached:
            if not file.withheld and self.package.sha256(file.path) != file.sha256:
                yield f"{file.path} is not the file that was attached."
        attached = {file.sha256 for file in self.stated.attached}
        if any(batch.evidence_files - attached for batch in self.batches.values()):
            yield "A result takes a file as evidence that is not attached to the sample."
        is_approved = self.stated.state == "approved"
        states = {self.batches[each.batch].record.signoff.get(each.number) for each in self.record.members}
        if (is_approved and states != {"approved"}) or (self.stated.version and not is_approved):
            yield f"{SAMPLE} gives the sample as approved, but not all of its injections are."

    def signed(self) -> Mapping[int, SignedSample | None]:
        """By the id of each submitted or approved injection: its sample as signed, unless it was signed alone."""
        found = {}
        for member in self.record.members:
            batch = self.batches[member.batch]
            for signed in self.package.record(batch.folder + contents.SIGNATURES, list[Signed]):
                if signed.submission == batch.record.submissions.get(member.number):
                    samples = signed_content(self.package, signed, batch.folder).samples
                    found[member.id] = next((s for s in samples if member.id in {m.id for m in s.members}), None)
        return found

    def _member_differences(self) -> Iterator[str]:
        for pk, batch in self.batches.items():
            stated = sorted((each.number, each.name) for each in self.record.members if each.batch == pk)
            held = sorted(
                (injection.number, injection.name) for injection in batch.shots.values() if injection.role == "sample"
            )
            if stated != held or batch.record.id != pk:
                yield f"{SAMPLE} and {batch.folder}{contents.BATCH} disagree about the sample's injections."
        if not self.record.members:
            yield f"{SAMPLE} names no injection."

    def _event_differences(self) -> Iterator[str]:
        """Each attached file, replacement and choice in a conflict has its event."""
        lines = list(self.package.lines(contents.AUDIT))
        events = [decoded(contents.AUDIT, line, dict[str, Any]) for line in lines]
        subjects, reasons = {event["subject"] for event in events}, set()
        for pk, batch in self.batches.items():
            there = [json.loads(line) for line in self.package.lines(batch.folder + contents.AUDIT)]
            reasons |= {(event.get("action"), event.get("why")) for event in there}
            for worklist in (json.loads(e["after_json"]) for e in there if e.get("action") == "batch.worklist_applied"):
                reasons |= {("sample.replaced", reason) for reason in worklist["reinjection_reasons"]}
            if [e for e in there if e.get("subject") in subjects] != [e for e in events if e["batch_id"] == pk]:
                yield f"{contents.AUDIT} and {batch.folder}{contents.AUDIT} disagree about the sample's events."
        attached, withdrawn = (
            {
                tuple(json.loads(e["after_json"])[key] for key in ("file", "sha256"))
                for e in events
                if e["action"] == action
            }
            for action in ("sample.file_attached", "sample.file_withdrawn")
        )
        if attached - withdrawn != {(file.id, file.sha256) for file in self.stated.attached}:
            yield f"{SAMPLE} and {contents.AUDIT} disagree about which files are attached."
        names = {member.id: member.name for member in self.record.members}
        for each in self.record.reinjections:
            if ("sample.replaced", each.reason) not in reasons:
                yield f"{contents.AUDIT} does not record that {names[each.replaces]} was replaced for this reason."
        for conclusion in self.record.conclusions:
            if conclusion.reliance and ("sample.concluded", conclusion.reliance.reason) not in reasons:
                yield f"{contents.AUDIT} does not record the analyst's conclusion of {conclusion.analyte}."

    def notes(self) -> Iterator[str]:
        yield f"This is the package of one sample, {self.record.sample_id or self.record.members[0].name}."
        if self.stated.version is None:
            yield "It is a draft: its conclusions are not approved."
        for file in self.stated.attached:
            if file.withheld:
                yield f"The package contains only the hash of the attached file {file.name}. {file.withheld}"
