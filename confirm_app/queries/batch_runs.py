"""The times a batch was processed: what differed each time, and which verdicts and findings moved."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from django.db.models import OuterRef, Subquery

from confirm_app import encoding
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.batch.triage import POSITIVE
from confirm_app.models import Batch, Change, Injection, Result, Revision
from confirm_app.queries.batch_checks import listed

_INJECTION_FIELDS = {
    "sha256": "File replaced",
    "name": "Renamed",
    "order": "Moved in the order",
    "level": "Level changed",
    "dilution": "Dilution changed",
    "cutoff_factor": "Cut-off factor changed",
}


class ProcessingPass(NamedTuple):
    number: int
    change: Change
    differences: list[str]


class Move(NamedTuple):
    result: Result
    before: str
    after: str


def runs_of(batch: Batch) -> list[ProcessingPass]:
    """The latest first."""
    changes = batch.changes.filter(kind=Change.Kind.PROCESSING).select_related("method_version__method")
    ordered = list(changes.defer("method_version__text").order_by("id"))
    runs = [ProcessingPass(1, change, []) for change in ordered[:1]]
    runs += [
        ProcessingPass(number, new, list(_differences(old, new)))
        for number, (old, new) in enumerate(pairwise(ordered), 2)
    ]
    return runs[::-1]


def transitions(change: Change) -> list[tuple[str, str, int]]:
    """Verdict before, verdict after, and how many."""
    return counted(ordered_moves(change))


def counted(moves: Sequence[list[Any]]) -> list[tuple[str, str, int]]:
    counts = Counter((before, after) for _, before, after in moves)
    return [(before, after, number) for (before, after), number in counts.items()]


def ordered_moves(change: Change) -> list[list[Any]]:
    """Identifications that were gained or lost come first."""
    return sorted(change.moved, key=lambda move: (move[1] not in POSITIVE and move[2] not in POSITIVE, move[0]))


def moved_findings(change: Change) -> list[list[Any]]:
    """In the form of `Change.moved`, read from the revisions. Positives that were gained or lost come first."""
    before = Revision.objects.filter(result=OuterRef("result"), number=OuterRef("number") - 1).values("data")
    rows = change.revisions.filter(number__gt=1).annotate(before=Subquery(before))
    moves = [
        [pk, *(encoding.unpack_as(data, Outcome).finding or "" for data in (old, new))]
        for pk, old, new in rows.values_list("result", "before", "data").iterator()
    ]
    return sorted((move for move in moves if move[1] != move[2]), key=lambda move: ("positive" not in move, move[0]))


def with_results(moves: Sequence[list[Any]]) -> list[Move]:
    results = Result.including_retired.select_related("injection").in_bulk([move[0] for move in moves])
    return [Move(results[pk], before, after) for pk, before, after in moves]


def _differences(old: Change, new: Change) -> Iterator[str]:
    if old.method_version_id != new.method_version_id:
        yield f"Method: {new.method_version}, in place of {old.method_version}."
    if old.software_version != new.software_version:
        yield f"Software: version {new.software_version}, in place of {old.software_version}."
    earlier = {injection["number"]: injection for injection in old.shots}
    if added := listed(injection["name"] for injection in new.shots if injection["number"] not in earlier):
        yield f"Added: {added}."
    present = {injection["number"] for injection in new.shots}
    if withdrawn := listed(injection["name"] for injection in old.shots if injection["number"] not in present):
        yield f"Withdrawn: {withdrawn}."
    pairs = [(earlier[injection["number"]], injection) for injection in new.shots if injection["number"] in earlier]
    if roles := listed(f"{b['name']} from {_role(a)} to {_role(b)}" for a, b in pairs if a["role"] != b["role"]):
        yield f"Role: {roles}."
    for field, what in _INJECTION_FIELDS.items():
        if names := listed(b["name"] for a, b in pairs if a.get(field) != b.get(field)):
            yield f"{what}: {names}."


def _role(injection: dict[str, Any]) -> str:
    return Injection.Role(injection["role"]).label.lower()


Run = ProcessingPass  # the released name
