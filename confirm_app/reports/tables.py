"""A stored batch's results as CSV or xlsx."""

from typing import IO, Literal

from confirm_app.errors import Refused
from confirm_app.evidence.contents import BatchRecord
from confirm_app.queries.snapshot import Snapshot
from confirm_app.reports import results_table
from confirm_app.reports.spreadsheet import XLSX_ROWS, write_csv, write_xlsx


def batch_record(snapshot: Snapshot) -> BatchRecord:
    basis, version = snapshot.basis, snapshot.version
    about = basis.batch, basis.batch_name, basis.simulated, str(version), version.digest
    return BatchRecord(*about, basis.material, all(basis.material), basis.shots, basis.signoff, basis.submissions)


def write_table(file: IO[bytes], snapshot: Snapshot, kind: Literal["csv", "xlsx"]) -> None:
    outcomes = (outcome for number in snapshot.shots for outcome in snapshot.outcomes(number))
    header = results_table.header(snapshot.method)
    rows = results_table.rows(batch_record(snapshot), snapshot.method, outcomes)
    if kind == "csv":
        write_csv(file, header, rows)
        return
    if len(snapshot.shots) * len(snapshot.positions) > XLSX_ROWS:
        raise Refused(f"A sheet holds {XLSX_ROWS:,} results at most. Export CSV.")
    signatures = [
        [snapshot.shots[number].name, signature.get_meaning_display(), signature.name, signature.at, signature.digest]
        for number, pk in snapshot.basis.submissions.items()
        for signature in snapshot.submissions[pk].signatures.all()
    ]
    signed = ["name", "meaning", "signed_by", "time", "signed_digest"], signatures
    write_xlsx(file, {"Results": (header, rows), "Signatures": signed})
