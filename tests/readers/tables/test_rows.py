import dataclasses

import pytest

from confirm_app.readers import limits
from confirm_app.readers.methods import preview_analytes, read_analytes
from tests.readers.tables.builders import refusal


@pytest.mark.parametrize(
    "name", ["2,4-D", "2,4,5-T", "p,p'-DDE", "N,N-Dimethyltryptamine", "Indeno[1,2,3-cd]pyrene", "Benzo(g,h,i)perylene"]
)
def test_a_bare_comma_between_locants_belongs_to_the_name(name):
    (analyte,) = read_analytes(f"analyte,rt_min,mz,formula\n{name},5.5,161,\n".encode())
    assert (analyte.name, analyte.rt_min, analyte.ions[0].mz) == (name, 5.5, 161)


@pytest.mark.parametrize("row", ["A,5,5,161,", "A,5,5,161,C6H6", "PCB 2,4,5.5,161,C6H6", "Morphine, free,5.5,161,C6H6"])
def test_other_bare_commas_never_shift_values(row):
    (fault,) = refusal(read_analytes, f"analyte,rt_min,mz,formula\n{row}\n").faults
    assert fault.place == "row 2"
    assert "5 cells under 4 headers" in fault.cause


def test_short_rows_and_trailing_separators():
    analytes = read_analytes(b"analyte,rt_min,mz,formula\nA,5.5,161\nB,6,162,,,,\n")
    assert [(analyte.rt_min, analyte.ions[0].mz) for analyte in analytes] == [(5.5, 161), (6, 162)]


@pytest.mark.parametrize("end", ["", 'C,3,102,5" long\n'])
def test_an_open_quotation_mark_does_not_swallow_rows(end):
    error = refusal(read_analytes, f'analyte,rt_min,mz,note\nA,1,100,"new\nB,2,101,\n{end}')
    assert str(error) == 'row 2: a quotation mark (") is opened and not closed'


def test_repeated_headers_must_agree():
    assert read_analytes(b"analyte,mz,mz\nA,100,100\n")[0].ions[0].mz == 100
    assert "columns 2 and 3" in str(refusal(read_analytes, "analyte,mz,mz\nA,100,101\n"))


def test_a_units_row_is_heeded():
    assert read_analytes(b"Compound,RT,m/z\n,sec,-\nA,45,100\n")[0].rt_min == 0.75


def test_a_long_list_of_faults_is_cut():
    faults = refusal(read_analytes, "analyte,mz\n" + "A,x\n" * 250).faults
    assert (len(faults), faults[-1].cause) == (201, "and 50 more faults")


def test_size_limit(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "LIMITS", dataclasses.replace(limits.LIMITS, table_bytes=10))
    path = tmp_path / "big.csv"
    path.write_text("analyte,mz\nA,100\n")
    assert "MSCONFIRM_MAX_TABLE_BYTES" in str(refusal(read_analytes, path))


def test_a_missing_file_is_named(tmp_path):
    assert str(refusal(read_analytes, tmp_path / "gone.csv")).startswith("gone.csv: the file cannot be read")


@pytest.mark.parametrize("title", ["", "[Opioids]\n"])
@pytest.mark.parametrize("heading", ["[Stimulants]", "[Stimulants],,", ",[β2 agonists],"])
def test_a_heading_between_rows_ends_nothing(title, heading):
    preview = preview_analytes(f"{title}analyte,rt_min,mz\nA,1,100\n{heading}\nB,2,200\n".encode())
    assert (preview.ready, [analyte.name for analyte in preview.analytes]) == (True, ["A", "B"])
    assert any(heading.strip(",") in note for note in preview.notes)


def test_a_section_of_settings_is_left_out_with_a_note():
    preview = preview_analytes(b"[Table]\nanalyte,rt_min,mz\nA,1,100\n[Options]\nShutdown,0\n[More]\nB,2,200\n")
    assert (preview.ready, [analyte.name for analyte in preview.analytes]) == (True, ["A", "B"])
    assert "The section '[Options]' in rows 4 to 5 was left out." in preview.notes


def test_a_table_above_a_fuller_header_is_no_title():
    (fault,) = refusal(read_analytes, "analyte,mz\nA,100\nanalyte,mz,rt_min\nB,200,2\n").faults
    assert (fault.place, "differs from that in row 3" in fault.cause) == ("row 1", True)
