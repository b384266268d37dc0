import pytest

from confirm_app.engine.method import LibrarySpectrum
from confirm_app.readers.libraries import read_library, write_msp
from tests.readers.tables.builders import refusal

NIST = """Name: Phenol
Synon: Carbolic acid
Formula: C6H6O
CAS#: 108-95-2;  NIST#: 1
Num Peaks: 3
39 140; 66 390;
94 999;

Name: Empty
Num Peaks: 0
"""
MONA = """Name: Salicylic acid
Precursor_type: [M-H]-
PrecursorMZ: 137.0244
Ion_mode: N
Comments: "SMILES=OC(=O)c1ccccc1O" "note=a: b"
Num Peaks: 2
93.0346 100.000000 "C6H5O-; 1 2"
65.0397 4.5
"""
GNPS = """CHARGE=1+
BEGIN IONS
PEPMASS=137.0244 5000
CHARGE=1
IONMODE=Negative
NAME=Salicylic acid
FORMULA=N/A
65.0397\t4.5\t1
93.0346\t1.0E2
END IONS

BEGIN IONS
TITLE=scan=7
PEPMASS=0.0
50 1
51 0
END IONS
"""
PHENOL = LibrarySpectrum("Phenol", [(39, 140), (66, 390), (94, 999)], formula="C6H6O", cas="108-95-2")
ACID = LibrarySpectrum("Salicylic acid", [(65.0397, 4.5), (93.0346, 100)], precursor_mz=137.0244, polarity="negative")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_formats_are_told_by_content(encoding, newline):
    msp, mgf = (text.replace("\n", newline).encode(encoding) for text in (NIST + MONA, GNPS))
    assert read_library(msp) == [PHENOL, ACID]
    assert read_library(mgf) == [ACID, LibrarySpectrum("scan=7", [(50, 1)], polarity="positive")]


@pytest.mark.parametrize(
    "peaks",
    [
        "39:140 66:390 94:999",
        "( 39 140) ( 66 390)\n( 94 999)",
        "39 140 66 390 94 999",
        "39,140; 66,390; 94,999;",
        "39, 140\n66, 390\n94, 999",
        "39,0 140,0\n66,0\t390\n94 999",
        "39 140 C3H3+\n66 390 1\n94 999 ?",
    ],
)
def test_ways_to_write_peaks(peaks):
    assert read_library(f"NAME: Phenol\nFORM: C6H6O\nCASNO: 108952\nNum peaks: 3\n{peaks}\n".encode()) == [PHENOL]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NIST.replace("94 999;", ""), "line 1: the entry 'Phenol' states that it has 3 peaks, but has 2"),
        (NIST.replace("999", "-999"), "line 7: '94 -999;' is not an m/z"),
        (NIST.replace("Num Peaks: 3", ""), "line 1: the entry 'Phenol' has no 'Num Peaks'"),
        (MONA.replace("137.0244", "about 137"), "line 1: the precursor 'about 137' is not an m/z"),
        (GNPS.removesuffix("END IONS\n"), "line 12: BEGIN IONS has no END IONS"),
        (GNPS.replace("50 1", "50 nan"), "line 15: '50 nan' is not an m/z"),
        ("Name: A\nNum Peaks: 0\n", "the library holds no spectrum"),
        ("analyte,mz\nA,100\n", "this is not an MSP or MGF library"),
    ],
)
def test_faults(text, message):
    assert str(refusal(read_library, text, name="lab.msp")).startswith(f"lab.msp: {message}")


def test_the_library_is_named_after_its_file(tmp_path):
    path = tmp_path / "Acids 2025.msp"
    path.write_text(MONA)
    assert read_library(path)[0].library == "Acids 2025"


def test_written_msp_reads_back():
    assert read_library(write_msp([PHENOL, ACID]).encode()) == [PHENOL, ACID]


def test_a_name_cannot_add_lines():
    text = write_msp([LibrarySpectrum("A\nNum Peaks: 0", [(50, 1)])])
    assert text == "Name: A Num Peaks: 0\nNum Peaks: 1\n50.0 1.0\n\n"


def msp(peaks, count=None, head="Name: A"):
    return f"{head}\nNum Peaks: {count or len(peaks.splitlines())}\n{peaks}\n"


def mgf(peaks, head="TITLE=A"):
    return f"BEGIN IONS\n{head}\n{peaks}\nEND IONS\n"


@pytest.mark.parametrize("form", [msp, mgf])
@pytest.mark.parametrize(
    ("lines", "peaks"),
    [
        ("91.05 12,000", [(91.05, 12000)]),
        ("91 1,202.85\n1,202.85 7", [(91, 1202.85), (1202.85, 7)]),
        ("91 1,200,000", [(91, 1200000)]),
        ("195,0877 100 1+", [(195.0877, 100)]),
        ("195,1877 100", [(195.1877, 100)]),
        ("91,05 12.000\n92 1.202,85", [(91.05, 12000), (92, 1202.85)]),
        ("39,10 91,999", [(39.1, 91.999)]),
        ("39,1;10,5", [(39.1, 10.5)]),
        ('"39,1","10,5",,', [(39.1, 10.5)]),
        ("41.038 12.000", [(41.038, 12)]),
    ],
)
def test_commas_and_points_in_peaks(form, lines, peaks):
    assert read_library(form(lines).encode())[0].peaks == peaks


def test_the_number_of_peaks_and_the_other_entries_settle_a_comma():
    assert read_library(msp("39,10 91,999", 2).encode())[0].peaks == [(39, 10), (91, 999)]
    for other, heights in (("50.5 1", [12000, 12]), ("50,5 1", [12, 12000])):
        spectra = read_library((msp("91 12,000") + msp("91 12.000") + msp(other)).encode())
        assert [spectrum.peaks[0][1] for spectrum in spectra[:2]] == heights


@pytest.mark.parametrize("form", [msp, mgf])
@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("39 10\n91 12,000", "line 4: '91 12,000' may mean 12000 at m/z 91 or 12 at m/z 91. Write the numbers"),
        ("91 12 000", "without thousands marks"),
        ("91\t12\u202f000", "without thousands marks"),
        ("91 12'000", "without thousands marks"),
        ("91.5 10\n92,5 10", "line 4: '92,5 10' uses commas or points differently"),
        ("195,0877", "is not an m/z"),
    ],
)
def test_numbers_that_are_unclear_are_named(form, lines, message):
    assert message in str(refusal(read_library, form(lines)))


@pytest.mark.parametrize(
    ("text", "precursor_mz"),
    [
        *[(text, 1202.85) for text in ("1,202.85", "1.202,85", "1202,85 12,000")],
        *[(text, 195.0877) for text in ("195,0877", "195,0877 5000", "195.0877,138.06", "195.0877, 138.06")],
        *[("1,202", 1202), ("195,138", 195.138), ("195,138\nMSLEVEL=3", 195), ("12345.6", 12345.6), ("-1", None)],
    ],
)
def test_precursors(text, precursor_mz):
    assert read_library(mgf("50 1", f"PEPMASS={text}").encode())[0].precursor_mz == precursor_mz


@pytest.mark.parametrize(
    "line", ['"Name: 2,4-D"', '"Name: 2,4-D",,', 'Name: "2,4-D"', '"Name:";"2,4-D"', "\ufeffName: 2,4-D"]
)
def test_a_name_survives_a_spreadsheet(line):
    assert [spectrum.name for spectrum in read_library((msp("50 1") + msp("50 1", head=line)).encode())] == [
        "A",
        "2,4-D",
    ]
    assert read_library(mgf("50 1", line.replace(":", "=").replace("\ufeff", "")).encode())[0].name == "2,4-D"


def test_a_name_that_cannot_be_read_is_not_passed_over():
    assert "line 1: \"'Name: A'\" is not written" in str(refusal(read_library, msp("50 1", head="'Name: A'")))
