"""Whether the files that only restate others say the same. Their wording may differ from version to version."""

import csv
import io
import tempfile
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any

import msgspec

from confirm_app.engine.batch.records import Outcome
from confirm_app.evidence import contents
from confirm_app.evidence.recomputing import PackagedBatch
from confirm_app.reports import results_table
from confirm_app.reports.spreadsheet import write_csv

_WORDED_COLUMNS = ("manual_changes",)  # the other columns repeat what is recorded


def table_differences(batch: PackagedBatch, outcomes: Iterable[Outcome]) -> Iterator[str]:
    """By the columns that the package has, since later versions add more."""
    with tempfile.TemporaryFile() as file:
        write_csv(file, results_table.header(batch.method), results_table.rows(batch.record, batch.method, outcomes))
        file.seek(0)
        ours = csv.DictReader(io.TextIOWrapper(file, "utf-8-sig", newline=""))
        theirs = csv.DictReader((line + b"\n").decode("utf-8-sig") for line in batch.package.lines(contents.TABLE))
        try:
            same = all(_same_row(*rows) for rows in zip_longest(theirs, ours))
        except csv.Error:
            same = False
    if not same:
        yield f"{contents.TABLE} does not state the recorded results."


def _same_row(theirs: dict[str, str] | None, ours: dict[str, str] | None) -> bool:
    if theirs is None or ours is None or "verdict" not in theirs:
        return False
    return theirs == ours or all(
        bool(cell) == bool(ours.get(name)) if name in _WORDED_COLUMNS else cell == ours.get(name)
        for name, cell in theirs.items()
    )


def criteria_differences(batch: PackagedBatch) -> Iterator[str]:
    """The part that restates the method."""
    stated, ours = _stated_and_ours(batch)
    if any(stated.get(name) != ours[name] for name in ("standard", "profile", "overrides")):
        yield f"{contents.CRITERIA} does not state the method's criteria."


def limit_differences(batch: PackagedBatch) -> Iterator[str]:
    """The part that restates the standard's limits, as the version that made the package read them."""
    stated, ours = ({one["name"]: one["default"] for one in each["published"]} for each in _stated_and_ours(batch))
    for name in stated | ours:
        if stated.get(name) != ours.get(name):
            yield f"{contents.CRITERIA} does not state the limit {name} as this version has it."


def _stated_and_ours(batch: PackagedBatch) -> tuple[dict[str, Any], dict[str, Any]]:
    ours = msgspec.json.decode(msgspec.json.encode(contents.criteria(batch.method)))
    return batch.package.record(contents.CRITERIA, dict[str, Any]), ours
