import dataclasses
import datetime
import io
import zipfile

import pytest

from confirm_app.readers import limits
from confirm_app.readers.methods import preview_analytes, read_analytes
from tests.readers.tables.builders import refusal, workbook

HEADER = ["analyte", "mz", "rt_min"]


def with_part(data, name, content):
    output = io.BytesIO(data)
    with zipfile.ZipFile(output, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return output.getvalue()


def test_two_lists_in_one_workbook_are_a_question():
    data = workbook(Old=[HEADER, ["A", 100, 1]], New=[HEADER, ["B", 100, 1]])
    assert list(preview_analytes(data).open_questions[0].options) == ["Old", "New"]
    assert read_analytes(data, answers={"sheet": "New"})[0].name == "B"


@pytest.mark.parametrize("cell", ["=1+1", datetime.date(2025, 5, 1), "#N/A"])
def test_an_uncalculated_formula_a_date_or_an_error_is_no_empty_cell(cell):
    (fault,) = refusal(read_analytes, workbook(List=[HEADER, ["A", 100, cell]])).faults
    assert fault.place == "row 2, rt_min"


def test_a_cut_off_workbook():
    assert "damaged or cut off" in str(refusal(read_analytes, workbook(List=[HEADER])[:-100]))


def test_entities_are_refused():
    data = with_part(workbook(List=[HEADER]), "xl/extra.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')
    assert "XML entities" in str(refusal(read_analytes, data))


def test_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "LIMITS", dataclasses.replace(limits.LIMITS, table_bytes=100_000))
    data = with_part(workbook(List=[HEADER]), "xl/extra.xml", " " * 200_000)
    assert "the unpacked workbook is past the limit" in str(refusal(read_analytes, data))
