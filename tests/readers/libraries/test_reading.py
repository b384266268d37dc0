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
PHENOL = LibrarySpectrum("Phenol", [(39, 140), (66, 390), (94, 999)], formula="C6H6O")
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
    assert read_library(f"NAME: Phenol\nFORMULA: C6H6O\nNum peaks: 3\n{peaks}\n".encode()) == [PHENOL]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NIST.replace("94 999;", ""), "line 1: the entry 'Phenol' announces 3 peaks and holds 2"),
        (NIST.replace("999", "-999"), "line 7: '94 -999;' is not an m/z"),
        (NIST.replace("Num Peaks: 3", ""), "line 1: the entry 'Phenol' has no 'Num Peaks'"),
        (MONA.replace("137.0244", "about 137"), "line 1: the precursor 'about 137' is not an m/z"),
        (GNPS.removesuffix("END IONS\n"), "line 12: BEGIN IONS has no END IONS"),
        (GNPS.replace("50 1", "50 nan"), "line 15: '50 nan' is not an m/z"),
        ("Name: A\nNum Peaks: 0\n", "the library holds no spectrum"),
        ("analyte,mz\nA,100\n", "this is no MSP or MGF library"),
    ],
)
def test_faults(text, message):
    assert str(refusal(read_library, text, name="lab.msp")).startswith(f"lab.msp: {message}")


def test_an_unclear_code_page_is_not_guessed():
    assert "save the file as UTF-8" in str(refusal(read_library, NIST.replace("Phenol", "β-Phenol").encode("cp1253")))


def test_the_library_is_named_after_its_file(tmp_path):
    path = tmp_path / "Acids 2025.msp"
    path.write_text(MONA)
    assert read_library(path)[0].library == "Acids 2025"


def test_written_msp_reads_back():
    assert read_library(write_msp([PHENOL, ACID]).encode()) == [PHENOL, ACID]


def test_a_name_cannot_add_lines():
    text = write_msp([LibrarySpectrum("A\nNum Peaks: 0", [(50, 1)])])
    assert text == "Name: A Num Peaks: 0\nNum Peaks: 1\n50.0 1.0\n\n"
