import datetime
import io

import openpyxl
import pytest

from confirm_app.readers.methods import read_analytes
from confirm_app.readers.worklists import read_worklist
from tests.readers.tables.builders import refusal


def sheet_with(header, row, number_format):
    """The last cell has the format."""
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(header)
    book.active.append(row)
    book.active.cell(2, len(row)).number_format = number_format
    book.save(data)
    return data.getvalue()


def worklist(sample_id, number_format="General"):
    return sheet_with(["file", "role", "sample_id"], ["a.mzML", "sample", sample_id], number_format)


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (4471, "0000000", "0004471"),
        (24.1, "0.00", "24.10"),
        (4471, '"S-"00000', "S-04471"),
        (244471, r"00\-0000", "24-4471"),
        (1244471, "00-0000", "124-4471"),
        (447102345678, "General", "447102345678"),
        (447102345678, "0.00E+00", "447102345678"),
        ("0004471", "General", "0004471"),
    ],
)
def test_an_id_is_read_as_the_sheet_shows_it(value, number_format, shown):
    assert read_worklist(worklist(value, number_format))[0].sample_id == shown


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (worklist("#N/A"), "spreadsheet's error"),
        (worklist(24.104, "0.00"), "shows differently"),
        (worklist(0.24, "0%"), "shows differently"),
        (worklist(datetime.date(2024, 10, 24), "d-mmm"), "date"),
        (worklist(4471020000000000123), "format the column as text"),
        (worklist("=A1"), "formula"),
        *((f"file;role;sample_id\na;sample;{cell}\n", "error") for cell in ("#REF!", "#NAME?", "#NV", "#####")),
        *((f"file;role;sample_id\na;sample;{cell}\n", "rounded") for cell in ("4.47102E+11", "4,47E+11")),
    ],
    ids=range(12),
)
def test_an_id_that_a_spreadsheet_has_lost_is_refused(data, cause):
    (fault,) = refusal(read_worklist, data).faults
    assert (fault.place, cause in fault.cause) == ("row 2, sample_id", True)


@pytest.mark.parametrize("sample_id", ["#17", "#A7", "2E11", "24E+1"])
def test_ids_that_only_look_like_those(sample_id):
    assert read_worklist(f"file,role,sample_id\na,sample,{sample_id}\n".encode())[0].sample_id == sample_id


def test_a_figure_keeps_the_digits_that_its_format_hides():
    assert read_analytes(sheet_with(["analyte", "mz"], ["A", 286.1438], "0.0"))[0].ions[0].mz == 286.1438
