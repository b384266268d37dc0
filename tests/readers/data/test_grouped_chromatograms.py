"""Consecutive chromatograms are decoded together. Each must still get its own arrays, and its own error."""

import numpy as np
import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from confirm_app.engine.run import Chromatograms
from confirm_app.readers.data import open_run
from confirm_app.readers.data.mzml import fast
from tests.support.data_files.mzml import MINUTE, SECOND, array, chromatogram, document
from tests.support.data_files.reading import TIMES, analyte, levels, saved, set_limits, traces

TIME, INTENSITY = 1000595, 1000515
WANTED = analyte(*(Ion(100 + index, 300) for index in range(8)))


def eight(**changed):
    """Transition n has the level n + 1."""
    records = [chromatogram(300, 100 + index, TIMES, np.full(len(TIMES), index + 1)) for index in range(8)]
    return [changed.get(f"at_{index}", record) for index, record in enumerate(records)]


def read_in_groups(path):
    found, sizes = [], []
    with open_run(path) as run:
        for record in run.grouped():
            group = record if isinstance(record, Chromatograms) else Chromatograms.of(record)
            sizes.append(len(group.monitored))
            for monitored, (times, values) in zip(group.monitored, group.read(range(sizes[-1])), strict=True):
                found.append((monitored.mz, times.tolist(), values.tolist()))
    return found, sizes


@pytest.mark.parametrize("packing", ["zlib", "none", "zstd"])
@pytest.mark.parametrize(("unit", "per_minute"), [(MINUTE, 1), (SECOND, 60)])
@pytest.mark.parametrize("seed", range(4))
def test_each_gets_the_arrays_that_were_written(tmp_path, monkeypatch, packing, unit, per_minute, seed):
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(fast, "HEAD_BYTES", 1000)
    monkeypatch.setattr(fast, "BLOCK_BYTES", 12_000)
    written, records, minutes = [], [], np.arange(9.0)
    for index in range(60):
        if rng.random() < 0.4:  # the others share the times of the one before
            minutes = np.arange(rng.integers(1, 12)) + float(rng.integers(3))
        values = rng.integers(0, 1000, len(minutes))
        arrays = array(TIME, minutes * per_minute, "<f8", packing, unit) + array(INTENSITY, values, "<f4", packing)
        records.append(chromatogram(300, 100 + index, minutes, values, arrays=arrays))
        written.append((100 + index, minutes.tolist(), values.tolist()))
    found, sizes = read_in_groups(saved(tmp_path, document(*records, indexed=True)))
    assert found == written
    assert len(sizes) > 2 and max(sizes) > 8


def test_unwanted_traces_and_other_kinds_shift_nothing(tmp_path):
    records = eight()
    records.insert(5, chromatogram(700, 100, TIMES, np.full(len(TIMES), 99)))
    records.insert(2, chromatogram(300, 104, TIMES, np.full(len(TIMES), 98), kind=1000235))
    assert levels(traces(tmp_path, records, WANTED)) == [{level} for level in range(1, 9)]


def test_a_trace_that_names_no_masses_shifts_nothing(tmp_path):
    records = [chromatogram(300, 100 + index, TIMES, np.full(len(TIMES), index + 1), kind=None) for index in range(8)]
    records.insert(3, chromatogram("0", "0", TIMES, np.full(len(TIMES), 99), kind=None))
    assert levels(traces(tmp_path, records, WANTED)) == [{level} for level in range(1, 9)]


@pytest.mark.parametrize("declared", ["100", "102", "", "x"])
def test_a_length_that_is_declared_wrongly_cuts_no_trace(tmp_path, declared):
    odd = eight()[3].replace('defaultArrayLength="101"', f'defaultArrayLength="{declared}"')
    found = traces(tmp_path, eight(at_3=odd), WANTED)
    assert [trace.intensity.tolist() for trace in found] == [[level] * 101 for level in range(1, 9)]


def test_times_out_of_order_are_sorted_for_each_trace_that_shares_them(tmp_path):
    records = [chromatogram(300, 100 + index, [5.1, 4.9, 5.0], [3 * index, index, 2 * index]) for index in range(8)]
    found = traces(tmp_path, records, WANTED)
    assert [trace.intensity.tolist() for trace in found] == [[index, 2 * index, 3 * index] for index in range(8)]


@pytest.mark.parametrize(
    ("damaged", "cause"),
    [
        (chromatogram(300, 103, TIMES, np.full(101, np.nan)), "not numbers"),
        (chromatogram(300, 103, TIMES, np.ones(90)), "101 time values but 90 intensities"),
        (chromatogram(300, 103, TIMES, np.ones(101)).replace("<binary>", "<binary>AAAA"), "damaged"),
        (chromatogram(300, 103, TIMES, np.ones(101)).replace("<binary>", "<binary>?"), "not valid base64"),
        (
            chromatogram(300, 103, TIMES[:90], np.ones(90)).replace(
                array(TIME, TIMES[:90], unit=MINUTE), array(TIME, TIMES, unit=MINUTE)
            ),
            "101 time values but 90 intensities",
        ),
    ],
    ids=["NaN", "too few values", "zlib", "base64", "its neighbour's times"],
)
def test_a_damaged_trace_is_named(tmp_path, damaged, cause):
    with pytest.raises(InputError, match=f"chromatogram 'trace 4'.*{cause}"):
        traces(tmp_path, eight(at_3=damaged), WANTED)


def test_the_limit_on_an_array_holds(tmp_path, monkeypatch):
    set_limits(monkeypatch, array_length=100)
    with pytest.raises(InputError, match=r"chromatogram 'trace 1'.*limit"):
        traces(tmp_path, eight(), WANTED)


def test_pymzml_takes_over_after_a_group_without_loss_or_repeat(tmp_path):
    odd = eight()[6].replace("<precursor>", "<!-- note --><precursor>")
    found, sizes = read_in_groups(saved(tmp_path, document(*eight(at_6=odd))))
    assert ([mz for mz, _, _ in found], sizes) == (list(range(100, 108)), [6, 1, 1])


@pytest.mark.parametrize("entry", ['<offset idRef="a&b">7</offset>', '<offset idRef="a<b">7</offset>', "<offset>7"])
def test_a_damaged_index_is_still_noticed(tmp_path, entry):
    sound = '<offset idRef="scan=1">7</offset>'
    with pytest.raises(InputError, match="The XML is damaged"):
        traces(tmp_path, document(*eight(), indexed=True).replace(sound, sound + entry + sound), WANTED)
