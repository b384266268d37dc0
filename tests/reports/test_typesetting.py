import io
from datetime import UTC, datetime

import font_source_sans_pro
import pytest
import typst
from pypdf import PdfReader

from confirm_app.reports.pdf import blocks, typesetting
from tests.support.reports import pages


@pytest.fixture(autouse=True)
def only_our_fonts(monkeypatch):
    fonts = typst.Fonts(include_system_fonts=False, font_paths=[font_source_sans_pro.font_directory])
    monkeypatch.setattr(typesetting, "_fonts", lambda: fonts)
    typesetting._can_show.cache_clear()
    yield
    typesetting._can_show.cache_clear()


def set_with(text):
    document = {
        **dict.fromkeys(("title", "laboratory", "number", "running", "marks"), "Report"),
        "draft": False,
        "blocks": [blocks.table({"Name": 1, "Other": 3}, [[text, ""]])],
    }
    return typesetting.typeset(document, datetime(2026, 1, 1, tzinfo=UTC))


@pytest.mark.parametrize(
    "name", ['#panic("x")', "*b* _i_ $x$ @r <l>", '"); #read("a")', "a // b /* c", "\\u{41} -- ~", "17α-Łódź Иванов"]
)
def test_text_is_printed_as_typed(name):
    assert name in pages(set_with(name))[0]


@pytest.mark.parametrize(
    ("name", "spelled"), [("王x", "[U+738B]x"), ("a\x07", "a[U+0007]"), ("a\u202eb", "a[U+202E]b")]
)
def test_what_no_font_shows_is_spelled_out_with_a_note(name, spelled):
    [page] = pages(set_with(f"é {name}"))
    assert f"é {spelled}" in page and "Unicode number" in page


def test_no_note_without_need():
    assert "Unicode" not in pages(set_with("Müller\r\nand\tothers"))[0]


def test_a_long_name_is_broken_within_its_cell():
    lines = PdfReader(io.BytesIO(set_with("W" * 200))).pages[0].extract_text().splitlines()
    assert sum(line.count("W") for line in lines) == 200
    assert max(line.count("W") for line in lines) <= 18  # a quarter of the page, at 6.7 pt each


def test_the_same_document_gives_the_same_pdf_a():
    assert set_with("Same") == set_with("Same")
    assert b"pdfaid:part>2<" in set_with("Same")
