"""A batch as a map of injections against analytes, and how far its review has come."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from confirm_app.engine.batch.triage import Priority
from confirm_app.models import Batch, Injection, Result
from confirm_app.queries.runs import absent_from_levels
from confirm_app.queries.samples import replaced_results
from confirm_app.queries.text_search import holds


class Kind(NamedTuple):
    """All that a cell shows. A batch has thousands of results but only a few kinds."""

    verdict: str
    priority: int
    review: str
    manual: bool
    has_peak: bool
    finding: str = ""
    absent: bool = False  # from the level of this reference or positive control
    replaced: bool = False  # by a reinjection

    @property
    def reviewed(self) -> bool:
        return self.review in Result.REVIEWED

    @property
    def awaits_review(self) -> bool:
        return self.review in Result.PUT_BACK or (not self.review and self.priority != Priority.UNJUDGED)

    @property
    def needs_a_look(self) -> bool:
        return self.review in Result.PUT_BACK or (not self.review and self.priority < Priority.ROUTINE)


REVIEW_FILTERS: dict[str, tuple[str, Callable[[Kind], bool]]] = {
    "look": ("Needs a look", lambda kind: kind.needs_a_look),
    "open": ("Not reviewed", lambda kind: kind.awaits_review),
    "flagged": ("Flagged or returned", lambda kind: kind.review in Result.PUT_BACK),
    "reviewed": ("Reviewed", lambda kind: kind.reviewed),
    "manual": ("Changed by hand", lambda kind: kind.manual),
}

Cell = tuple[int, Kind]  # a result's id and kind
Cells = dict[int, dict[int, Cell]]  # by injection id, then by the analyte's position


@dataclass(frozen=True)
class Filters:
    sample: str = ""
    analyte: str = ""
    role: str = ""
    verdict: str = ""
    review: str = ""
    standards: bool = False  # show internal standards and markers too
    finding: str = ""

    def admits_injection(self, injection: Injection) -> bool:
        names = (injection.name, injection.sample_id, injection.file_name)
        return self.role in ("", injection.role) and any(holds(name, self.sample) for name in names)

    def admits_kind(self, kind: Kind) -> bool:
        wanted = self.verdict in ("", kind.verdict) and self.finding in ("", kind.finding)
        return wanted and (not self.review or REVIEW_FILTERS[self.review][1](kind))


class BatchMap(NamedTuple):
    columns: list[tuple[int, str]]  # an analyte's position and name
    rows: list[tuple[Injection, list[Cell | None]]]  # None: left out by a filter


class Progress(NamedTuple):
    reviewed: int
    total: int
    needs_a_look: int
    unflagged_negatives: int
    without_evidence: int


def cells_of(batch: Batch) -> Cells:
    cells: Cells = {}
    kinds: dict[tuple[object, ...], Kind] = {}
    absent, replaced = absent_from_levels(batch), replaced_results([batch.pk])
    for row in batch.results.values_list("injection_id", "position", "pk", *Kind._fields[:-2]):
        key: tuple[Any, ...] = (*row[3:], row[:2] in absent, row[2] in replaced)
        kind = kinds.get(key) or kinds.setdefault(key, Kind(*key))
        cells.setdefault(row[0], {})[row[1]] = (row[2], kind)
    return cells


def amounts_of(batch: Batch) -> dict[int, str]:
    """By result id, the concentrations as they are shown. The calibrators' are on the curve page."""
    if not batch.method_version.definition.levels:
        return {}
    return dict(batch.results.exclude(amount="").exclude(injection__role="reference").values_list("pk", "amount"))


def count_kinds(cells: Cells, injections: Sequence[Injection]) -> Counter[Kind]:
    return Counter(kind for injection in injections for _, kind in cells.get(injection.pk, {}).values())


def progress(kinds: Counter[Kind]) -> Progress:
    def count(test: Callable[[Kind], bool]) -> int:
        return sum(number for kind, number in kinds.items() if test(kind))

    return Progress(
        count(lambda kind: kind.reviewed),
        count(lambda kind: kind.reviewed or kind.awaits_review),
        count(lambda kind: kind.needs_a_look),
        count(lambda kind: not kind.review and kind.priority == Priority.ROUTINE),
        count(lambda kind: not kind.review and kind.priority == Priority.NO_EVIDENCE),
    )


def batch_map(batch: Batch, injections: Sequence[Injection], cells: Cells, filters: Filters) -> BatchMap:
    """A filter on finding, verdict or review keeps only the rows and columns that hold a match."""
    with_standards = filters.standards or filters.analyte or filters.review
    columns = [
        (position, analyte.name)
        for position, analyte in enumerate(batch.method_version.definition.analytes)
        if (analyte.is_target or with_standards) and holds(analyte.name, filters.analyte)
    ]
    shown = {injection: cells.get(injection.pk, {}) for injection in injections if filters.admits_injection(injection)}
    if filters.verdict or filters.finding or filters.review:
        kinds = set(filter(filters.admits_kind, count_kinds(cells, injections)))
        positions = {position for position, _ in columns}
        shown = {
            injection: matches
            for injection, row in shown.items()
            if (matches := {at: cell for at, cell in row.items() if cell[1] in kinds and at in positions})
        }
        used = set().union(*shown.values())
        columns = [column for column in columns if column[0] in used]
    return BatchMap(columns, [(injection, [row.get(at) for at, _ in columns]) for injection, row in shown.items()])
