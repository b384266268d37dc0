"""What one report covers, and what it must not show."""

import re
from functools import cached_property
from pathlib import PurePath
from typing import Any

import msgspec

from confirm_app.engine.batch.records import Outcome, Shot
from confirm_app.engine.method import Analyte
from confirm_app.models import Change, Result
from confirm_app.models.signoff import SignedResult
from confirm_app.queries.snapshot import Snapshot

ANOTHER_SAMPLE = "[another sample]"


class Subject:
    """One injection, or with no number the whole batch."""

    def __init__(self, snapshot: Snapshot, number: int | None) -> None:
        shots = snapshot.basis.shots
        self.snapshot = snapshot
        self.shot = None if number is None else snapshot.shots[number]
        self.covered = [self.shot] if self.shot else shots
        self.visible = [shot for shot in shots if number in (None, shot.number) or shot.role != "sample"]
        self.names = {shot.number: shot.name for shot in self.visible}
        self._signed: dict[int, dict[str, SignedResult]] = {}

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
        """With `private` applied to what the analyst typed, also where checks repeat it."""
        outcome = self.snapshot.outcome(number, analyte)
        if (decision := outcome.decision) is None:
            return outcome
        typed = [*(item.reason for item in decision.left_out), *(item.reason for item in decision.set_aside)]
        typed += [*(item.note for item in decision.evidence), *(link.label for link in decision.linked)]
        stems = sorted((text.strip().rstrip(".") for text in typed), key=len, reverse=True)
        changed = {text: self.private(text) for text in stems if self.private(text) != text}
        return msgspec.convert(_reworded(msgspec.to_builtins(outcome), changed), Outcome) if changed else outcome

    def private(self, text: str) -> str:
        """What a person typed, less any name, identifier or file name that another sample has ever had."""
        if self._names is None:
            return text
        pattern, ours = self._names
        return pattern.sub(lambda match: match[0] if match[0].casefold() in ours else ANOTHER_SAMPLE, text)

    @cached_property
    def _names(self) -> tuple[re.Pattern[str], set[str]] | None:
        hidden = set(self.snapshot.shots) - set(self.names)
        if not hidden:
            return None
        basis = self.snapshot.basis
        runs = Change.objects.filter(batch=basis.batch, pk__lte=basis.change, kind=Change.Kind.PROCESSING)
        known = [
            (shot["number"], shot["name"], shot.get("sample_id", ""), shot["file"])
            for shots in runs.values_list("shots", flat=True)
            for shot in shots
        ]
        known += [(shot.number, shot.name, shot.sample_id, shot.file) for shot in basis.shots]
        theirs = {name for number, *names in known if number in hidden for name in _forms(*names)}
        # Only present names: after a mix-up, this sample's former name is another's.
        ours = {name for shot in self.visible for name in _forms(shot.name, shot.sample_id, shot.file)}
        # The longest first, ours too, so that "A 1" is not found inside our own "A 1 repeat".
        choices = "|".join(map(re.escape, sorted(theirs | ours, key=len, reverse=True)))
        pattern = re.compile(rf"(?<![0-9a-z])(?<!\d\.)(?:{choices})(?![0-9a-z]|\.\d)", re.IGNORECASE)
        return pattern, {name.casefold() for name in ours}


def _reworded(value: Any, changed: dict[str, str], key: str = "") -> Any:
    if isinstance(value, dict):
        return {inner: _reworded(item, changed, inner) for inner, item in value.items()}
    if isinstance(value, list | tuple):
        return [_reworded(item, changed) for item in value]
    if key in ("reason", "note", "label", "message", "why", "source"):
        for typed, private in changed.items():
            value = value.replace(typed, private)
    return value


def _forms(name: str, sample_id: str, file: str) -> set[str]:
    return {name, sample_id, file, PurePath(file).stem} - {""}
