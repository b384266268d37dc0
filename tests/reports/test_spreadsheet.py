import csv
import io
import zipfile
from datetime import UTC, datetime

import numpy as np
import pytest
from openpyxl import load_workbook

from confirm_app.reports.spreadsheet import write_csv, write_xlsx

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1+1", "\t=1+1", "＝1+1"]
VALUES = [-1.5, np.float64(0.25), np.int64(3), None, float("nan"), "007", datetime(2024, 1, 2, tzinfo=UTC)]


def csv_bytes(header, rows):
    write_csv(file := io.BytesIO(), header, rows)
    return file.getvalue()


def xlsx_bytes(sheets):
    write_xlsx(file := io.BytesIO(), sheets)
    return file.getvalue()


def read_csv(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def read_xlsx(header, row):
    return list(load_workbook(io.BytesIO(xlsx_bytes({"Results: a/b": (header, iter([row]))}))).active.rows)


@pytest.mark.parametrize("text", FORMULAS)
def test_csv_marks_what_would_be_a_formula(text):
    assert read_csv(csv_bytes([text], [[text]])) == [[f"'{text}"]] * 2


def test_csv_leaves_numbers_and_other_text_alone():
    content = csv_bytes(['Δ9, "THC"\n'], [VALUES])
    assert content.startswith(b"\xef\xbb\xbf")
    assert read_csv(content) == [['Δ9, "THC"\n'], ["-1.5", "0.25", "3", "", "", "007", "2024-01-02 00:00:00+00:00"]]


def test_xlsx_stores_text_unchanged_and_holds_no_formula():
    texts = [*FORMULAS, "#N/A"]
    for row in read_xlsx(texts, texts):
        assert [(cell.value, cell.data_type) for cell in row] == [(text, "s") for text in texts]
    package = zipfile.ZipFile(io.BytesIO(xlsx_bytes({"Results": (texts, [texts])})))
    assert b"<f>" not in package.read("xl/worksheets/sheet1.xml")


def test_xlsx_keeps_numbers_as_numbers():
    row = read_xlsx(list("abcdefg"), VALUES)[1]
    assert [cell.value for cell in row] == [-1.5, 0.25, 3, None, None, "007", "2024-01-02 00:00:00+00:00"]


def test_xlsx_says_where_a_cell_cannot_hold_the_text():
    control, long = (cell.value for cell in read_xlsx(["a", "b"], ["a\x07b", "x" * 40_000])[1])
    assert control == "a\ufffdb"
    assert len(long) == 32_767
    assert "cut short" in long
