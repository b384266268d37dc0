"""Holding a package's recorded results against recomputed ones."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from hashlib import file_digest, sha256

from confirm_app.engine.batch.records import Outcome, Shot
from confirm_app.engine.errors import InputError
from confirm_app.engine.table import PeakTable
from confirm_app.evidence import contents
from confirm_app.evidence.comparing import first_difference
from confirm_app.evidence.contents import Link
from confirm_app.evidence.reading import Damaged, decoded
from confirm_app.evidence.recomputing import PackagedBatch, Progress, recomputing
from confirm_app.evidence.writing import readable_json
from confirm_app.reports import results_table
from confirm_app.reports.spreadsheet import write_csv

# What a signature vouches for. Hints for the review are not renewed once a result is locked.
_COMPARED = ("verdict", "decision", "peak", "reference", "averaged_references", "table", "judgement")


def recorded_outcomes(batch: PackagedBatch, shot: Shot) -> list[Outcome]:
    path = contents.results_path(shot.number)
    outcomes = []
    for line, name in zip(batch.package.lines(path), [*batch.positions, None], strict=False):
        outcomes.append(decoded(path, line, Outcome))
        if (outcomes[-1].injection, outcomes[-1].analyte) != (shot.number, name):
            break
    if [(outcome.injection, outcome.analyte) for outcome in outcomes] != [(shot.number, n) for n in batch.positions]:
        raise Damaged(f"{path} does not hold one result for each analyte of {shot.name}.")
    return outcomes


def result_differences(batch: PackagedBatch, progress: Progress) -> Iterator[str]:
    with recomputing(batch, progress) as recomputer:
        for shot in batch.record.shots:
            recorded = recorded_outcomes(batch, shot)
            for ours, theirs in zip(recorded, recomputer.outcomes(shot, range(len(recorded))), strict=True):
                if difference := _difference(ours, theirs):
                    yield f"{contents.results_path(shot.number)}, {ours.analyte} in {shot.name}: {difference}."


def _difference(recorded: Outcome, recomputed: Outcome | InputError) -> str:
    if isinstance(recomputed, InputError):
        return f"a recorded decision cannot be applied: {recomputed}"
    found = (first_difference(getattr(recorded, name), getattr(recomputed, name), name) for name in _COMPARED)
    return next(filter(None, found), "")


def link_differences(batch: PackagedBatch, progress: Progress) -> Iterator[str]:
    """A decision carries a copy of each linked result's measurements, which must come from that result's files."""
    wanted: dict[tuple[str, int], list[tuple[Link, PeakTable]]] = defaultdict(list)
    for decided in batch.decided:
        linked = decided.decision.linked if decided.decision else []
        if len(linked) != len(decided.links):
            yield f"{contents.DECISIONS} does not say where a result linked to {decided.analyte} came from."
            continue
        for link, copy in zip(decided.links, linked, strict=True):
            wanted[link.folder, link.injection].append((link, copy.table))
    for (folder, number), links in wanted.items():
        other = PackagedBatch(batch.package, folder)
        if faults := list(other.input_differences()):
            yield from faults
            continue
        with recomputing(other, progress) as recomputer:
            outcomes = recomputer.outcomes(other.shots[number], [other.positions[link.analyte] for link, _ in links])
            for (link, table), outcome in zip(links, outcomes, strict=True):
                found = (
                    str(outcome) if isinstance(outcome, InputError) else first_difference(table, outcome.table, "table")
                )
                if found:
                    yield f"{folder}, the linked {link.analyte} in {other.shots[number].name}: {found}."


def derived_differences(batch: PackagedBatch) -> Iterator[str]:
    """The files that only restate others. Their wording may change from version to version."""
    package = batch.package
    if sha256(readable_json(contents.criteria(batch.method))).hexdigest() != package.sha256(contents.CRITERIA):
        yield f"{contents.CRITERIA} does not state the method's criteria."
    outcomes = (outcome for shot in batch.record.shots for outcome in recorded_outcomes(batch, shot))
    with tempfile.TemporaryFile() as file:
        write_csv(file, results_table.header(batch.method), results_table.rows(batch.record, batch.method, outcomes))
        file.seek(0)
        if file_digest(file, "sha256").hexdigest() != package.sha256(contents.TABLE):
            yield f"{contents.TABLE} does not state the recorded results."
