import pytest

from confirm_app.engine.errors import InputError
from confirm_app.readers.methods import preview_analytes, read_analytes
from tests.readers.tables.builders import refusal


def test_all_faults_come_at_once_by_row():
    text = (
        "analyte,rt_min,mz,polarity,formula,internal_standard\n"
        "A,1.5,100,,,Gone\n"
        "A,2.5,101,,,\n"
        "A,1.5,100,,,\n"
        "\n"
        "B,soon,-4,up,THC,\n"
        ",1.5,100,,,\n"
    )
    error = refusal(read_analytes, text, name="method.csv")
    assert error.file == "method.csv"
    assert [fault.place for fault in error.faults] == [
        *("row 2", "row 3, rt_min", "row 4"),
        *("row 6, mz", "row 6, rt_min", "row 6, polarity", "row 6, formula", "row 7, analyte"),
    ]


def test_a_misspelt_column_is_not_ignored():
    text = b"analyte,mz,tolerence_ppm,comment\nA,100,5,new\n"
    assert "is it 'tolerance_ppm'?" in str(refusal(read_analytes, text))
    assert read_analytes(text, mapping={"tolerance_ppm": 2})[0].ions[0].tolerance_ppm == 5


def test_rows_of_an_analyte_may_be_apart_and_differ_in_case():
    text = b"analyte,mz,internal_standard\nMorphine,100,d3\nD3,103,\nmorphine,101,\n"
    morphine, _ = read_analytes(text)
    assert ([ion.mz for ion in morphine.ions], morphine.internal_standard) == ([100, 101], "D3")


def test_unknown_headers_can_be_mapped():
    data = b"Liste 7\nStoff;Masse;Zeit (min)\nA;100,5;2,5\nB;200;3\n"
    preview = preview_analytes(data)
    assert (preview.headers, preview.rows[0]) == (["Stoff", "Masse", "Zeit (min)"], ["A", "100,5", "2,5"])
    assert (preview.ready, len(preview.faults)) == (False, 2)
    first, _ = read_analytes(data, mapping={"analyte": "stoff", "mz": 1, "rt_min": "2"})
    assert (first.name, first.ions[0].mz, first.rt_min) == ("A", 100.5, 2.5)


def test_a_recognized_column_can_be_set_aside():
    assert read_analytes(b"analyte,mz,rt_min\nA,100,x\n", mapping={"rt_min": None})[0].rt_min is None


@pytest.mark.parametrize("mapping", [{"mz": 9}, {"mz": -1}, {"mz": "gone"}, {"colour": 0}])
def test_a_wrong_mapping_is_a_fault(mapping):
    assert preview_analytes(b"analyte,mz\nA,100\n", mapping=mapping).faults[0].place == "mapping"


def test_units_and_width_are_asked_for_where_nothing_tells():
    data = b"Name,m/z,RT,Window\nA,100,330,30\n"
    keys = [question.key for question in preview_analytes(data, answers={"window_width": "wide"}).open_questions]
    assert keys == ["rt_min_unit", "rt_window_min_unit", "window_width"]
    for width, window_min in (("full", 0.25), ("half", 0.5)):
        (analyte,) = read_analytes(data, answers=dict(zip(keys, ["s", "s", width], strict=True)))
        assert (analyte.rt_min, analyte.rt_window_min) == (5.5, window_min)


def test_a_preview_shows_the_good_rows_beside_the_faults():
    preview = preview_analytes(b"analyte,mz\nA,100\nB,x\n")
    assert ([analyte.name for analyte in preview.analytes], preview.mapping) == (["A"], {"analyte": 0, "mz": 1})
    assert not preview.ready


def test_a_row_of_units_may_repeat_the_headers_unit_but_not_contradict_it():
    text = "Compound,RT (min),m/z\n,{},m/z\nA,5.25,100\n"
    assert read_analytes(text.format("min").encode())[0].rt_min == 5.25
    with pytest.raises(InputError, match=r"row 2: 'RT \(min\)' has the unit 's' below it"):
        read_analytes(text.format("s").encode())


@pytest.mark.parametrize("slip", ["Morphine.", "Mor-phine", "Mor phine", "\uff2dorphine"])
def test_a_name_that_one_row_spells_otherwise_is_pointed_out(slip):
    preview = preview_analytes(f"analyte,rt_min,mz\nMorphine,2,100\n{slip},2,120\n".encode())
    assert [analyte.name for analyte in preview.analytes] == ["Morphine", slip]
    assert any(f"separate analytes: 'Morphine' and '{slip}'." in note for note in preview.notes)


def test_names_with_other_letters_or_digits_do_not_look_alike():
    preview = preview_analytes("analyte,rt_min,mz\nα-HCH,2,181\nβ-HCH,3,181\nPCB 28,4,256\nPCB 52,5,292\n".encode())
    assert preview.ready
    assert not preview.notes


def test_a_precursor_that_one_row_lacks_is_pointed_out():
    preview = preview_analytes(b"analyte,rt_min,precursor_mz,mz\nA,2,,100\nA,2,300,120\n")
    assert any("Only some ions of 'A' have a precursor" in note for note in preview.notes)
