import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from confirm_app.readers.markers import ions_as_text, ions_from_text, read_markers

METHOD = b"""analyte,rt_min,precursor_mz,mz,polarity,collision_energy,quantifier,marker_index
Late-d3,9.5,348.2,302.2,negative,20,,100
Target,5,304.2,182.1,positive,,,
Early-d3,1.43,289.2,165.1,positive,,,0
Early-d3,1.43,289.2,152.1,positive,,yes,0
"""


def read(content):
    markers, ions, _ = read_markers(content, name="set.csv")
    return [(*marker, ions_as_text(ions.get(marker.name, []))) for marker in markers]


def test_a_methods_markers_are_taken_with_their_ions_and_the_rest_is_named():
    assert read(METHOD) == [
        ("Early-d3", 0, 1.43, "289.2 > 152.1 positive; 289.2 > 165.1 positive"),
        ("Late-d3", 100, 9.5, "348.2 > 302.2 negative 20 eV"),
    ]
    assert "Left out, because they have no index: Target." in read_markers(METHOD).notes


@pytest.mark.parametrize(
    "content",
    [
        "Marker,Index,RT,m/z,Qualifier 1\nC10,1000,4.5,57,71\nC12,1200,,,\n",
        "Alkanes of May\n\nName;Retention index;RT (s);Quant ion;Qual 1\nC12;1200;;;\nC10;1000;270,0;57;71\n",
    ],
)
def test_a_row_for_each_marker_needs_no_time_or_ion(content):
    assert read(content.encode()) == [("C10", 1000, 4.5, "57; 71"), ("C12", 1200, None, "")]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("marker,rt\nA,1\n", "no column gives the marker's index"),
        ("marker,index\nA,100\nB,two\n", "row 3, index: 'two' is not a number"),
        ("marker,index,mz\nA,100,57\nA,200,71\n", "row 3, index: 'A' has '200.0' here"),
        ("marker,index,rt\nA,100,90\nB,200,300\n", r"In which unit is 'rt'\? Please end the header with \(s\)"),
        ("marker,index,q1\nA,100,289\n", "row 2: a precursor or a qualifier needs"),
        ("marker,index\nA,\n", "no row has an index"),
    ],
)
def test_a_fault_names_file_place_and_cause(content, words):
    with pytest.raises(InputError, match=f"set.csv: .*{words}"):
        read(content.encode())


def test_typed_ions():
    first = Ion(171.1, 189.1, "positive", collision_energy=20, tolerance_ppm=5, quantifier=True)
    assert ions_from_text("189.1>171.1 Positive 20eV 5 ppm, 85;") == [first, Ion(85)]
    assert ions_from_text(ions_as_text([first, Ion(85)])) == [first, Ion(85)]
    for doubtful in ("57,1", "57 71", "nan"):
        with pytest.raises(ValueError, match="is not an ion"):
            ions_from_text(doubtful)
