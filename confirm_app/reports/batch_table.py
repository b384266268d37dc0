"""The table of a whole batch: the spreadsheet's columns that suit a screen, and each result's review."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import IO, Any, Literal, NamedTuple

from confirm_app.engine.method import Method
from confirm_app.errors import Refused
from confirm_app.models import Result
from confirm_app.queries.snapshot import Snapshot
from confirm_app.reports import results_table
from confirm_app.reports.spreadsheet import write_csv, write_xlsx
from confirm_app.reports.tables import batch_record


class BatchColumn(NamedTuple):
    key: str  # as in the spreadsheet
    title: str
    kind: Literal["text", "state", "number"] = "text"  # a state is one of a few fixed words
    decimals: int | None = None  # as shown; None: six significant digits
    usual: bool = False  # shown until the user chooses
    ion: int = 0  # counted from 1; 0: of the whole result


class Excerpt(NamedTuple):
    """Some columns of some results, each in the order given."""

    columns: Sequence[str]
    results: Sequence[int]


_PLACE = [
    BatchColumn("name", "Injection", usual=True),
    BatchColumn("analyte", "Analyte", usual=True),
    BatchColumn("order", "Order", "number", 0),
    BatchColumn("sample_id", "Sample ID"),
    BatchColumn("role", "Role", "state", usual=True),
]
_AMOUNT = [
    BatchColumn("finding", "Finding", "state", usual=True),
    BatchColumn("reported", "Concentration", usual=True),
    BatchColumn("concentration", "Calculated", "number"),
    BatchColumn("unit", "Unit"),
    BatchColumn("range", "Range", "state"),
    BatchColumn("cutoff", "Cut-off", "number"),
    BatchColumn("response", "Response", "number"),
    BatchColumn("recovery_percent", "IS recovery (%)", "number", 1, usual=True),
    BatchColumn("level", "Level"),
    BatchColumn("nominal", "Nominal", "number"),
    BatchColumn("dilution", "Dilution", "number"),
    BatchColumn("run", "Run", "state"),
]
_RESULT = [
    BatchColumn("verdict", "Verdict", "state", usual=True),
    BatchColumn("review", "Review", "state", usual=True),
    BatchColumn("signoff", "Sign-off", "state"),
    BatchColumn("rt_min", "RT (min)", "number", 3, usual=True),
    BatchColumn("start_min", "Start (min)", "number", 3),
    BatchColumn("end_min", "End (min)", "number", 3),
    BatchColumn("fitted", "Fitted", "state"),
    BatchColumn("reference", "Reference"),
    BatchColumn("why", "Reason"),
    BatchColumn("manual_changes", "Manual changes"),
    BatchColumn("replaced_by", "Replaced by"),
]
_ION = [
    BatchColumn("precursor_mz", "Precursor", "number", 4),
    BatchColumn("mz", "m/z", "number", 4),
    BatchColumn("rt_min", "RT (min)", "number", 3),
    BatchColumn("area", "Area", "number", 0, usual=True),
    BatchColumn("height", "Height", "number", 0),
    BatchColumn("snr", "S/N", "number", 1, usual=True),
    BatchColumn("ratio", "Ratio (%)", "number", 1, usual=True),
    BatchColumn("reference_ratio", "Reference ratio (%)", "number", 1),
    BatchColumn("ratio_low", "Lowest ratio (%)", "number", 1),
    BatchColumn("ratio_high", "Highest ratio (%)", "number", 1),
    BatchColumn("ratio_status", "Ratio check", "state"),
]


def columns_of(method: Method) -> list[BatchColumn]:
    numbers = range(1, max(len(analyte.ions) for analyte in method.analytes) + 1)
    ions = [column._replace(key=f"ion{number}_{column.key}", ion=number) for number in numbers for column in _ION]
    return [*_PLACE, *(_AMOUNT if method.levels else ()), *_RESULT, *ions]


def rows_of(snapshot: Snapshot, keys: Sequence[str]) -> Iterator[tuple[int, list[Any]]]:
    """Each result's id and its values, in the order of injection."""
    found, fields = Result.objects.filter(batch=snapshot.basis.batch), ("pk", "review", "verdict")
    stored = {row[:2]: row[2:] for row in found.values_list("injection__number", "analyte", *fields)}
    header, record = [*results_table.header(snapshot.method), "review"], batch_record(snapshot)
    places = [header.index(key) for key in keys]
    names = [(number, analyte) for number in snapshot.shots for analyte in snapshot.stored(number)]
    rows = results_table.rows(
        record, snapshot.method, (snapshot.outcome(*name) for name in names), snapshot.basis.replaced
    )
    for name, row in zip(names, rows, strict=True):
        pk, review, verdict = stored[name]
        row.append(review or ("not_reviewed" if verdict else None))
        yield pk, [row[place] for place in places]


def write_excerpt(file: IO[bytes], snapshot: Snapshot, kind: Literal["csv", "xlsx"], excerpt: Excerpt) -> None:
    """A simulated batch is always marked as such, and so is a replaced result."""
    _require_known(excerpt.columns, {column.key for column in columns_of(snapshot.method)}, "column")
    is_unmarked = bool(snapshot.basis.replaced) and "replaced_by" not in excerpt.columns
    header = [*excerpt.columns, *["replaced_by"] * is_unmarked, *["simulated"] * snapshot.basis.simulated]
    by_id: Mapping[int, list[Any]] = dict(rows_of(snapshot, header))
    _require_known(excerpt.results, set(by_id), "result")
    rows = (by_id[pk] for pk in excerpt.results)
    if kind == "csv":
        write_csv(file, header, rows)
    else:
        write_xlsx(file, {"Results": (header, rows)})


def _require_known(wanted: Iterable[object], known: set[Any], noun: str) -> None:
    wanted = list(wanted)
    if not wanted:
        raise Refused(f"There is no {noun} to export.", f"{noun}s")
    if unknown := [each for each in wanted if each not in known]:
        raise Refused(f"This batch has no {noun} '{str(unknown[0])[:30]}'. Load the table again.", f"{noun}s")
    if len(set(wanted)) < len(wanted):
        raise Refused(f"Name each {noun} only once.", f"{noun}s")
