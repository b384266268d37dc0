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
        ("Morphine", "utf_16_le"),
    ],
)
def test_the_code_page_is_chosen_or_set_and_never_guessed(monkeypatch, name, encoding):
    data = listing(name, encoding)
    assert name not in [analyte.name for analyte in preview_analytes(data).analytes]
    assert read_analytes(data, answers={"encoding": encoding})[0].name == name
    monkeypatch.setenv("MSCONFIRM_CODE_PAGE", encoding)
    preview = preview_analytes(data)
    assert (preview.ready, preview.analytes[0].name, preview.code_page) == (True, name, encoding)
    assert read_analytes(listing(name, "utf-8-sig"))[0].name == name


def test_a_note_names_the_code_page_and_what_depends_on_it():
    preview = preview_analytes(listing("4´-OH-Diclofenac", "cp1252", "geprüft"), name="list.csv")
    assert preview.analytes[0].name == "4´-OH-Diclofenac"
    assert (
        "list.csv is not Unicode, and was read with the code page Western European (Windows-1252). "
        "Check the names that depend on it: '4´-OH-Diclofenac'."
    ) in preview.notes
    assert "No name depends on it" in preview_analytes(listing("A", "cp1252", "geprüft")).code_page_note
    assert preview_analytes(listing("Caféine", "utf-8")).code_page_note == ""


def test_bytes_that_the_code_page_lacks_are_not_read_in_another():
    preview = preview_analytes(listing("モルヒネ、塩", "cp932"))
    assert (preview.code_page, "neither Unicode nor Western" in preview.faults[0].cause) == ("cp1252", True)


def test_a_marked_file_is_never_read_in_a_code_page():
    assert "UTF-8 text is cut off" in str(refusal(read_analytes, listing("Caféine", "utf-8-sig") + b"x\xe9,1,100\n"))


def test_the_setting_takes_common_names_and_refuses_others(monkeypatch):
    monkeypatch.setenv("MSCONFIRM_CODE_PAGE", "Windows-1250")
    assert read_analytes(listing("Morfină", "cp1250"))[0].name == "Morfină"
    monkeypatch.setenv("MSCONFIRM_CODE_PAGE", "rot13")
    assert "MSCONFIRM_CODE_PAGE: 'rot13' is not one of" in str(refusal(read_analytes, listing("A", "ascii")))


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
