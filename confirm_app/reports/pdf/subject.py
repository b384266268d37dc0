"""What one report covers, and what it must not show."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import msgspec

from confirm_app.engine.batch.records import Outcome, Shot
from confirm_app.engine.judging.batch_context import with_other_names
from confirm_app.engine.method import Analyte
from confirm_app.engine.table import PeakTable
from confirm_app.models import Result
from confirm_app.models.signoff import SignedResult
from confirm_app.queries.account.whole import Account
from confirm_app.queries.bearing import bearing_shots
from confirm_app.queries.privacy import ANOTHER_SAMPLE, SampleNames, Voice
from confirm_app.queries.snapshot import Snapshot

__all__ = ["ANOTHER_SAMPLE", "Subject"]

_SENTENCES = ("reason", "note", "label", "message", "why", "source")


class Subject:
    """One injection, or with no number the whole batch. `until` is the last audit event that the report knows.

    Whatever names an injection, or prints what a person typed, must take it from `names`, `private` or `voice`.
    """

    def __init__(self, snapshot: Snapshot, number: int | None, until: int | None = None) -> None:
        basis = snapshot.basis
        self.snapshot, self._until = snapshot, until
        self.shot = None if number is None else snapshot.shots[number]
        self.covered = [self.shot] if self.shot else basis.shots
        self.visible = bearing_shots(basis.shots, {shot.number for shot in self.covered})
        self.voice = Voice()
        if number is not None:
            self.voice = SampleNames(basis.batch, basis.shots, basis.change, basis.links).voice_for(number)
        self.names = {shot.number: self.voice.name(shot) for shot in self.visible}
        self._signed: dict[int, dict[str, SignedResult]] = {}

    @cached_property
    def account(self) -> Account:
        basis = self.snapshot.basis
        return Account(basis.batch, basis.shots, {shot.number for shot in self.covered}, basis.links, self._until)

    def analyte(self, name: str) -> Analyte:
        return self.snapshot.method.analytes[self.snapshot.positions[name]]

    def review(self, shot: Shot, analyte: str) -> str:
        """As signed, in a sentence. Empty if the result is not signed, or needed no review."""
        if shot.number not in self._signed:
            self._signed[shot.number] = self.snapshot.signed(shot.number)
        signed = self._signed[shot.number].get(analyte)
        if signed is None or not signed.reviewed_by:
            return ""
        return f"{Result.Review(signed.review).label} by {signed.reviewed_by}."

    def outcome(self, number: int, analyte: str) -> Outcome:
        return self.printable(self.snapshot.outcome(number, analyte))

    def printable(self, outcome: Outcome) -> Outcome:
        """Without the names of blanks and controls, and with `private` applied to what the analyst typed."""
        if self.shot is None:
            return outcome
        changed = dict(self._unnamed(outcome)) | dict(self._masked(outcome))
        return msgspec.convert(_reworded(msgspec.to_builtins(outcome), changed), Outcome) if changed else outcome

    def private(self, text: str) -> str:
        """What a person typed, less any name, identifier or file name that another sample has ever had."""
        return self.voice.typed(text)

    def _masked(self, outcome: Outcome) -> Iterator[tuple[str, str]]:
        if decision := outcome.decision:
            typed = [*(item.reason for item in decision.left_out), *(item.reason for item in decision.set_aside)]
            typed += [*(item.note for item in decision.evidence), *(link.label for link in decision.linked)]
            typed += [decision.waiver.reason] if decision.waiver else []
            for text in sorted((text.strip().rstrip(".") for text in typed), key=len, reverse=True):
                if self.private(text) != text:
                    yield text, self.private(text)

    def _unnamed(self, outcome: Outcome) -> Iterator[tuple[str, str]]:
        if outcome.table is None or outcome.judgement is None:
            return
        own = {name: self._in_place_of(name) for name in _names_in(outcome.table)}
        links = outcome.table.rulings.linked
        linked = {name: "a blank or control of that batch" for link in links for name in _names_in(link.table)}
        for check in outcome.judgement.checks:
            names = {"blank": own, "positive_control": own, "linked_technique": linked}.get(check.kind)
            if names and (message := with_other_names(check.message, names)) != check.message:
                yield check.message[1:], message[1:]  # the verdict's reason may begin it with a small letter

    def _in_place_of(self, name: str) -> str:
        """A blank's further peak is named with its time."""
        timed = re.fullmatch(r"(.*)( at [\d.]+ min)", name, re.DOTALL)
        for stem, time in [(name, ""), *([timed.groups()] if timed else [])]:
            if places := [str(shot.order) for shot in self.visible if shot.name == stem and shot.role != "sample"]:
                return f"injection {' or '.join(places)}{time}"
        return "another injection"


def _names_in(table: PeakTable) -> list[str]:
    return [*(blank.name for blank in table.batch.blanks or ()), *table.batch.failed_controls]


def _reworded(value: Any, changed: dict[str, str], key: str = "") -> Any:
    if isinstance(value, dict):
        return {inner: _reworded(item, changed, inner) for inner, item in value.items()}
    if isinstance(value, list | tuple):
        return [_reworded(item, changed) for item in value]
    if key in _SENTENCES:
        for typed, private in changed.items():
            value = value.replace(typed, private)
    return value
