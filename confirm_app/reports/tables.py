"""A stored batch's results as CSV or xlsx."""

from collections.abc import Iterator
from typing import IO, Any, Literal

from msgspec.structs import astuple

from confirm_app.engine.quantities import RunLimits
from confirm_app.errors import Refused
from confirm_app.evidence.contents import BatchRecord
from confirm_app.queries.snapshot import Snapshot
from confirm_app.reports import results_table
from confirm_app.reports.spreadsheet import XLSX_ROWS, write_csv, write_xlsx

_CURVE = (
    *("analyte", "run", "curve", "weighting", "unit", "c0", "c1", "c2", "r2", "range_low", "range_high", "cutoff"),
    *(*RunLimits.__struct_fields__, "failed_checks"),
)
_POINT = (
    *("analyte", "order", "name", "kind", "level", "unit", "nominal", "response", "calculated", "accuracy_percent"),
    *("recovery_percent", "excluded", "failed_checks"),
)


def batch_record(snapshot: Snapshot) -> BatchRecord:
    basis, version = snapshot.basis, snapshot.version
    about = basis.batch, basis.batch_name, basis.simulated, str(version), version.digest
    return BatchRecord(*about, basis.material, all(basis.material), basis.shots, basis.signoff, basis.submissions)


def write_table(file: IO[bytes], snapshot: Snapshot, kind: Literal["csv", "xlsx"]) -> None:
    outcomes = (outcome for number in snapshot.shots for outcome in snapshot.outcomes(number))
    header = results_table.header(snapshot.method)
    rows = results_table.rows(batch_record(snapshot), snapshot.method, outcomes, snapshot.basis.replaced)
    if kind == "csv":
        write_csv(file, header, rows)
        return
    if len(snapshot.shots) * len(snapshot.positions) > XLSX_ROWS:
        raise Refused(f"An xlsx sheet is limited to {XLSX_ROWS:,} results. Export CSV instead.")
    signatures = [
        [snapshot.shots[number].name, signature.get_meaning_display(), signature.name, signature.at, signature.digest]
        for number, pk in snapshot.basis.submissions.items()
        for signature in snapshot.submissions[pk].signatures.all()
    ]
    signed = ["name", "meaning", "signed_by", "time", "signed_digest"], signatures
    runs = {"Curves": (_CURVE, _curves(snapshot)), "Calibrators and QCs": (_POINT, _points(snapshot))}
    write_xlsx(file, {"Results": (header, rows), **(runs if snapshot.method.levels else {}), "Signatures": signed})


def _curves(snapshot: Snapshot) -> Iterator[list[Any]]:
    for name, run in snapshot.runs.items():
        fitted = [*(run.coefficients or [None] * 3), run.r2, *(run.range or [None] * 2)]
        faults = " ".join(dict.fromkeys(check.message for check in run.failed)) or None
        cutoff = snapshot.method.analytes[snapshot.positions[name]].cutoff
        yield [name, run.state, run.curve, run.weighting, run.unit, *fitted, cutoff, *astuple(run.limits), faults]


def _points(snapshot: Snapshot) -> Iterator[list[Any]]:
    for name, run in snapshot.runs.items():
        for point in run.points:
            injection, excluded = snapshot.shots[point.injection], "yes" if point.excluded else "no"
            faults = " ".join(check.message for check in run.failed if check.injection == point.injection) or None
            figures = point.nominal, point.response, point.calculated, point.accuracy_percent, point.recovery_percent
            yield [
                name,
                injection.order,
                injection.name,
                point.kind,
                point.level or None,
                run.unit,
                *figures,
                excluded,
                faults,
            ]
