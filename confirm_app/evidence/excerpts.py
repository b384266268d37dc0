"""Holding a batch's folder in a sample's package against the package of that whole batch."""

from collections.abc import Iterator
from hashlib import sha256
from typing import Any

import msgspec
from msgspec.structs import replace

from confirm_app.engine.batch.bearing import bearing_injections
from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.evidence import contents
from confirm_app.evidence.contents import Signed
from confirm_app.evidence.reading import decoded
from confirm_app.evidence.recomputing import PackagedBatch
from confirm_app.evidence.sample_contents import SAMPLE, SampleRecord, cut_to
from confirm_app.evidence.signatures import signed_content

MASK = "[another sample]"


def excerpt_differences(part: PackagedBatch, whole: PackagedBatch) -> Iterator[str]:
    """The whole may be a later package. Signed contents and events never change, so those are compared."""
    yield from _event_differences(part, whole)
    submissions = {each.submission: each for each in whole.package.record(contents.SIGNATURES, list[Signed])}
    for signed in part.package.record(part.folder + contents.SIGNATURES, list[Signed]):
        path = contents.signed_path(signed.submission)
        if signed.submission not in submissions or whole.package.sha256(path) != signed.digest:
            yield f"The batch's package does not hold what was signed as submission {signed.submission}."
        else:
            yield from (f"{part.folder}{path} {fault}." for fault in _signed_faults(part, whole, signed))
    own = [injection for injection in part.shots.values() if injection.role == "sample"]
    ids = {injection.sample_id for injection in own} - {""}
    numbers = {injection.number for injection in own}
    numbers |= {each.number for each in whole.record.shots if each.role == "sample" and each.sample_id in ids}
    for each in bearing_injections(whole.record.shots, numbers):
        if each.number not in part.shots:
            yield f"{part.folder} leaves out injection {each.order}, but the batch's package shows that it is needed."


def _signed_faults(part: PackagedBatch, whole: PackagedBatch, signed: Signed) -> Iterator[str]:
    ours, theirs = signed_content(part.package, signed, part.folder), signed_content(whole.package, signed)
    numbers, covered = {injection.number for injection in ours.shots}, {each.number for each in ours.injections}
    members = {each.id for each in part.package.record(SAMPLE, SampleRecord).record.members}
    cut = replace(
        theirs,
        shots=[injection for injection in theirs.shots if injection.number in numbers or _is_given(injection, part)],
        injections=[each for each in theirs.injections if each.number in numbers | covered],
        samples=cut_to(theirs.samples, members),
    )
    if not _Comparison(part, whole).alike(msgspec.to_builtins(ours), msgspec.to_builtins(cut)):
        yield "is not a true excerpt of what was signed"


def _is_given(injection: InjectionRecord, part: PackagedBatch) -> bool:
    return injection.number in part.shots and part.shots[injection.number].sha256 == injection.sha256


class _Comparison:
    """A masked text may differ. So may the digest of a masked result, if the result is otherwise the same."""

    def __init__(self, part: PackagedBatch, whole: PackagedBatch) -> None:
        self._ours = _results(part) if part.withheld.masked_results else {}
        self._theirs = _results(whole, *part.shots) if self._ours else {}

    def alike(self, ours: Any, theirs: Any, key: str = "") -> bool:
        if ours == theirs:
            return True
        if isinstance(ours, dict) and isinstance(theirs, dict):
            return ours.keys() == theirs.keys() and all(self.alike(ours[name], theirs[name], name) for name in ours)
        if isinstance(ours, list | tuple) and isinstance(theirs, list | tuple):
            return len(ours) == len(theirs) and all(map(self.alike, ours, theirs))
        if not (isinstance(ours, str) and isinstance(theirs, str)):
            return False
        if ours in self._ours and theirs in self._theirs:
            return self.alike(*map(msgspec.json.decode, (self._ours[ours], self._theirs[theirs])))
        # A conclusion also holds the digests of other batches' results, which are compared with those batches.
        return _is_masking_of(ours, theirs) or (key == "digest" and ours not in self._ours)


def _is_masking_of(masked: str, text: str) -> bool:
    first, *rest = masked.split(MASK)
    if not rest or not text.startswith(first) or not text.endswith(rest[-1]):
        return False
    place = len(first)
    for piece in rest:
        if (found := text.find(piece, place + 1)) < 0:
            return False
        place = found + len(piece)
    return True


def _results(batch: PackagedBatch, *numbers: int) -> dict[str, bytes]:
    """By digest, the present and the earlier ones."""
    paths = [contents.results_path(number) for number in batch.shots if not numbers or number in numbers]
    lines = (line for path in (*paths, contents.EARLIER_RESULTS) for line in batch.package.lines(batch.folder + path))
    return {sha256(line).hexdigest(): line for line in lines}


def _event_differences(part: PackagedBatch, whole: PackagedBatch) -> Iterator[str]:
    ours, theirs = _events(part), _events(whole)
    heads = [int(batch.package.manifest.chain_head.partition(":")[0]) for batch in (part, whole)]
    for sequence in sorted(each for each in ours.keys() | theirs.keys() if each <= min(heads)):
        given, event = ours.get(sequence), theirs.get(sequence)
        if given and event:
            differing = {name for name in given if name in event and given[name] != event[name]}
            if given.get("shortened"):
                is_true = not given["why"] or "why" not in differing or _is_masking_of(given["why"], event["why"])
                differing -= {"after_json", *(["why"] if is_true else [])}
            if differing:
                yield f"{part.folder}{contents.AUDIT}: event {sequence} differs from that in the batch's package."
        elif (given or event or {}).get("batch_id", True):  # a later package may have another method's events
            yield f"Event {sequence} is in only one of {part.folder}{contents.AUDIT} and the batch's package."


def _events(batch: PackagedBatch) -> dict[int, dict[str, Any]]:
    path = batch.folder + contents.AUDIT
    return {
        each["sequence"]: each for each in (decoded(path, line, dict[str, Any]) for line in batch.package.lines(path))
    }
