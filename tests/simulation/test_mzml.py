import hashlib
import re

import numpy as np
import pymzml
import pytest

from confirm_app.engine.method import Ion
from confirm_app.simulation import SIMULATED_MARK, Chromatogram, Spectrum, write_mzml

AXIS, INTENSITIES = np.array([100.125, 200.0625]), np.array([5.0, 7.5])


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "run & é.mzML"
    write_mzml(
        path,
        spectra=[Spectrum(1.5, AXIS, INTENSITIES), Spectrum(1.75, AXIS, INTENSITIES, "negative", precursor_mz=300.25)],
        chromatograms=[Chromatogram(Ion(100, 200, "negative"), AXIS, INTENSITIES), Chromatogram(Ion(57), AXIS, AXIS)],
    )
    return path


def test_pymzml_reads_what_was_written(path):
    with pymzml.run.Reader(str(path), skip_chromatogram=False) as reader:
        first, second, transition, _ = list(reader)
    assert (first.ms_level, first.scan_time_in_minutes(), list(first.mz), list(first.i)) == (1, 1.5, [*AXIS], [5, 7.5])
    assert (second.ms_level, second.selected_precursors[0]["mz"]) == (2, 300.25)
    assert (list(transition.time), list(transition.i)) == ([*AXIS], [5, 7.5])


def test_index_checksum_and_mark(path):
    data = path.read_bytes()
    starts = [data[int(offset) :].split()[0] for offset in re.findall(rb">(\d+)</(?:offset|indexListOffset)>", data)]
    assert starts == [b"<spectrum"] * 2 + [b"<chromatogram"] * 2 + [b"<indexList"]
    head, tag, tail = data.partition(b"<fileChecksum>")
    assert tail[:40].decode() == hashlib.sha1(head + tag).hexdigest()
    assert SIMULATED_MARK.encode() in data[:2000]


@pytest.mark.parametrize("count", [None, 2])
def test_a_generator_needs_its_true_count(tmp_path, count):
    with pytest.raises(ValueError, match="spectrum"):
        write_mzml(tmp_path / "a.mzML", spectra=iter([Spectrum(1, AXIS, AXIS)]), spectrum_count=count)
