"""The quick reader must give what pymzml gives."""

import gzip

import numpy as np
import pymzml
import pytest
from msgspec.structs import astuple

from confirm_app.readers.data.mzml import fast, general
from confirm_app.readers.data.mzml.header import MzmlGuard
from confirm_app.readers.data.mzml.shape import Unusual
from tests.support.data_files.mzml import chromatogram, document, precursor, spectrum
from tests.support.data_files.reading import read, saved
from tests.support.shared import shared_path


def mixed_records(seed):
    rng = np.random.default_rng(seed)
    for index in range(40):
        peaks = dict(zip(np.sort(rng.uniform(50, 900, rng.integers(1, 80))), rng.uniform(0, 1e6, 80), strict=False))
        selected = precursor(rng.uniform(100, 900), (1, 1), 30) if rng.random() < 0.5 else ""
        yield spectrum(index / 10, peaks, precursors=selected, polarity=rng.choice(["+", "-"]), ranges=[(50, 900)])
    for index in range(10):
        yield chromatogram(300 + index // 3, 100 + index, np.arange(30) + index // 3, rng.uniform(0, 1e6, 30))


def everything(reader, path):
    guard = MzmlGuard()
    records = [(astuple(r)[:-1], *(a.tolist() for a in r.read())) for r in reader.read_records(path, guard)]
    return records, guard.info()


@pytest.mark.parametrize("seed", range(3))
def test_equal_to_plain_pymzml(tmp_path, seed):
    path = saved(tmp_path, document(*mixed_records(seed)))
    theirs = list(pymzml.run.Reader(str(path), skip_chromatogram=False))
    ours = list(fast.read_records(path, MzmlGuard()))
    assert len(ours) == len(theirs) == 50
    for scan, their in zip(ours[:40], theirs, strict=False):
        assert (scan.number, scan.event.ms_level, scan.rt_min) == (
            their.ID,
            their.ms_level,
            their.scan_time_in_minutes(),
        )
        np.testing.assert_array_equal(scan.read(), [their.mz, their.i])
    for trace, their in zip(ours[40:], theirs[40:], strict=True):
        np.testing.assert_array_equal(trace.read(), [their.time, their.i])


@pytest.mark.parametrize("block_bytes", [1, 7, 100, 1001])
def test_wherever_the_blocks_end(tmp_path, monkeypatch, block_bytes):
    path = saved(tmp_path, document(*list(mixed_records(5))[34:44], indexed=True).replace("trace", "µ"))
    expected = everything(general, path)
    monkeypatch.setattr(fast, "HEAD_BYTES", 60)
    monkeypatch.setattr(fast, "BLOCK_BYTES", block_bytes)
    assert everything(fast, path) == expected


def test_pymzml_takes_over_in_mid_file_without_loss_or_repeat(tmp_path):
    records = [spectrum(index, {100: index}) for index in range(9)]
    records[5] = records[5].replace("<scan>", "<!-- note --><scan>")
    with pytest.raises(Unusual):
        everything(fast, saved(tmp_path, document(*records)))
    assert [intensity for _, _, [intensity] in read(tmp_path, document(*records))] == list(range(9))


def test_gzip_takes_the_quick_way_too(tmp_path):
    path = saved(tmp_path, gzip.compress(document(*mixed_records(1)).encode()))
    assert everything(fast, path) == everything(general, path)


def test_real_files_take_the_quick_way_and_read_the_same():
    folders = [shared_path("data/formats"), *shared_path("data/batches").iterdir()]
    for folder in folders:
        paths = sorted(path for path in folder.iterdir() if ".mzml" in path.name.lower())
        for path in paths if folder.name == "formats" else paths[:1]:
            assert everything(fast, path) == everything(general, path), path.name


def test_records_that_differ_in_a_term_of_the_same_length_are_told_apart(tmp_path):
    records = [spectrum(index, {100: index}, polarity=sign) for index, sign in enumerate("+-+--+")]
    scans = fast.read_records(saved(tmp_path, document(*records)), MzmlGuard())
    assert [scan.event.polarity[:3] for scan in scans] == ["pos", "neg", "pos", "neg", "neg", "pos"]
