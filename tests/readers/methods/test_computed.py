"""Lists of suspects. The masses are the monoisotopic ones of the formula, with the adduct's atoms less an electron."""

import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.markers import preset_ions
from confirm_app.engine.method import Method
from confirm_app.engine.validation import method_faults
from confirm_app.readers.markers import read_markers
from confirm_app.readers.methods import read_analytes, write_method_csv
from confirm_app.readers.methods.typed import read_typed


def read(*lines):
    return read_analytes("\n".join(lines).encode(), name="list.csv")


def ions(analyte):
    return [(pytest.approx(ion.mz, abs=1e-4), ion.polarity, ion.tolerance_ppm) for ion in analyte.ions]


@pytest.mark.parametrize("header", ["analyte,formula,adduct,stored_rti", "Name,Molecular formula,Adducts,RTi"])
def test_a_formula_adducts_and_an_rti_are_enough(header):
    first, second = read(header, "S 1,C8H10N4O2,[M+H]+ [M+Na]+,150", "S 2,C13H18O2,[M-H]-,420", "S 2,,[M+Cl]-,")
    assert ions(first) == [(195.0877, "positive", 5), (217.0696, "positive", 5)]
    assert ions(second) == [(205.1234, "negative", 5), (241.1001, "negative", 5)]
    assert read(write_method_csv([first, second])) == [first, second]
    assert "at least two markers" in method_faults(Method("rti-screening", [first]))[0].cause


@pytest.mark.parametrize(("of_marker", "taken"), [("12", 12), ("", None)])
def test_a_suspect_takes_the_markers_tolerance(of_marker, taken):
    header = "analyte,rt_min,mz,tolerance_ppm,formula,adduct,marker_index,stored_rti"
    *_, suspect = analytes = read(
        header, f"A,1,111,{of_marker},,,100,", "B,2,112,,,,200,", "S,,,,C8H10N4O2,[M+H]+,,150"
    )
    assert (suspect.ions[0].tolerance_ppm, method_faults(Method("rti-screening", analytes))) == (taken, [])


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("S,,,[M+H]+,,150", "row 2.*a formula and an adduct"),
        ("S,,C8H10N4O2,,,150", "row 2.*a value is needed"),
        ("S,,C8H10N4O2,protonated,,150", "row 2.*not an adduct"),
        ("S,,Caffeine,[M+H]+,,150", "row 2.*not a chemical formula"),
        ("S,,C8H10N4O2,[M+H]+; [M-H]-,positive,150", "row 2.*(contradict|not an ion of the positive mode)"),
    ],
)
def test_what_gives_no_mass_is_refused(row, cause):
    with pytest.raises(InputError, match=cause):
        read("analyte,mz,formula,adduct,polarity,stored_rti", row)


def test_the_editor_computes_an_empty_mass():
    suspect = {"name": "S", "formula": "C8H10N4O2", "stored_rti": "150", "ions": [{"mz": "", "adduct": "[M+H]+"}]}
    markers = [{"name": f"M{n}", "rt_min": n, "marker_index": 100 * n, "ions": [{"mz": 100 + n}]} for n in (1, 2)]
    typed = read_typed({"standard": "rti-screening", "analytes": [suspect, *markers]})
    assert (ions(typed.method.analytes[0]), typed.problems) == ([(195.0877, "positive", 5)], [])
    assert [p.path for p in read_typed({"standard": "rti-screening", "analytes": [suspect]}).problems] == ["rt_min"]


def test_markers_have_ions_by_their_formulas():
    """Morphine is 285.1365, ibuprofen 206.1307, and each deuterium adds 1.00628."""
    assert preset_ions("RTi-P")["Morphine-d3"][0].mz == pytest.approx(285.1365 + 3 * 1.00628 + 1.00728, abs=1e-4)
    assert preset_ions("RTi-N")["Ibuprofen-d3"][0].mz == pytest.approx(206.1307 + 3 * 1.00628 - 1.00728, abs=1e-4)
    found = read_markers(b"marker,index,formula,adduct\nMorphine-d3,100,C17H16D3NO3,[M+H]+\n")
    assert found.ions["Morphine-d3"][0].mz == preset_ions("RTi-P")["Morphine-d3"][0].mz
