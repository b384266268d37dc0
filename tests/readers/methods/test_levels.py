"""Levels as people save them, and the columns of a method that go with them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Analyte, Ion, Level, Method
from confirm_app.engine.validation import method_faults
from confirm_app.readers.methods import preview_levels, read_analytes, read_levels, write_levels_csv
from tests.readers.tables.builders import refusal, workbook
from tests.support.shared import shared_path

ANALYTES = [
    Analyte("Morphine", [Ion(100)], 1.0),
    Analyte("2,4-D", [Ion(110)], 2.0),
    Analyte("Morphine-d3", [Ion(103)], 1.0, is_internal_standard=True),
]
LEVELS = [
    Level("Cal 1", {"Morphine": 2.5, "2,4-D": 10}),
    Level("Cal 2", {"Morphine": 1500, "2,4-D": 20}),
    Level("Mix", {"Morphine": None}),
]
LONG = "level,analyte,concentration\nCal 1,Morphine,2.5\nCal 2,Morphine,1500\n"
FORMS = {
    "long": LONG + 'Mix,Morphine,\nCal 1,"2,4-D",10\nCal 2,2,4-D,20\n',
    "long, with a title and decimal commas": "Lot 7;;\n\nCompound;Level Name;Conc.\nMORPHINE;Cal 1;2,5\n"
    "Morphine;Cal 2;1500\nMorphine;Mix;x\n2,4-D;cal_1;10\n2,4-D;Cal 2;20\nMorphine-d3;Cal 1;100\n2,4-D;Mix;-\n",
    "wide": "analyte,Cal 1,Cal 2,Mix\nMorphine,2.5,1500,x\n2,4-D,10,20,\n",
    "wide, pasted with an empty corner": "\tCal 1\tCal 2\tMix\r\nMorphine\t2,5\t1 500\tx\r\n2,4-D\t10\t20\t\r\n",
    "wide, with a title and an empty column": ";Lot 7;made in May\n;Compound;Cal 1;Cal 2;Mix\n"
    ";Morphine;2,5;1500;yes\n;2,4-D;10;20\n",
    "wide, a row for each level": 'Level,Morphine,"2,4-D",Morphine-d3\nCal 1,2.5,10,50\nCal 2,1500,20,50\nMix,x,,50\n',
    "a workbook": workbook(
        Levels=[["Name", "Cal 1", "Cal 2", "Mix"], ["Morphine", 2.5, 1500, "x"], ["2,4-D", 10, 20, None]]
    ),
}


def read(content, analytes=ANALYTES):
    return read_levels(content.encode() if isinstance(content, str) else content, analytes)


def morphine(**fields):
    return [replace(ANALYTES[0], **fields), *ANALYTES[1:]]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_levels(form):
    assert read(FORMS[form]) == (LEVELS, ANALYTES)


def test_levels_may_be_named_by_numbers():
    assert read("analyte,1,2\nMorphine,5,50\n")[0] == [Level("1", {"Morphine": 5}), Level("2", {"Morphine": 50})]


@pytest.mark.parametrize(
    "text",
    [
        "level,analyte,concentration,unit\nA,Morphine,1,µg/L\nB,Morphine,2,ug/l\n",
        "level,analyte,Concentration (µg/L)\nA,Morphine,1\nB,Morphine,2\n",
        "level,analyte,concentration\n,,µg/L\nA,Morphine,1\nB,Morphine,2\n",
        "level,analyte,concentration\nA,Morphine,1 µg/L\nB,Morphine,2µg/L\n",
        "analyte,unit,A,B\nMorphine,µg/L,1,2\n",
        "analyte,A (µg/L),B (µg/L)\nMorphine,1,2\n",
        "level,Morphine [µg/L]\nA,1\nB,2\n",
        "level,Morphine\n,µg/L\nA,1\nB,2\n",
    ],
)
def test_the_unit_is_found_wherever_it_stands(text):
    assert read(text) == ([Level("A", {"Morphine": 1}), Level("B", {"Morphine": 2})], morphine(unit="µg/L"))


@pytest.mark.parametrize(
    ("rows", "fields", "place", "cause"),
    [
        ("Z,Morphine,0", {}, "row 4, concentration", "the weighting 1/x divides by it"),
        ("Z,Morphine,0", {"weighting": "1/x2"}, "row 4, concentration", "1/x2 divides"),
        ("Z,Morphine,0", {"weighting": "none", "curve": "mean_response_factor"}, "row 4, concentration", "divides"),
        ("Z,Morphine,-5", {"weighting": "none"}, "row 4, concentration", "is negative"),
        ("Z,Morphine,NaN", {}, "row 4, concentration", "is not a number"),
        ("Z,Morphine,inf", {}, "row 4, concentration", "is not a number"),
        ("Z,Morphine,1e999", {}, "row 4, concentration", "must be between"),
        ('Z,Morphine,"1,250"', {}, "row 4, concentration", "may mean 1.25 or 1250"),
        ("Z,Morphine,5 mg/L", {"unit": "ng/mL"}, "row 4, concentration", "'mg/L' here but 'ng/mL' in the method"),
        ("Y,Morphine,5 ng/mL\nZ,Morphine,7 mg/L", {}, "row 5, concentration", "'ng/mL' in row 4"),
        ("Z,Morphin,5", {}, "row 4, analyte", "is not an analyte of the method; is it 'Morphine'?"),
        (",Morphine,5", {}, "row 4, level", "the level has no name"),
        ("CAL 1,Morphine,3", {}, "row 4, concentration", "another amount in 'Cal 1', in row 2"),
        ("Z,Morphine,1,5", {}, "row 4", "4 cells under 3 headers"),
        ('Z,"2,4-D",5', {}, "2,4-D", "has only one level, and a line needs at least 2"),
        ("", {"curve": "quadratic"}, "Morphine", "a quadratic curve needs at least 3"),
    ],
)
def test_a_fault_is_named_with_its_place(rows, fields, place, cause):
    (fault,) = refusal(read, LONG + rows, analytes=morphine(**fields)).faults
    assert fault.place == place and cause in fault.cause


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("analyte;A;B\nMorphine;100;1.000\n", "may mean 1 or 1000"),
        ("Morphine,1,2\n2,4-D,3,4\n", "the first row must name the levels"),
        ("level,analyte,spiked\nA,Morphine,1\n", "no column gives the concentration"),
        ("level,analyte,concentration\n", "there are no levels"),
    ],
)
def test_what_a_file_leaves_open_is_not_guessed(text, cause):
    assert cause in str(refusal(read, text))


def test_zero_serves_a_curve_without_weights():
    assert read(LONG + "Z,Morphine,0", morphine(weighting="none"))[0][-1] == Level("Z", {"Morphine": 0})


def test_one_point_needs_a_range():
    text = "level,analyte,concentration\nA,Morphine,50\n"
    assert "give lloq and uloq" in str(refusal(read, text, analytes=morphine(curve="through_zero", lloq=5.0)))
    assert read(text, morphine(curve="through_zero", lloq=5.0, uloq=90.0))[0] == [Level("A", {"Morphine": 50})]


@pytest.mark.parametrize(
    ("fields", "levels", "cause"),
    [
        ({"lloq": 9.0, "uloq": 3.0}, LEVELS, "lloq must be the lower"),
        ({"cutoff": float("nan")}, LEVELS, "cutoff is nan"),
        ({}, [*LEVELS, Level("Z", {"Morphine": float("inf")})], "the amount is inf"),
        ({}, [*LEVELS, Level("Z", {"Morphine": float("nan")})], "the amount is nan"),
        ({}, [*LEVELS, Level("Z", {"Codeine": 1})], "'Codeine', which is not an analyte"),
        ({}, [*LEVELS, Level("Z", {"Morphine-d3": 1})], "an internal standard"),
        ({}, [*LEVELS, Level("CAL1", {"Morphine": 1})], "two levels are named"),
        ({}, [*LEVELS, Level("Z", {})], "holds no analyte"),
    ],
)
def test_a_method_is_checked_however_it_was_made(fields, levels, cause):
    (fault,) = method_faults(Method("", morphine(**fields), levels=levels))
    assert cause in fault.cause


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.lists(st.floats(1e-9, 1e12), min_size=2, max_size=5, unique=True), st.sampled_from(["", "=1+", "a,b", "-"]))
def test_an_export_reads_back(amounts, prefix):
    levels = [Level(f"{prefix}{number}", {"Morphine": amount, "2,4-D": None}) for number, amount in enumerate(amounts)]
    assert read(write_levels_csv(Method("", morphine(unit="%"), levels=levels))) == (levels, morphine(unit="%"))


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.lists(st.sampled_from(["level", "analyte", "unit", "Morphine", "1", "x", "ng/mL", *',,,;\t\n\n"']), max_size=25)
)
def test_any_text_gives_levels_or_faults(parts):
    preview = preview_levels("".join(parts).encode(), ANALYTES)
    assert preview.faults or not method_faults(Method("", preview.analytes, levels=preview.levels))


def test_real_levels():
    folder = shared_path("data/integrations/drugs-calibration")
    levels, _ = read_levels(folder / "levels.csv", read_analytes(folder / "method.csv"))
    assert [level.amounts["Clozapine-Drug1"] for level in levels] == [float(level.name[4:]) for level in levels]


def analyte_with(header, cells):
    return read_analytes(f"analyte,mz,{header}\nA,100,{cells}\n".encode())[0]


@pytest.mark.parametrize(
    ("field", "spellings", "meant"),
    [
        ("weighting", ["1/x^2", "1/(x*x)", "1/x²", "1 / (x * x)", "1/X2", "1/C^2"], "1/x2"),
        ("weighting", ["1/X", "1 / x", ""], "1/x"),
        ("weighting", ["None", "Equal", "unweighted"], "none"),
        ("curve", ["Quadratic", "2nd Order"], "quadratic"),
        ("curve", ["through_zero", "Linear Through Zero"], "through_zero"),
        ("curve", ["mean_response_factor", "Average of Response Factors", "AverageRF"], "mean_response_factor"),
        ("acceptance", ["ich_m10", "ICH M10"], "ich_m10"),
        ("qc_percent", ["15", "15 %"], 15),
    ],
)
def test_vendors_spellings(field, spellings, meant):
    assert {getattr(analyte_with(field, cell), field) for cell in spellings} == {meant}


@pytest.mark.parametrize(("header", "cells"), [("Cut-off (ng/mL)", "50"), ("cutoff,unit", "50 ng/ml,ng/mL")])
def test_a_cutoff_with_its_unit(header, cells):
    analyte = analyte_with(header, cells)
    assert (analyte.cutoff, analyte.unit) == (50, "ng/mL")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("weighting\nA,100,1/y", "is not one of: none, 1/x, 1/x2"),
        ("curve\nA,100,cubic", "is not one of: linear, quadratic"),
        ("unit,cutoff\nA,100,ng/mL,5 mg/L", "are mixed"),
        ("unit\nA,100,ng/mL\nA,120,mg/L", "make them agree"),
        ("cutoff\nA,100,-1", "must be above 0"),
        ("lloq,uloq\nA,100,9,3", "lloq must be the lower"),
        ("cutof\nA,100,9", "is it 'cutoff'?"),
    ],
)
def test_faults_in_the_methods_columns(text, cause):
    assert cause in str(refusal(read_analytes, f"analyte,mz,{text}\n"))


@pytest.mark.parametrize(
    "text", ["A,B,Analyte\n1,2,Morphine\n", "Analyte,A,Remarks,B\nMorphine,1,checked,2\n", "Morphine,Level\n1,A\n2,B\n"]
)
def test_a_grid_may_have_its_names_in_any_column_and_remarks_beside_them(text):
    assert read(text)[0] == [Level("A", {"Morphine": 1}), Level("B", {"Morphine": 2})]


@pytest.mark.parametrize("header", ["No.", "#", "ID", "Index", "Pos"])
def test_a_column_that_numbers_the_rows_is_never_taken_for_a_level(header):
    with pytest.raises(InputError, match="before the names"):
        read(f"{header},Analyte,A,B\n1,Morphine,1,2\n")


@pytest.mark.parametrize(
    "text",
    [
        "No.,A,B,Analyte\n1,1,2,Morphine\n",
        "#,A,B,Analyte\n7,1,2,Morphine\n",
        "Zeile,A,B,Analyte\n1,1,2,Morphine\n2,1,2,Codeine\n",
        "Analyte,RT (min),A,B\nMorphine,2.5,1,2\n",
    ],
)
def test_nor_is_one_wherever_the_names_stand(text):
    with pytest.raises(InputError, match=r"read as a level|number the rows"):
        read(text)


def test_amounts_may_count_up_like_row_numbers():
    levels, _ = read('Cal 1,Cal 2,Analyte\n1,5,Morphine\n2,10,"2,4-D"\n')
    assert levels[0] == Level("Cal 1", {"Morphine": 1, "2,4-D": 2})
