"""Holding a package's recorded results against the raw data, and against what this version finds."""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.errors import InputError
from confirm_app.engine.table import PeakTable
from confirm_app.engine.wordless import same_figures, without_words
from confirm_app.engine_version import ENGINE
from confirm_app.evidence import contents
from confirm_app.evidence.arithmetic import Arithmetic
from confirm_app.evidence.comparing import first_difference
from confirm_app.evidence.contents import Link
from confirm_app.evidence.reading import Damaged, decoded
from confirm_app.evidence.recomputing import PackagedBatch, Progress, recomputing
from confirm_app.evidence.restatements import criteria_differences, table_differences

# What a signature vouches for. Hints for the review are not renewed once a result is locked.
_COMPARED = (
    "finding",
    "verdict",
    "decision",
    "peak",
    "reference",
    "averaged_references",
    "table",
    "judgement",
    "quantity",
    "conclusion",
    "run",
)


class Against(Enum):
    RAW_DATA = auto()
    SAME_ENGINE = auto()
    OTHER_ENGINE = auto()  # information, and no fault


class ResultDifference(NamedTuple):
    against: Against
    text: str
    of_the_verdict: bool = False


def recorded_outcomes(batch: PackagedBatch, shot: InjectionRecord) -> list[Outcome]:
    path = batch.folder + contents.results_path(shot.number)
    outcomes = []
    for line, name in zip(batch.package.lines(path), [*batch.positions, None], strict=False):
        outcomes.append(decoded(path, line, Outcome))
        if (outcomes[-1].injection, outcomes[-1].analyte) != (shot.number, name):
            break
    if [(outcome.injection, outcome.analyte) for outcome in outcomes] != [(shot.number, n) for n in batch.positions]:
        raise Damaged(f"{path} does not hold one result for each analyte of {shot.name}.")
    return outcomes


def all_recorded_outcomes(batch: PackagedBatch) -> Iterator[Outcome]:
    return (outcome for injection in batch.shots.values() for outcome in recorded_outcomes(batch, injection))


def differences_in(
    batch: PackagedBatch, injections: list[InjectionRecord], progress: Progress
) -> Iterator[ResultDifference]:
    """Of each result, at most one against the raw data and one against this version."""
    kept = {
        injection.number: recorded_outcomes(batch, injection)
        for injection in batch.shots.values()
        if injection.role != "sample"
    }
    decisions = {(each.injection, each.analyte): each.decision for each in batch.decided}
    arithmetic = Arithmetic(batch.method, batch.record.shots, lambda number, name: kept[number][batch.positions[name]])
    with recomputing(batch, progress) as recomputer:
        for injection in sorted(
            injections, key=lambda injection: injection.role != "reference"
        ):  # a cause before its effects
            if injection.role == "sample":
                kept[injection.number] = recorded_outcomes(batch, injection)
            recorded, place = kept[injection.number], batch.folder + contents.results_path(injection.number)
            with recomputer.raw_data(injection) as raw:
                for position, outcome in enumerate(recorded):
                    fault = next(arithmetic.faults(outcome, position, raw), "")
                    if not same_figures(outcome.decision, decisions.get((injection.number, outcome.analyte))):
                        fault = f"its decision is not the one in {contents.DECISIONS}"
                    if fault:
                        yield ResultDifference(
                            Against.RAW_DATA, f"{place}, {outcome.analyte} in {injection.name}: {fault}."
                        )
            for ours, theirs in zip(recorded, recomputer.outcomes(injection, range(len(recorded))), strict=True):
                if difference := _difference(ours, theirs):
                    against = Against.SAME_ENGINE if ours.engine == ENGINE else Against.OTHER_ENGINE
                    moved = isinstance(theirs, InputError) or ours.verdict != theirs.verdict
                    yield ResultDifference(
                        against, f"{place}, {ours.analyte} in {injection.name}: {difference}.", moved
                    )
            if injection.role == "sample":
                del kept[injection.number]


def _difference(recorded: Outcome, recomputed: Outcome | InputError) -> str:
    if isinstance(recomputed, InputError):
        return f"a recorded decision cannot be applied: {recomputed}"
    found = (_figures_differ(getattr(recorded, name), getattr(recomputed, name), name) for name in _COMPARED)
    return next(filter(None, found), "")


def _figures_differ(recorded: object, recomputed: object, name: str) -> str:
    return "" if recorded == recomputed else first_difference(without_words(recorded), without_words(recomputed), name)


def differences_in_links(batch: PackagedBatch, progress: Progress) -> Iterator[ResultDifference]:
    """A decision carries a copy of each linked result's measurements, which must come from that result's files."""
    wanted: dict[tuple[str, int], list[tuple[Link, PeakTable]]] = {}
    for decided in batch.decided:
        linked = decided.decision.linked if decided.decision else []
        if len(linked) != len(decided.links):
            text = f"{contents.DECISIONS} does not say where a result linked to {decided.analyte} came from."
            yield ResultDifference(Against.RAW_DATA, text)
            continue
        for link, copy in zip(decided.links, linked, strict=True):
            wanted.setdefault((link.folder, link.injection), []).append((link, copy.table))
    for (folder, number), links in wanted.items():
        other = PackagedBatch(batch.package, folder)
        if faults := list(other.input_differences()):
            yield from (ResultDifference(Against.RAW_DATA, fault) for fault in faults)
        else:
            yield from _linked_differences(other, other.shots[number], links, progress)


def _linked_differences(
    batch: PackagedBatch, injection: InjectionRecord, links: list[tuple[Link, PeakTable]], progress: Progress
) -> Iterator[ResultDifference]:
    """Format 1 has no results of the linked batch, so there the copy can only be held against this version's."""
    positions = [batch.positions[link.analyte] for link, _ in links]
    outcomes: list[Outcome | InputError]
    if batch.package.is_signed_format:
        against, recorded = Against.RAW_DATA, recorded_outcomes(batch, injection)
        outcomes = [recorded[position] for position in positions]
    else:
        against = Against.OTHER_ENGINE
        with recomputing(batch, progress) as recomputer:
            outcomes = list(recomputer.outcomes(injection, positions))
    for (link, table), outcome in zip(links, outcomes, strict=True):
        found = str(outcome) if isinstance(outcome, InputError) else _figures_differ(table, outcome.table, "table")
        if found:
            yield ResultDifference(against, f"{batch.folder}, the linked {link.analyte} in {injection.name}: {found}.")
    if batch.package.is_signed_format:
        yield from differences_in(
            batch, [s for s in batch.shots.values() if s is injection or s.role != "sample"], progress
        )


def result_differences(batch: PackagedBatch, progress: Progress) -> Iterator[str]:
    return _faults(differences_in(batch, batch.record.shots, progress))


def link_differences(batch: PackagedBatch, progress: Progress) -> Iterator[str]:
    return _faults(differences_in_links(batch, progress))


def derived_differences(batch: PackagedBatch) -> Iterator[str]:
    yield from criteria_differences(batch)
    yield from table_differences(batch, all_recorded_outcomes(batch))


def _faults(differences: Iterator[ResultDifference]) -> Iterator[str]:
    return (each.text for each in differences if each.against != Against.OTHER_ENGINE)
