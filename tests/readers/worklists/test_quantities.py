import pytest

from confirm_app.engine.method import Level
from confirm_app.readers.worklists import read_worklist
from tests.readers.tables.builders import refusal
from tests.support.shared import shared_path

LEVELS = [Level("1", {"A": 1.0}), Level("QC low", {"A": 2.0})]
WORKLISTS = {
    "own": "order,file,name,role,level,dilution\n1,a,A,reference,1.0,\n2,b,B,positive_control,qc LOW,1\n"
    "3,c,C,sample,,2.5\n4,d,D,wash,,\n",
    "Xcalibur": "Bracket Type=4\nSample Type,File Name,Path,Level,Dil Factor\nStd Bracket,a,C:,1,1.000\n"
    "QC,b,C:,QC low,1.000\nUnknown,c,C:,,2.500\nBlank,wash 1,C:,,1.000\n",
    "MassHunter": "Name;Data File;Type;Level Name;Dil.\nA;a.d;Cal;1;1\nB;b.d;QC;QC_low;1\nC;c.d;Sample;;2,5\n"
    "Rinse;d.d;Sample;;1\n",
    "Analyst, which has no levels": "% header=SampleName\tType\tDilutFact\tOutputFile\n1\tStandard\t1\ts\n"
    "QC low\tQC\t1\ts\nC\tUnknown\t2.5\ts\nMeOH\tSolvent\t1\ts\n",
    "LabSolutions": "[Batch Table]\nSample Name\tSample Type\tLevel#\tDil. Factor\tData File\n"
    "A\t1:Standard:(I)\t1\t1\ta\n"
    "B\t2:Control\tQC low\t1\tb\nC\t0:Unknown\t1\t2.5\tc\nWash\t0:Unknown\t0\t1\td\n",
}


@pytest.mark.parametrize("layout", WORKLISTS)
def test_roles_levels_and_dilutions(layout):
    entries = read_worklist(WORKLISTS[layout].encode(), levels=LEVELS)
    assert [(entry.role, entry.level, entry.dilution) for entry in entries] == [
        ("reference", "1", 1),
        ("positive_control", "QC low", 1),
        ("sample", "", 2.5),
        ("wash", "", 1),
    ]


def test_without_levels_the_columns_are_not_read_and_only_a_stated_wash_is_one():
    entries = read_worklist(b"order,file,name,role,level,dilution\n1,a,Wash,,L9,0\n2,b,B,wash,,many\n")
    assert [(entry.role, entry.level, entry.dilution) for entry in entries] == [("blank", "", 1), ("wash", "", 1)]


@pytest.mark.parametrize("column", ["dilution", "cutoff_factor"])
@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("0", "above 0"),
        ("-2", "above 0"),
        ("nan", "not a number"),
        ("1:10", "more than one way"),
        ("1.000", "may mean"),
    ],
)
def test_a_bad_factor_is_named(column, cell, cause):
    (fault,) = refusal(read_worklist, f"order;file;name;{column}\n1;a;A;{cell}\n", levels=LEVELS).faults
    assert fault.place == f"row 2, {column}" and cause in fault.cause


def test_a_real_batch_table():
    levels = [Level(name, {"A": 1.0}) for name in (*"ABCDEF", "Low", "High")]
    entries = read_worklist(shared_path("data/lists/masshunter_quant_batch_table.csv"), levels=levels)
    assert sorted(entry.level for entry in entries if entry.role == "reference") == list("ABCDEF")
    controls = sorted(entry.level for entry in entries if entry.role == "positive_control")
    assert controls == [""] * 4 + ["High"] * 5 + ["Low"] * 5
