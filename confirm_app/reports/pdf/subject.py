"""What one report covers, and what it must not show."""

import re
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

import msgspec

from confirm_app.engine.batch.bearing import bearing_injections
from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.conclusions import SignedSample
from confirm_app.engine.judging.batch_context import with_other_names
from confirm_app.engine.method import Analyte
from confirm_app.engine.table import PeakTable
from confirm_app.models import Injection, Result
from confirm_app.models.signoff import SignedResult
from confirm_app.queries.account.whole import Account
from confirm_app.queries.privacy import ANOTHER_SAMPLE, SampleNames, Voice
from confirm_app.queries.samples import samples_of
from confirm_app.queries.snapshot import Snapshot

__all__ = ["ANOTHER_SAMPLE", "Subject"]

_SENTENCES = ("reason", "note", "label", "message", "why", "source")


class Subject:
    """One injection, or with no number the whole batch. `until` is the last audit event that the report knows.

    Whatever names an injection, or prints what a person typed, must take it from `names`, `private` or `voice`.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        number: int | None,
        until: int | None = None,
        *,
        also: Collection[int] = (),
        sample: SignedSample | None = None,
        voice: Voice | None = None,
    ) -> None:
        """A sample's package gives its `sample` and `voice`, and may `also` cover that sample's other injections."""
        basis = snapshot.basis
        self.snapshot, self._until = snapshot, until
        self.shot = None if number is None else snapshot.shots[number]
        self.covered = [injection for injection in basis.shots if number is None or injection.number in (number, *also)]
        self.visible = bearing_injections(basis.shots, {injection.number for injection in self.covered})
        self.samples = [sample] if sample else self._samples()
        self.voice = voice or Voice()
        if number is not None and voice is None:
            members = [(member.batch, member.number) for each in self.samples for member in each.members]
            further = {batch for batch, _ in members} - {basis.batch}
            names = SampleNames(basis.batch, basis.shots, basis.change, basis.links, further)
            self.voice = names.voice_for(number, members)
        self.names = {injection.number: self.voice.name(injection) for injection in self.visible}
        self._signed: dict[int, dict[str, SignedResult]] = {}

    def _samples(self) -> list[SignedSample]:
        """Those with several injections: as they were signed or, for an injection in review, as they are."""
        basis, found = self.snapshot.basis, {}
        numbers = [injection.number for injection in self.covered if injection.role == "sample"]
        for number in (number for number in numbers if number in basis.submissions):
            for sample in self.snapshot.submissions[basis.submissions[number]].content.samples:
                if any((member.batch, member.number) == (basis.batch, number) for member in sample.members):
                    found[sample.sample] = sample
        if unsigned := [number for number in numbers if number not in basis.submissions]:
            wholes = samples_of(Injection.objects.filter(batch=basis.batch, number__in=unsigned))
            found |= {whole.pk: whole.record for whole in wholes if len(whole.injections) > 1}
        return list(found.values())

    @cached_property
    def _replaced(self) -> dict[tuple[int, str], str]:
        found = {}
        for sample in self.samples:
            members = {member.id: member for member in sample.members}
            for conclusion in sample.conclusions:
                for each in conclusion.contributions:
                    if each.replaced_by and (member := members[each.injection]).batch == self.snapshot.basis.batch:
                        found[member.number, conclusion.analyte.casefold()] = members[each.replaced_by].name
        return found

    def replaced_by(self, number: int, analyte: str) -> str:
        """The name of the injection whose result takes the place of this one. Empty if this one stands."""
        return self._replaced.get((number, analyte.casefold()), "")

    def replacement_note(self, injection: InjectionRecord) -> str:
        """Empty if all of its results stand."""
        names = dict.fromkeys(name for (number, _), name in self._replaced.items() if number == injection.number)
        targets = (analyte.name for analyte in self.snapshot.method.analytes if analyte.is_target)
        is_whole = bool(names) and all(self.replaced_by(injection.number, name) for name in targets)
        return f"{'Replaced' if is_whole else 'Partly replaced'} by {', '.join(names)}" if names else ""

    @cached_property
    def account(self) -> Account:
        basis = self.snapshot.basis
        return Account(
            basis.batch, basis.shots, {injection.number for injection in self.covered}, basis.links, self._until
        )

    def analyte(self, name: str) -> Analyte:
        return self.snapshot.method.analytes[self.snapshot.positions[name]]

    def review(self, shot: InjectionRecord, analyte: str) -> str:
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
            names = {"blank": own, "positive_control": own, "linked_technique": linked, "spike": linked}.get(check.kind)
            if names and (message := with_other_names(check.message, names)) != check.message:
                yield check.message[1:], message[1:]  # the verdict's reason may begin it with a small letter

    def _in_place_of(self, name: str) -> str:
        """A blank's further peak is named with its time."""
        timed = re.fullmatch(r"(.*)( at [\d.]+ min)", name, re.DOTALL)
        for stem, time in [(name, ""), *([timed.groups()] if timed else [])]:
            if places := [
                str(injection.order)
                for injection in self.visible
                if injection.name == stem and injection.role != "sample"
            ]:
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
