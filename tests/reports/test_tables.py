import csv
import io

import pytest
from openpyxl import load_workbook

from confirm_app.actions.injections import update_injections
from confirm_app.actions.reports import export_table
from confirm_app.errors import Refused
from tests.support.batches import approved, corrected, processed, result_of
from tests.support.reports import content, reopen
from tests.views.results.test_fits import overlapped


def rows_of(actor, batch, kind):
    data = content(export_table(actor=actor, batch=batch, kind=kind))
    if kind == "csv":
        return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    header, *rows = load_workbook(io.BytesIO(data))["Results"].iter_rows()
    assert all(cell.data_type != "f" for row in rows for cell in row)
    return [{name.value: cell.value for name, cell in zip(header, row, strict=True)} for row in rows]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_row_for_each_result_that_says_whether_it_is_approved(analyst, supervisor, demo, kind):
    changes = {demo.injections.get(name="SIM-1005").pk: {"name": "=1+1"}}
    update_injections(actor=analyst, batch=demo, changes=changes, why="A test")
    result = corrected(analyst, result_of(processed(demo), "SIM-1001", "Clenbuterol"), bounds_min=(4.0, 4.25))
    approved(analyst, supervisor, demo, [result.injection])
    rows = rows_of(analyst, demo, kind)
    assert len(rows) == 12 * 14
    assert {row["name"] for row in rows if row["approved"] == "yes"} == {"SIM-1001"}
    assert sum(row["name"] == ("'=1+1" if kind == "csv" else "=1+1") for row in rows) == 14
    [row] = [row for row in rows if (row["name"], row["analyte"]) == ("SIM-1001", "Clenbuterol")]
    assert (row["verdict"], row["simulated"], row["reference"]) == ("identified", "yes", "Reference mix")
    assert row["manual_changes"] == "Integrated from 4.000 to 4.250 min"
    assert float(row["ion2_area"]) == pytest.approx(result.current.outcome.peak.ions[1].area, rel=1e-14)
    assert float(row["ion2_ratio"]) == pytest.approx(float(row["ion2_area"]) / float(row["ion1_area"]) * 100)
    reopen(supervisor, demo)
    assert {row["approved"] for row in rows_of(analyst, demo, kind)} == {"no"}


def test_a_row_says_whether_its_peak_was_fitted(analyst, tmp_path):
    rows = rows_of(analyst, overlapped(analyst, tmp_path).batch, "csv")
    assert {row["role"]: (row["fitted"], row["verdict_by_drop"]) for row in rows} == {
        "blank": ("", ""),
        "sample": ("yes", "not_identified"),
        "reference": ("no", ""),
    }


def test_another_format_is_refused(analyst, demo):
    with pytest.raises(Refused, match="csv or xlsx"):
        export_table(actor=analyst, batch=demo, kind="ods")
