import csv
import io

from hypothesis import given, settings
from hypothesis import strategies as st

from confirm_app.engine.method import Analyte, Ion
from confirm_app.readers.methods import read_analytes, write_method_csv
from tests.support.assays import EVERY_QUANTITY_FIELD

ION = Ion(121.0284, 2300.125, "negative", "fragment", 22.5, 5, "C7H6O2", "[M-H]-", 1, quantifier=True)
ANALYTE = Analyte(
    *("A", [ION, Ion(77)], 1.125, 0.2, "C7H6O3", 138.12, "B", "analogue", True, 300, 412.5, True),
    *('searched, "twice"\nin 2025', True, True, True, 1500),
    library_as_reference=True,
    fixed_start_min=-0.25,
    fixed_end_min=0.5,
    **EVERY_QUANTITY_FIELD,
)


def test_every_plain_field_survives():
    for record in (ION, ANALYTE):
        bare = Ion(1) if record is ION else Analyte("", [])
        unset = {name for name in record.__struct_fields__ if getattr(record, name) == getattr(bare, name)}
        assert unset <= {"library_spectrum", "overrides"}
    analytes = [ANALYTE, Analyte("B", [Ion(100)])]
    assert read_analytes(write_method_csv(analytes).encode()) == analytes


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.text("=+-@'\",;|#1aé \\", min_size=1, max_size=8).filter(lambda name: name == name.strip()))
def test_any_name_stays_text_and_reads_back(name):
    analytes = [Analyte(name, [Ion(100.5)], 1.5)]
    text = write_method_csv(analytes)
    assert list(csv.reader(io.StringIO(text)))[1][0][0] not in "=+-@"
    assert read_analytes(text.encode()) == analytes
