"""The times a batch was processed: what differed each time, and which verdicts moved."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from confirm_app.models import Batch, Change, Injection, Result
from confirm_app.queries.batch_checks import listed

POSITIVE = ("identified", "indicated")


class Run(NamedTuple):
    number: int
    change: Change
    differences: list[str]


class Move(NamedTuple):
    result: Result
    before: str
    after: str


def runs_of(batch: Batch) -> list[Run]:
    """The latest first."""
    changes = batch.changes.filter(kind=Change.Kind.PROCESSING).select_related("method_version__method")
    ordered = list(changes.defer("method_version__text").order_by("id"))
    runs = [Run(1, change, []) for change in ordered[:1]]
    runs += [Run(number, new, list(_differences(old, new))) for number, (old, new) in enumerate(pairwise(ordered), 2)]
    return runs[::-1]


def transitions(change: Change) -> list[tuple[str, str, int]]:
    """Verdict before, verdict after, and how many."""
    counts = Counter((before, after) for _, before, after in ordered_moves(change))
    return [(before, after, number) for (before, after), number in counts.items()]


def ordered_moves(change: Change) -> list[list[Any]]:
    """Identifications that were gained or lost come first."""
    return sorted(change.moved, key=lambda move: (move[1] not in POSITIVE and move[2] not in POSITIVE, move[0]))


def with_results(moves: Sequence[list[Any]]) -> list[Move]:
    results = Result.including_retired.select_related("injection").in_bulk([move[0] for move in moves])
    return [Move(results[pk], before, after) for pk, before, after in moves]


def _differences(old: Change, new: Change) -> Iterator[str]:
    if old.method_version_id != new.method_version_id:
        yield f"Method: {new.method_version}, in place of {old.method_version}."
    if old.software_version != new.software_version:
        yield f"Software: version {new.software_version}, in place of {old.software_version}."
    earlier = {shot["number"]: shot for shot in old.shots}
    if added := listed(shot["name"] for shot in new.shots if shot["number"] not in earlier):
        yield f"Added: {added}."
    pairs = [(earlier[shot["number"]], shot) for shot in new.shots if shot["number"] in earlier]
    if roles := listed(f"{b['name']} from {_role(a)} to {_role(b)}" for a, b in pairs if a["role"] != b["role"]):
        yield f"Role: {roles}."
    for field, what in (("sha256", "File replaced"), ("name", "Renamed"), ("order", "Moved in the order")):
        if names := listed(b["name"] for a, b in pairs if a.get(field) != b.get(field)):
            yield f"{what}: {names}."


def _role(shot: dict[str, Any]) -> str:
    return Injection.Role(shot["role"]).label.lower()
