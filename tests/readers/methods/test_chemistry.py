"""Formulas, adducts and labels in lists. Morphine is C17H19NO3, and its protonated molecule has m/z 286.1438."""

import pytest

from confirm_app.readers.methods import preview_analytes, read_analytes

SKYLINE = "Molecule Name,Precursor Adduct,Precursor Mz,Product Mz\n"
IONS = "analyte,mz,tolerance_ppm,ion_formula,adduct,kind,formula\n"


def read(text, **answers):
    return preview_analytes(text.encode(), answers=answers)


def ions(preview):
    assert preview.ready, preview.faults
    return {one.name: [ion.label for ion in one.ions] for one in preview.analytes}


@pytest.mark.parametrize(
    ("adduct", "polarity"),
    [
        *(("[M-H]", "negative"), ("M-H", "negative"), ("[M−H]−", "negative"), ("[M-2H]-2", "negative")),
        *(("[M+OAc]", "negative"), ("[M+Cl]", "negative"), ("[M3H2-H]", "negative"), ("[M-]", "negative")),
        *(("[M+H]", "positive"), ("[M+NH4]", "positive"), ("[M-H]+", "positive"), ("[M]+•", "positive")),
        ("[M]", None),
    ],
)
def test_an_adduct_gives_the_polarity_without_a_sign(adduct, polarity):
    assert read_analytes(f"{SKYLINE}A,{adduct},300,150\n".encode())[0].ions[0].polarity == polarity


def test_an_unsigned_charge_or_an_empty_cell_does_not_hide_the_polarity():
    header = "Molecule Name,Precursor Adduct,Precursor Charge,Polarity,Precursor Mz,Product Mz\n"
    (analyte,) = read(f"{header}A,[M-H],1,,300,150\nA,[M-H],,,300,120\n").analytes
    assert [ion.polarity for ion in analyte.ions] == ["negative", "negative"]
    assert "contradict" in str(read(f"{header}A,[M-H],,positive,300,150\n").faults)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("286.1438,5,C17H19NO4,[M+H]+,,", "C17H19NO4 as [M+H]+ has m/z 302.1387"),
        ("286.1074,5,C17H19NO3,[M+H]+,,", "has m/z 286.1438"),
        ("286,,C17H21NO3,[M+H]+,,", "has m/z 288.1594"),
        ("286.1438,5,,[M+Na]+,adduct,C17H19NO3", "has m/z 308.1257"),
        ("286.1438,5,C17H19NO3,[M+AmF]+,,", "americium"),
        ("286,,,,,C17H18NO2OAc", "actinium"),
        ("306,,,,,C1513C2H21NO4", "1515 atoms of C"),
        ("289,,,,,C17H162H3NO3", "165 atoms of H"),
        ("289,,,,,C17H19N 18O3", "more than one way"),
        ("286,,,,,C17H19NO3 HCl", "salt"),
        ("286,,,,,C17H19NO3 2H2O", "hydrate"),
    ],
)
def test_a_formula_that_cannot_be_meant_is_refused(row, cause):
    (fault,) = read(f"{IONS}A,{row}\n").faults
    assert cause in fault.cause and fault.place.startswith("row 2")


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        ("C15 13C2H21NO4", "C15[13C]2H21NO4"),
        ("C17 H16 2H3 N O3", "C17H16[2H]3NO3"),
        ("C 10H 15N", "C10H15N"),
        ("C257H383N65O77S6", "C257H383N65O77S6"),
        ("C60H122", "C60H122"),
    ],
)
def test_formulas_that_are_meant(written, kept):
    assert read_analytes(f"{IONS}A,286,,,,,{written}\n".encode())[0].formula == kept


def test_rounded_masses_and_isotope_peaks_fit_their_formula():
    rows = "A,286.14,5,C17H19NO3,[M+H]+,,\nA,286.6,,C17H19NO3,,,\nA,287.1471,5,C17H19NO3,[M+H]+,isotope,\n"
    assert read(IONS + rows).ready


def test_a_precursor_is_held_against_the_formula():
    header = "Molecule Name,Molecule Formula,Precursor Adduct,Precursor Mz,Product Mz\n"
    (fault,) = read(f"{header}A,C17H20ClNO3,[M+H],286.1,152\n").faults
    assert (fault.place, "has m/z 322.1204" in fault.cause) == ("row 2, Precursor Mz", True)
    without_adduct = "Compound,Formula,Q1,Q3\nSalt,C17H20ClNO3,286.1,152\nBase,C17H19NO3,286.1,152\n"
    assert any("of the formula, for 'Salt'." in note for note in read(without_adduct).notes)


@pytest.mark.parametrize("label", ["2O17", "S34", "3H'", "3T", "13C6", "[13C]6", "(3.02)", "d3", "6C13Cl37"])
def test_any_label_in_the_adduct_parts_the_standard(label):
    preview = read(f"{SKYLINE}Morphine,[M+H],286,152\nmorphine,[M{label}+H],289,152\n")
    assert ions(preview) == {"Morphine": ["286 > 152"], "morphine (heavy)": ["289 > 152"]}
    assert preview.analytes[0].internal_standard == "morphine (heavy)"


def test_two_labels_are_two_standards():
    found = ions(read(f"{SKYLINE}A,[M+H],286,152\nA,[M3H2+H],289,152\nA,[M6H2+H],292,152\n"))
    assert found == {"A": ["286 > 152"], "A (heavy)": ["289 > 152"], "A (6H2)": ["292 > 152"]}


def test_skyline_rows_that_differ_only_in_precursor_are_light_and_heavy():
    for adduct in ("[M+H]", ""):
        found = ions(read(f"{SKYLINE}A,{adduct},289.1,152\nA,{adduct},286.1,152\nA,{adduct},286.1,165\n"))
        assert found == {"A (heavy)": ["289.1 > 152"], "A": ["286.1 > 152", "286.1 > 165"]}


def test_other_lists_ask_what_such_rows_are():
    text = "Compound,Q1,Q3\nA,286.1,152\nA,289.1,155\n"
    assert [question.place for question in read(text).open_questions] == ["row 3"]
    assert ions(read(text, heavier_rows="standard")) == {"A": ["286.1 > 152"], "A (heavy)": ["289.1 > 155"]}
    assert ions(read(text, heavier_rows="analyte")) == {"A": ["286.1 > 152", "289.1 > 155"]}
    assert len(ions(read("Compound,Q1,Q3,Label\nA,286.1,152,light\nA,289.1,155,light\n"))) == 1


@pytest.mark.parametrize("rows", ["A,235,165\nA,237,165\nA,239,165", "A,215,58\nA,200,58", "A,286,152\nA,308,152"])
def test_clusters_fragments_and_adducts_stay_with_their_analyte(rows):
    assert list(ions(read(f"Compound,Q1,Q3\n{rows}\n"))) == ["A"]


def test_method_csv_takes_a_label_and_points_out_a_likely_one():
    assert list(ions(read("analyte,precursor_mz,mz,label\nA,286,152,\nA,289,152,heavy\n"))) == ["A", "A (heavy)"]
    preview = read("analyte,precursor_mz,mz\nA,286,152\nA,289,152\n")
    assert list(ions(preview)) == ["A"] and any("labelled standard" in note for note in preview.notes)
