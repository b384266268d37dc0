import pytest

from confirm_app.readers.methods import preview_analytes, read_analytes
from tests.readers.tables.builders import refusal


def listing(name, encoding, comment=""):
    return f"analyte,rt_min,mz,comment\n{name},1.5,100,{comment}\n".encode(encoding)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Morfină", "cp1250"),
        ("Müller", "mac_roman"),
        ("Морфин", "cp1251"),
        ("17β-estradiol", "cp1253"),
        ("モルヒネ", "cp932"),
        ("吗啡", "gbk"),
    ],
)
def test_a_code_page_that_matters_is_asked_for(name, encoding):
    data = listing(name, encoding)
    (question,) = preview_analytes(data).open_questions
    assert name in question.options[encoding]
    assert "save the file as UTF-8" in str(refusal(read_analytes, data))
    assert read_analytes(data, answers={"encoding": encoding})[0].name == name


def test_a_code_page_that_touches_no_used_cell_is_not_asked_for():
    assert read_analytes(listing("Morphine", "cp1251", "проба"))[0].name == "Morphine"


def test_one_stray_byte_does_not_turn_utf8_into_a_code_page():
    assert refusal(read_analytes, listing("Caféine", "utf-8") + b"x\xe9,1,100\n").faults[0].place == "line 3"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\n \n", "no rows"),
        (listing("A", "utf-16")[:-1], "cut off"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel"),
        (b'<?xml version="1.0"?><mzML/>', "not a table"),
    ],
)
def test_other_files_are_refused_by_name_and_cause(data, cause):
    message = str(refusal(read_analytes, data, name="list.csv"))
    assert message.startswith("list.csv: ")
    assert cause in message
