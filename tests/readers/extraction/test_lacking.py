"""A file that lacks what the method needs says what it does hold."""

import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from tests.readers.extraction.cycles import cycles
from tests.support.data_files.mzml import chromatogram, spectrum
from tests.support.data_files.reading import TIMES, analyte, traces
from tests.support.shared import shared_path

SCANS = cycles(({300: 1}, {"ranges": [(50, 500)]}))


@pytest.mark.parametrize(
    ("records", "ion", "holds", "lacks"),
    [
        (SCANS, Ion(100, 300), "26 positive full scans (4.00 to 6.00 min, m/z 50 to 500)", "300 > 100"),
        (SCANS, Ion(300, polarity="negative"), "positive full scans", "Not acquired in negative mode"),
        (SCANS, Ion(600), "m/z 50 to 500", "outside the masses"),
        (SCANS[:2], Ion(300), "4.00 to 4.08 min", "search window of 4.50 to 5.50 min"),
        ([chromatogram(310, 90, TIMES, TIMES)], Ion(100, 300), "1 positive SRM chromatogram (310 > 90)", "300 > 100"),
        ([chromatogram(None, None, TIMES, TIMES, kind=1000235)], Ion(300), "no mass spectra", "300"),
        ([spectrum(None, {300: 1})], Ion(300), "1 scan without a time", "300"),
    ],
    ids=["stage", "polarity", "mass", "time", "transition", "only a TIC", "no times"],
)
def test_the_message(tmp_path, records, ion, holds, lacks):
    with pytest.raises(InputError, match=r"^run\.mzML: The file has none of the method's ions") as caught:
        traces(tmp_path, records, analyte(ion))
    held, _, reason = str(caught.value).partition(". A, ")
    assert holds in held
    assert lacks in reason


def test_real_srm_scans_without_precursors(tmp_path):
    content = shared_path("data/formats/sciex_srm_as_spectra.mzXML").read_bytes()
    with pytest.raises(InputError, match="Convert the raw file again"):
        traces(tmp_path, content, analyte(Ion(396.1, 264.1)))
