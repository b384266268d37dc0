import pytest

from confirm_app.engine.method import Analyte, Ion
from confirm_app.readers.methods import preview_analytes, read_analytes
from tests.readers.tables.builders import refusal

LISTS = {
    "MS Confirm": "analyte,rt_min,rt_window_min,precursor_mz,mz,polarity,collision_energy\n"
    "Furosemide,5.8,0.25,329,285,negative,14\nFurosemide,,,329,205,negative,22\n",
    "Skyline": "Molecule List Name,Molecule Name,Precursor m/z,Precursor Charge,Product m/z,Explicit Retention Time,"
    "Explicit Retention Time Window,Explicit Collision Energy\n"
    "S5,Furosemide,329,-1,285,5.8,0.5,14\nS5,Furosemide,329,-1,205,5.8,0.5,22\n",
    "Agilent": "Dynamic MRM\nCompound Name\tISTD?\tPrecursor Ion\tMS1 Res\tProduct Ion\tCollision Energy\t"
    "Ret Time (min)\tDelta Ret Time\tPolarity\nFurosemide\tFALSE\t329\tUnit\t285\t14\t5.8\t0.5\tNegative\n"
    "Furosemide\tFALSE\t329\tUnit\t205\t22\t5.8\t0.5\tNegative\n",
    "Thermo TSQ": "Compound,Retention Time (min),RT Window (min),Polarity,Precursor (m/z),Product (m/z),"
    "Collision Energy (V)\nFurosemide,5.8,0.5,Negative,329,285,14\nFurosemide,5.8,0.5,Negative,329,205,22\n",
    "Thermo TSQ, older": "Q1,Q3,CE,Start time (min),Stop time (min),Polarity,Name\n"
    "329,285,14,5.55,6.05,0,Furosemide\n329,205,22,5.55,6.05,0,Furosemide\n",
    "SCIEX": "Group ID,Compound ID,Q1 mass (Da),Q3 mass (Da),Retention time (min),Retention time tolerance (+/- s),"
    "CE (V),Polarity\nS5,Furosemide 1,329,285,5.8,15,-14,-\nS5,Furosemide 2,329,205,5.8,15,-22,-\n",
    "Thermo TraceFinder": "TraceFinder Compound Database Mass List Export,,,\n,,,\nSchema Version,Line\n"
    "1,6\n,,,\nCompound Name,Workflow,MS Order,Precursor m/z,Product m/z,m/z,PeakPolarity,Adduct,Retention Time,"
    "Retention Time Window\nFurosemide,TargetPeak,ms2,329,285,329,Negative,M-H,5.8,30\n"
    "Furosemide,Confirming,ms2,329,205,329,Negative,,,\nFurosemide,Fragment,ms2,329,,126,Negative,,,\n"
    "Furosemide-d5,TargetPeak,ms1,,,334,Negative,M-H,5.8,30\n,,,\n"
    "Compound Name,Chemical Formula,Compound Type,ISTD Compound Name\n"
    "Furosemide,C12H11ClN2O5S,TargetCompound,Furosemide-d5\nFurosemide-d5,,InternalStandard,\n",
    "SCIEX, no header": "329,285,5.8,Furosemide_1,-14\n329,205,5.8,Furosemide_2,-22\n",
}
FUROSEMIDE = Analyte(
    "Furosemide",
    [Ion(285, 329, "negative", collision_energy=14), Ion(205, 329, "negative", collision_energy=22)],
    5.8,
    0.25,
)


@pytest.mark.parametrize("layout", list(LISTS)[:6])
def test_each_layout_gives_the_same_analyte(layout):
    preview = preview_analytes(LISTS[layout].encode())
    assert (preview.ready, preview.layout, preview.analytes) == (True, layout.split(",")[0], [FUROSEMIDE])


def test_tracefinder():
    data = LISTS["Thermo TraceFinder"].encode()
    assert [question.key for question in preview_analytes(data).open_questions] == ["rt_window_min_unit"]
    ions = [Ion(285, 329, "negative", quantifier=True), Ion(205, 329, "negative"), Ion(126, 329, "negative")]
    assert read_analytes(data, answers={"rt_window_min_unit": "s"}) == [
        Analyte("Furosemide", ions, 5.8, 0.25, "C12H11ClN2O5S", internal_standard="Furosemide-d5"),
        Analyte("Furosemide-d5", [Ion(334, None, "negative", quantifier=True)], 5.8, 0.25, is_internal_standard=True),
    ]


@pytest.mark.parametrize("header", ["", "Q1,Q3,Time,ID,CE\n"])
@pytest.mark.parametrize(("answer", "rt_min"), [("dwell", None), ("retention", 5.8)])
def test_sciex_time_column_is_asked_for(header, answer, rt_min):
    data = (header + LISTS["SCIEX, no header"]).encode()
    assert "dwell time; retention time" in str(refusal(read_analytes, data))
    ions = [Ion(285, 329, collision_energy=14), Ion(205, 329, collision_energy=22)]
    assert read_analytes(data, answers={"time_column": answer}) == [Analyte("Furosemide", ions, rt_min)]


@pytest.mark.parametrize(("seconds", "rt_min"), [("0.02", None), ('"0,02"', None), ("348", 5.8)])
def test_a_time_in_seconds_is_a_dwell_time_if_nothing_could_elute_by_then(seconds, rt_min):
    assert read_analytes(f"Q1,Q3,Time (sec),ID\n329,285,{seconds},A\n".encode())[0].rt_min == rt_min


def test_a_dwell_time_is_no_retention_time():
    assert read_analytes(b"Q1 Mass (Da),Q3 Mass (Da),Time (msec),ID\n329,285,20,A\n")[0].rt_min is None


@pytest.mark.parametrize("header", ["Window (Da)", "Window (ppm)", "RT Tolerance (%)", "RT Window (ms)"])
def test_a_column_in_another_unit_is_no_time_window(header):
    preview = preview_analytes(f"Compound,Precursor (m/z),Product (m/z),RT (min),{header}\nA,329,285,5.8,2\n".encode())
    assert (preview.ready, preview.analytes) == (True, [Analyte("A", [Ion(285, 329)], 5.8, 0.5)])
    assert f"Columns not used: {header}." in preview.notes


@pytest.mark.parametrize(("unit", "cells"), [("", "4,5"), (" (min)", "4,5"), (" (s)", "240,300")])
def test_rt_min_beside_rt_max_is_the_start_of_the_window(unit, cells):
    (analyte,) = read_analytes(f"Compound,Q1,Q3,RT min{unit},RT max{unit}\nA,329,285,{cells}\n".encode())
    assert (analyte.rt_min, analyte.rt_window_min) == (4.5, 0.5)


def test_ions_of_a_further_label_type_are_not_the_analytes_own():
    found = read_analytes(
        b"Molecule Name,Label Type,Precursor Mz,Product Mz\nA,light,286,152\nA,medium,289,152\nA,heavy,292,152\n"
    )
    assert found == [
        Analyte("A", [Ion(152, 286)], internal_standard="A (heavy)", internal_standard_kind="labelled"),
        Analyte("A (medium)", [Ion(152, 289)], is_internal_standard=True),
        Analyte("A (heavy)", [Ion(152, 292)], is_internal_standard=True),
    ]


def test_a_column_of_other_labels_parts_nothing():
    data = b"Compound,Label,Q1,Q3\nA,first,286,152\nA,second,286,165\n"
    assert read_analytes(data) == [Analyte("A", [Ion(152, 286), Ion(165, 286)])]


def test_skyline_labels_formulas_and_adducts():
    light, heavy = read_analytes(
        b"Molecule Name,Label Type,Molecule Formula,Precursor Mz,Product Mz,Product Formula,Product Adduct,"
        b"Product Charge\n"
        b"Glycine,light,C2H5NO2,74,45,CH2O2,[M-H]1-,-1\nGlycine,heavy,C'2H5NO2,76,46,#N/A,,\n"
    )
    assert light.ions == [Ion(45, 74, "negative", formula="CH2O2", adduct="[M-H]-", charge=1)]
    assert (light.internal_standard, light.internal_standard_kind) == ("Glycine (heavy)", "labelled")
    assert (heavy.name, heavy.formula, heavy.is_internal_standard) == ("Glycine (heavy)", "[13C]2H5NO2", True)


SKYLINE_ADDUCTS = "Molecule Name,Precursor Adduct,Precursor Mz,Product Mz\nMorphine,[M+H],286.1,152.1\n"


@pytest.mark.parametrize("adduct", ["[M3H2+H]", "[M3D+H]1+", "[M2C13N15+H]", "[M3.0188+H]"])
def test_a_label_in_the_adduct_marks_an_internal_standard(adduct):
    light, heavy = read_analytes(f"{SKYLINE_ADDUCTS}Morphine,{adduct},289.1,152.1\n".encode())
    assert ([ion.label for ion in light.ions], light.internal_standard) == (["286.1 > 152.1"], heavy.name)
    assert ([ion.label for ion in heavy.ions], heavy.is_internal_standard) == (["289.1 > 152.1"], True)


@pytest.mark.parametrize("adduct", ["[M+Na]", "[2M+H]", "[MCl37+H]"])
def test_other_adducts_are_ions_of_the_analyte(adduct):
    (analyte,) = read_analytes(f"{SKYLINE_ADDUCTS}Morphine,{adduct},308.1,152.1\n".encode())
    assert len(analyte.ions) == 2


def test_a_labelled_form_with_its_own_name_keeps_it():
    found = read_analytes(f"{SKYLINE_ADDUCTS}Morphine-d3,[M3H2+H],289.1,152.1\n".encode())
    assert [analyte.name for analyte in found] == ["Morphine", "Morphine-d3"]


def test_headers_with_volts_and_rt_time():
    data = b"Q1 Mass (Da),Q3 Mass (Da),RT Time (min),ID,DP (volts),CE (volts)\n329,285,5.8,A,80,14\n"
    assert read_analytes(data) == [Analyte("A", [Ion(285, 329, collision_energy=14)], 5.8)]


@pytest.mark.parametrize(
    "data",
    [
        b"Name,Q1,Q3,Polarity,ISTD\nA,329,285,1.0,0.0\nB,334,290,-1.0,1.0\n",
        b"Name;Q1;Q3;Polarity;ISTD\nA;329;285;1,00;0,00\nB;334;290;-1,00;1,00\n",
    ],
)
def test_flags_and_polarities_written_with_decimals(data):
    found = read_analytes(data)
    assert [(one.ions[0].polarity, one.is_internal_standard) for one in found] == [
        ("positive", False),
        ("negative", True),
    ]


def test_a_fault_in_the_first_row_of_a_list_without_headers_is_named():
    data = b"329,#REF!,20,A,14\n329,205,20,A,22\n286,152,20,B,60\n"
    (fault,) = preview_analytes(data, answers={"time_column": "dwell"}).faults
    assert (fault.place, fault.cause) == ("row 1, Column 2", "'#REF!' is not a number")


def test_qualifiers_in_columns():
    (analyte,) = read_analytes(b"Compound,RT,Quantifier,Qualifier 1,Qualifier 2\nPhenol,4.2,94,66,65\n")
    assert [ion.mz for ion in analyte.ions] == [94, 66, 65]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("PEPTIDEK.2y4-1,400,500,5\nPEPTIDEK.3b2-1,270,227,5", [("PEPTIDEK", 2)]),
        ("Isomer 1,400,200,5\nIsomer 2,400,100,6", [("Isomer 1", 1), ("Isomer 2", 1)]),
        ("Isomer 1,400,200,5\nIsomer 2,400,200,5", [("Isomer 1", 1), ("Isomer 2", 1)]),
        ("A,400,200,5\nA,400,100,5.02", [("A", 2)]),
        ("A,400,200,5\nA,400,200,5.2", [("A (5 min)", 1), ("A (5.2 min)", 1)]),
        ("A,400,200,5\nA,400,100,9", [("A (5 min)", 1), ("A (9 min)", 1)]),
        ("A,400,200,5\nA,400,200,5", [("A", 1)]),
    ],
)
def test_which_rows_make_one_analyte(rows, expected):
    analytes = read_analytes(f"Compound Name,Precursor Ion,Product Ion,Ret Time (min)\n{rows}".encode())
    assert [(analyte.name, len(analyte.ions)) for analyte in analytes] == expected
