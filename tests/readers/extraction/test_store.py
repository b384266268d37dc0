import numpy as np
import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from confirm_app.readers.extraction import open_extraction
from tests.support.data_files.mzml import chromatogram, document, spectrum
from tests.support.data_files.reading import TIMES, analyte, extracted

RECORDS = [
    *(spectrum(time, {200.123456789: n, 77: 5}, ranges=[(50, 500)]) for n, time in enumerate(TIMES, 1)),
    chromatogram(300, 100, TIMES, np.arange(101)),
    chromatogram(300, 110, TIMES[:60], np.arange(60) * 2),
]
ANALYTES = analyte(Ion(100, 300), Ion(110, 300), Ion(120, 300)), analyte(Ion(77), Ion(200.1), rt_min=5.905)


@pytest.fixture(params=["without a store", "just written", "opened again"])
def extraction(request, tmp_path):
    store = None if request.param == "without a store" else tmp_path / "new" / "store"
    found = extracted(tmp_path, RECORDS, *ANALYTES, store=store)
    if request.param == "opened again":
        found.close()
        (tmp_path / "run.mzML").unlink()
        found = open_extraction(store)
    with found:
        yield found


def test_chromatograms(extraction):
    first, shorter, missing = extraction.traces(0)
    assert (first.rt_min.tolist(), first.intensity.tolist()) == (TIMES.tolist(), list(range(101)))
    assert (shorter.rt_min.tolist(), shorter.intensity[-1]) == (TIMES[:60].tolist(), 118)
    assert (first.rt_min.dtype, first.intensity.dtype) == (np.float64, np.float32)  # as precise as the file
    assert missing.source.absent and not len(missing.rt_min)
    assert extraction.scans(0, 0) is None
    assert "2 positive SRM chromatograms" in extraction.info.holds


def test_whole_spectra_are_kept_around_an_analyte(extraction):
    trace, scans = extraction.traces(1)[1], extraction.scans(1, 1)
    assert scans.rt_min.tolist() == trace.rt_min.tolist() == TIMES[21:].tolist()  # the window, and a minute more
    assert scans.scan_numbers.tolist() == trace.intensity.tolist() == list(range(22, 102))
    assert set(trace.measured_mz) == {200.123456789}
    assert scans.scan_range == (50, 500)
    assert [values.tolist() for values in scans.read(3)] == [[77, 200.123456789], [5, 25]]


def test_the_same_input_gives_the_same_bytes(tmp_path):
    for name in "ab":
        extracted(tmp_path, RECORDS, *ANALYTES, store=tmp_path / name).close()
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_a_failure_leaves_nothing(tmp_path):
    with pytest.raises(InputError, match="cut short"):
        extracted(tmp_path, document(*RECORDS)[:-50], *ANALYTES, store=tmp_path / "store")
    assert [path.name for path in tmp_path.iterdir()] == ["run.mzML"]


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda data: data[:-1], lambda data: data[999:], lambda data: data[99:]]
)
def test_a_damaged_store(tmp_path, damage):
    store = tmp_path / "store"
    extracted(tmp_path, RECORDS, *ANALYTES, store=store).close()
    store.write_bytes(damage(store.read_bytes()))
    with pytest.raises(InputError, match="store: The stored traces are damaged"):
        open_extraction(store)
