"""Whether a package agrees with its excerpt of the audit trail. The events' own hashes need the laboratory's key."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from confirm_app.evidence import contents
from confirm_app.evidence.contents import AUDIT, Correction, Signed
from confirm_app.evidence.reading import decoded
from confirm_app.evidence.recomputing import PackagedBatch

CORRECTIONS = ("result.corrected", "result.reverted")
_ONE_ACTION = timedelta(minutes=10)  # a correction has the time when it began, and its event the time when it ended
_WITHHELD = dict.fromkeys(("action", "after_json", "why", "subject", "actor_id", "actor_name", "at"), "")


class _Event(NamedTuple):
    sequence: int
    hash: str
    previous_hash: str
    action: str
    after: Any
    why: str
    subject: str
    actor_id: int | None
    actor_name: str
    at: str


def trail_differences(batch: PackagedBatch, submissions: list[Signed]) -> Iterator[str]:
    events, by_action = list(_events(batch)), defaultdict(list)
    for event in events:
        if event.after is not None:  # in a sample's package, an event about another sample has no values
            by_action[event.action].append(event)
    for earlier, later in pairwise(events):
        gap = later.sequence - earlier.sequence  # other batches' events lie between
        if gap < 1 or (gap == 1) != (later.previous_hash == earlier.hash):
            yield f"{AUDIT}: event {later.sequence} does not follow from event {earlier.sequence}."
    saved = [event.after["digest"] for event in by_action["method.saved"]]
    if batch.record.method_digest not in saved:
        yield f"{contents.METHOD} is not the method that {AUDIT} records."
    if any(event.after["digest"] not in saved for event in by_action["method.approved"]):
        yield f"{AUDIT} records the approval of a method that it does not record as saved."
    uploaded = {sha256 for event in by_action["batch.files_added"] for sha256 in event.after.values()}
    uploaded |= {
        event.after["sha256"] for event in (*by_action["injection.replaced"], *by_action["injection.converted"])
    } | {""}
    for injection in batch.record.shots:
        if injection.sha256 not in uploaded:
            yield f"{contents.data_path(injection)} is not a file whose upload {AUDIT} records."
    recorded = [event.after for event in (*by_action["batch.submitted"], *by_action["batch.signed"])]
    stated = [signature for signed in submissions for signature in signed.signatures]
    for signature in (*stated, *recorded):
        if signature not in recorded or signature not in stated:
            yield f"{contents.SIGNATURES} and {AUDIT} disagree about the signature of {signature['name']}."
    yield from _state_differences(batch, events)
    yield from _decision_differences(batch, events)
    yield from _withdrawal_differences(batch, by_action["injection.withdrawn"])
    yield from _source_differences(batch, by_action["method.saved"], by_action["batch.files_added"])
    yield from _report_differences(batch, by_action["report.issued"], by_action["report.stored"])


def _events(batch: PackagedBatch) -> Iterator[_Event]:
    for line in batch.package.lines(batch.folder + AUDIT):
        event = decoded(batch.folder + AUDIT, line, dict[str, Any])
        event = _WITHHELD | event if batch.package.is_of_a_sample else event
        after = json.loads(event["after_json"] or "null")
        yield _Event(**{name: event[name] for name in _Event._fields if name != "after"}, after=after)


def _state_differences(batch: PackagedBatch, events: list[_Event]) -> Iterator[str]:
    approved: set[int] = set()
    for event in events:
        if event.action == "batch.approved":
            approved |= set(event.after["injections"])
        elif event.action == "batch.amendment_opened":
            approved -= set(event.after["injections"])
    for injection in batch.shots.values():
        if (batch.record.signoff[injection.number] == "approved") != (injection.number in approved):
            yield f"{contents.BATCH} and {AUDIT} disagree about whether {injection.name} is approved."


def _decision_differences(batch: PackagedBatch, events: list[_Event]) -> Iterator[str]:
    by_change = {event.after["change"]: event for event in events if event.action in CORRECTIONS}
    of_result = Counter(event.subject for event in by_change.values())
    names = {(event.actor_id, event.actor_name) for event in events}  # format 1 gave a person's name as of the export
    for decided in batch.decided:
        own = [by_change.get(correction.change) for correction in decided.corrections]
        result = f"{decided.analyte} in {batch.shots[decided.injection].name}"
        whole = len(set(map(id, own))) == len(own) and {of_result[e.subject] if e else 0 for e in own} == {len(own)}
        if not whole or not all(map(_is_as_recorded, decided.corrections, own)):
            yield f"{contents.DECISIONS} and {AUDIT} disagree about the changes to {result}."
            continue
        for correction, event in zip(decided.corrections, filter(None, own), strict=True):
            if (event.actor_id, correction.by) not in names:
                yield f"{result}: {contents.DECISIONS} names {correction.by} for a change by {event.actor_name}."


def _is_as_recorded(correction: Correction, event: _Event | None) -> bool:
    if event is None or correction.why != event.why:
        return False
    return abs(datetime.fromisoformat(event.at) - datetime.fromisoformat(correction.at)) < _ONE_ACTION


def _withdrawal_differences(batch: PackagedBatch, events: list[_Event]) -> Iterator[str]:
    if batch.withdrawn != [contents.Withdrawn(e.actor_name, e.at, e.why, **e.after) for e in events]:
        yield f"{contents.WITHDRAWN} and {AUDIT} disagree about which injections were withdrawn, or why."
    for each in batch.withdrawn:
        if each.injection in batch.shots:
            yield f"{each.name} was withdrawn, but {contents.BATCH} still lists it."
        if each.sha256 and not batch.holds(batch.folder + each.path, each.sha256):
            yield f"{each.path}, the file of a withdrawn injection, is missing or is another file."


def _source_differences(batch: PackagedBatch, saved: list[_Event], uploads: list[_Event]) -> Iterator[str]:
    package = batch.package
    uploaded = {(contents.portable(name), sha256) for event in uploads for name, sha256 in event.after.items()}
    # Before version 1.2, the trail did not record the hash of a method's transition list.
    lists = [event.after.get("source_sha256") for event in saved if event.after["digest"] == batch.record.method_digest]
    for path in sorted(path for path in package.manifest.files if path.startswith(contents.SOURCES)):
        name, sha256 = path.removeprefix(contents.SOURCES), package.sha256(path)
        if worklist := re.fullmatch(r"worklist_\d+_(.+)", name):
            is_known = (worklist[1], sha256) in uploaded
        else:
            is_known = name.startswith("method_") and bool(lists) and lists.pop() in (sha256, None)
        if not is_known:
            yield f"{path} is not a file whose upload {AUDIT} records."


def _report_differences(batch: PackagedBatch, issued: list[_Event], stored: list[_Event]) -> Iterator[str]:
    hashes = {(event.after["number"], event.after["version"]): event.after["sha256"] for event in stored}
    ours = (report for report in batch.package.manifest.reports if report.path.startswith(batch.folder))
    packaged = {(report.number, report.version): report for report in ours if report.version}
    versions = [key for event in issued for key in event.after["versions"].items()]
    for number, version in dict.fromkeys([*versions, *packaged]):
        if (report := packaged.get((number, version))) is None:
            if hashes.get((number, version)) not in batch.withheld.files:
                yield f"The report {number}, version {version} was issued, but is not in the package."
        elif batch.package.sha256(report.path) != hashes.get((number, version)):
            yield f"{report.path} is not the report that was issued."
        elif (report.state == "superseded") != ((number, version + 1) in versions):
            yield f"{contents.MANIFEST} states wrongly whether {report.path} is superseded."
