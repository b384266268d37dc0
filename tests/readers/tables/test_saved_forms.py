"""A method and a worklist read the same, however they were saved."""

import csv

import pytest

from confirm_app.engine.method import Analyte, Ion, SequenceEntry
from confirm_app.readers.methods import read_analytes
from confirm_app.readers.worklists import looks_like_worklist, read_worklist
from tests.readers.tables.builders import delimited, workbook

METHOD = [
    ["analyte", "rt_min", "precursor_mz", "mz", "polarity"],
    ["Caféine", 3.125, 195.088, 138.1, "positive"],
    ["2,4-D", 12.5, 1219.5, 161, "negative"],
]
ANALYTES = [
    Analyte("Caféine", [Ion(138.1, 195.088, "positive")], 3.125),
    Analyte("2,4-D", [Ion(161, 1219.5, "negative")], 12.5),
]
WORKLIST = [["order", "file", "name", "role"], [1, "a.mzML", "Müller, 2", "sample"], [2, "b.mzML", "Mix", "reference"]]
ENTRIES = [SequenceEntry(1, "a.mzML", "Müller, 2", "sample"), SequenceEntry(2, "b.mzML", "Mix", "reference")]


def each(rows, change, kind):
    return [[change(cell) if isinstance(cell, kind) else cell for cell in row] for row in rows]


def commas(rows):
    return each(rows, lambda number: str(number).replace(".", ","), float)


ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]
FORMS = {
    "semicolons": lambda rows: delimited(commas(rows), ";"),
    "tabs": lambda rows: delimited(rows, "\t", "\r\n"),
    "old Macintosh lines": lambda rows: delimited(rows, newline="\r"),
    "quoted decimal commas": lambda rows: delimited(commas(rows), quoting=csv.QUOTE_ALL),
    "separator line": lambda rows: "sep=;\n" + delimited(rows, ";"),
    "title rows": lambda rows: delimited([["Screen; version 2"], ["Name", "list"], [], *rows]),
    "capital headers": lambda rows: delimited([[cell.upper().replace("_", " ") for cell in rows[0]], *rows[1:]]),
    "stray spaces": lambda rows: delimited(each(rows, lambda cell: f" {cell}\xa0", object)),
    "empty rows": lambda rows: delimited([[], rows[0], [""] * 4, rows[1], [], rows[2], [""] * 9]),
    "empty columns": lambda rows: delimited([["", *row, "", ""] for row in rows]),
    "reversed columns": lambda rows: delimited([row[::-1] for row in rows]),
    "repeated header": lambda rows: delimited([*rows[:2], rows[0], rows[2]]),
    "comment and total": lambda rows: delimited([*rows, ["# checked"], ["Total", 15, 1414, 299]]),
    "decomposed accents": lambda rows: delimited(rows).replace("é", "e\u0301").replace("ü", "u\u0308"),
}


def saved_forms(rows):
    yield from (pytest.param(delimited(rows).encode(encoding), id=encoding) for encoding in ENCODINGS)
    yield from (pytest.param(form(rows).encode(), id=name) for name, form in FORMS.items())
    yield pytest.param(workbook(Notes=[["Made in May"]], List=[["Title"], [], *rows]), id="xlsx")


@pytest.mark.parametrize("data", list(saved_forms(METHOD)))
def test_method(data):
    assert read_analytes(data) == ANALYTES
    assert not looks_like_worklist(data)


@pytest.mark.parametrize("data", list(saved_forms(WORKLIST)))
def test_worklist(data):
    assert read_worklist(data) == ENTRIES
    assert looks_like_worklist(data)
