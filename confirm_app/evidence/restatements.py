"""Whether the files that only restate others say the same. Their wording may differ from version to version."""

import csv
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import zip_longest
from typing import Any

import msgspec

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.conclusions import SignedSample
from confirm_app.evidence import contents
from confirm_app.evidence.recomputing import PackagedBatch

_OF_A_PEAK = ("rt_min", "area", "height", "snr")
_OF_A_QUANTITY = ("concentration", "response", "range", "cutoff")
_OF_A_RATIO = {
    "ratio": "value",
    "reference_ratio": "reference",
    "ratio_low": "low",
    "ratio_high": "high",
    "ratio_status": "status",
}


def table_differences(batch: PackagedBatch, outcomes: Iterable[Outcome]) -> Iterator[str]:
    """Not by writing the table again, since a later version may lay it out or word it in another way."""
    path = batch.folder + contents.TABLE
    rows = _rows(batch)
    try:
        same = all(row and outcome and _states(row, batch, outcome) for row, outcome in zip_longest(rows, outcomes))
    except csv.Error:
        same = False
    if not same:
        yield f"{path} does not state the recorded results."


def replacement_differences(
    batch: PackagedBatch, samples: Iterable[SignedSample], numbers: Collection[int]
) -> Iterator[str]:
    """Of the injections `numbers`, the table must mark just those results that these samples give as replaced."""
    orders = {number: str(batch.shots[number].order) for number in numbers if number in batch.shots}
    replaced = {
        (orders[member.number], conclusion.analyte.casefold().lstrip("'"))
        for sample in samples
        for member in sample.members
        if member.batch == batch.record.id and member.number in orders
        for conclusion in sample.conclusions
        if any(each.injection == member.id and each.replaced_by is not None for each in conclusion.contributions)
    }
    try:
        marked = {
            (row["order"], row["analyte"].casefold().lstrip("'")) for row in _rows(batch) if row.get("replaced_by")
        }
    except csv.Error:
        return  # `table_differences` tells of it
    if replaced != {each for each in marked if each[0] in orders.values()}:
        yield f"{batch.folder}{contents.TABLE} does not state which results are replaced."


def _rows(batch: PackagedBatch) -> Iterator[dict[str, str]]:
    lines = batch.package.lines(batch.folder + contents.TABLE)
    return csv.DictReader((line + b"\n").decode("utf-8-sig") for line in lines)


def _states(row: dict[str, str], batch: PackagedBatch, outcome: Outcome) -> bool:
    injection, signoff = batch.shots[outcome.injection], batch.record.signoff[outcome.injection]
    facts = {name: getattr(injection, name) for name in ("name", "sample_id", "role", "file", "sha256")}
    facts |= {"analyte": outcome.analyte, "verdict": outcome.verdict or "", "signoff": signoff}
    facts["approved"] = "yes" if signoff == "approved" else "no"
    facts |= {"finding": outcome.finding or ""} if "finding" in row else {}
    # An apostrophe keeps a spreadsheet from running a text as a formula.
    if any(row.get(name) not in (text, f"'{text}") for name, text in facts.items()):
        return False
    figures = _figures(outcome)
    stated = ((name, cell) for name, cell in row.items() if cell and _is_figure(name))
    return all(cell == str(figures.get(name)) for name, cell in stated)


@cache
def _is_figure(column: str) -> bool:
    return column in ("rt_min", *_OF_A_QUANTITY) or (
        column.startswith("ion") and column.partition("_")[2] in (*_OF_A_PEAK, *_OF_A_RATIO)
    )


def _figures(outcome: Outcome) -> dict[str, object]:
    figures: dict[str, object] = {"rt_min": outcome.peak.rt_min if outcome.peak else None}
    figures |= {name: getattr(outcome.quantity, name) for name in _OF_A_QUANTITY if outcome.quantity}
    for number, ion in enumerate(outcome.peak.ions if outcome.peak else (), 1):
        figures |= {f"ion{number}_{name}": getattr(ion, name) for name in _OF_A_PEAK if ion}
    for check in outcome.judgement.checks if outcome.judgement else ():
        if check.kind == "ion_ratio" and check.ion is not None:
            figures |= {f"ion{check.ion + 1}_{name}": getattr(check, field) for name, field in _OF_A_RATIO.items()}
    return figures


def criteria_differences(batch: PackagedBatch) -> Iterator[str]:
    """The part that restates the method."""
    stated, ours = _stated_and_ours(batch)
    if any(stated.get(name) != ours[name] for name in ("standard", "profile", "overrides")):
        yield f"{batch.folder}{contents.CRITERIA} does not state the method's criteria."


def limit_differences(batch: PackagedBatch) -> Iterator[str]:
    """The part that restates the standard's limits, as the version that made the package read them."""
    stated, ours = ({one["name"]: one["default"] for one in each["published"]} for each in _stated_and_ours(batch))
    for name in stated | ours:
        if stated.get(name) != ours.get(name):
            yield f"{batch.folder}{contents.CRITERIA} gives another value for the limit {name} than this version uses."


def _stated_and_ours(batch: PackagedBatch) -> tuple[dict[str, Any], dict[str, Any]]:
    ours = msgspec.json.decode(msgspec.json.encode(contents.criteria(batch.method)))
    return batch.package.record(batch.folder + contents.CRITERIA, dict[str, Any]), ours
