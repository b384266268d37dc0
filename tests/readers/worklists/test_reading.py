from collections import Counter

import pytest

from confirm_app.engine.method import SequenceEntry
from confirm_app.readers.worklists import looks_like_worklist, preview_worklist, read_worklist
from tests.readers.tables.builders import refusal
from tests.support.shared import shared_path

WORKLISTS = {
    "Thermo Xcalibur": "Bracket Type=4\nSample Type,File Name,Sample ID,Path,Sample Name\n"
    "Unknown,a,,C:\\Data,Blank 1\nUnknown,b,17,C:\\Data,Urine\nStd Bracket,c,,C:\\Data,Mix\n",
    "Agilent MassHunter": "Sample Name,Data File,Sample Type,Level Name,Inj Vol (µL),Sample ID\n"
    "Blank 1,a.d,DoubleBlank,,2,\nUrine,b.d,Sample,,2,17\nMix,c.d,Calibration,L1,2,\n",
    "SCIEX Analyst": "% header=SampleName\tSampleID\tType\tOutputFile\n"
    "Blank 1\t\tSolvent\tday/set\nUrine\t17\tUnknown\tday/set\nMix\t\tStandard\tday/set\n",
    "SCIEX OS": "Sample Name,Sample ID,MS Method,Sample Type,Data File\n"
    "Blank 1,,m,Blank,set\nUrine,17,m,Unknown,set\nMix,,m,Standard,set\n",
    "Waters MassLynx": "FILE_NAME,FILE_TEXT,SAMPLE_LOCATION,TYPE,ID\n"
    'a,Blank 1,"1:A,1",Blank,\nb,Urine,1:A,2,Analyte,17\nc,Mix,1:3,Standard,\n',
    "Shimadzu LabSolutions": "[Header]\nData File Name\tx.lcb\n\n[Batch Table]\n# of Row\t3\n"
    "Sample Name\tSample ID\tSample Type\tData File\nBlank 1\t\t0:Unknown\ta.lcd\nUrine\t17\t0:Unknown\tb.lcd\n"
    "Mix\t\t1:Standard:(I)\tc.lcd\n\n[Options]\nShutdown\t0\n",
}


@pytest.mark.parametrize("layout", WORKLISTS)
def test_vendors(layout):
    data = WORKLISTS[layout].encode("cp1252")
    preview = preview_worklist(data)
    assert (preview.ready, preview.layout, looks_like_worklist(data)) == (True, layout, True)
    assert [
        (entry.order, entry.name, entry.role, entry.sample_id, entry.role_guessed) for entry in preview.entries
    ] == [
        (1, "Blank 1", "blank", "", True),
        (2, "Urine", "sample", "17", True),
        (3, "Mix", "reference", "", True),
    ]


def test_stated_roles_hold_and_the_rest_are_marked_as_guessed():
    text = (
        b"order,file,name,role\n3,c.mzML,,\n1,a.mzML,Blank,Sample\n2,b.mzML,B,Negative Control\n4,d,D,QC\n5,blk2,E,\n"
    )
    assert read_worklist(text) == [
        SequenceEntry(1, "a.mzML", "Blank", "sample"),
        SequenceEntry(2, "b.mzML", "B", "negative_control"),
        SequenceEntry(3, "c.mzML", "c", "sample", role_guessed=True),
        SequenceEntry(4, "d", "D", "positive_control", role_guessed=True),
        SequenceEntry(5, "blk2", "E", "blank", role_guessed=True),
    ]


def test_all_faults_come_at_once_by_row():
    text = "order,file,name,role\n1,a,A,sample\n1,a,B,sample\n2.5,,C,refrence\n"
    places = ["row 3, order", "row 3, file", "row 4, file", "row 4, order", "row 4, role"]
    assert [fault.place for fault in refusal(read_worklist, text).faults] == places
    assert looks_like_worklist(text.encode())


def test_unknown_headers_can_be_mapped():
    entries = read_worklist(b"Datei;Probe\na;Urin\n", mapping={"file": 0, "name": 1})
    assert entries == [SequenceEntry(1, "a", "Urin", "sample", role_guessed=True)]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("truth.csv", b"file,analyte,case,role\na,A,absent,sample\n"),
        ("", b'{"file": "a", "name": "b"}'),
        ("", b"| file | name | role |\n| --- | --- | --- |\n| a | b | sample |\n"),
        ("README", b"Write it so:\norder,file,name,role\n1,a,A,sample\n"),
        ("", b"<mzML>\nfile,name\na,b\n"),
        ("", b"file,sha256\na,00\n"),
        ("", b"PK\x03\x04"),
        ("", b""),
    ],
)
def test_other_files_are_no_worklists(name, data):
    assert not looks_like_worklist(data, name)


def test_only_the_sequence_of_a_real_batch_is_a_worklist():
    for folder in shared_path("data/batches").iterdir():
        assert [path.name for path in folder.iterdir() if looks_like_worklist(path)] == ["sequence.csv"]


@pytest.mark.parametrize(
    ("file", "roles"),
    [
        ("analyst_batch.txt", {"positive_control": 8, "blank": 10, "sample": 64}),
        ("masshunter_quant_batch_table.csv", {"positive_control": 14, "blank": 5, "reference": 6}),
        ("xcalibur_sequence_reduced.csv", {"positive_control": 5, "blank": 3, "sample": 12}),
    ],
)
def test_real_worklists(file, roles):
    assert Counter(entry.role for entry in read_worklist(shared_path("data/lists") / file)) == roles
