import gzip

import pytest

from confirm_app.engine.method import Ion
from confirm_app.readers.data import andi, summarize
from tests.support.data_files.andi import document
from tests.support.data_files.reading import TIMES, analyte, levels, read, refusal, saved, traces

SCANS = [{50: 1, 91.5: 2}, {}, {77: 3, 105: 4, 182: 5}]


def varying(index, **more):
    return {40.0 + index % 7: 9, 91.0: 5, 150.0 + index % 5: 9}


@pytest.mark.parametrize(
    "how",
    [
        {},
        {"version": 2},
        {"in_records": True},
        {"mass_type": ">f8", "intensity_type": ">i4"},
        {"mass_type": ">i2", "scale": 0.05, "in_records": True},
    ],
    ids=str,
)
def test_layouts(tmp_path, monkeypatch, how):
    monkeypatch.setattr(andi, "BLOCK_POINTS", 4)
    found = read(tmp_path, document([60, 90, 120], SCANS, **how))
    assert [(scan.number, scan.rt_min) for scan, _, _ in found] == [(1, 1), (2, 1.5), (3, 2)]
    assert [dict(zip(mz, intensity, strict=True)) for _, mz, intensity in found] == SCANS


def test_gzip_and_the_header(tmp_path):
    said = {"test_ionization_mode": "Electron Impact", "experiment_date_time_stamp": "20240301093000+0100"}
    summary = summarize(saved(tmp_path, gzip.compress(document([1, 2, 3], SCANS, **said))))
    assert (summary.format, summary.separation, summary.ionization) == ("ANDI netCDF", "gc", "ei")
    assert (summary.started_at, summary.intensity_sum) == ("2024-03-01T09:30:00+0100", 15)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (document([1, 2, 3], SCANS)[:-4], "cut short"),
        (document([-9999] * 3, SCANS), "no times"),
        (document([1], [{50: 9.96921e36}]), "never written"),
        (document([1], [{50: -2147483647}], intensity_type=">i4"), "never written"),
    ],
    ids=["cut", "no times", "float fill", "integer fill"],
)
def test_an_unfinished_export_is_refused(tmp_path, content, cause):
    assert cause in refusal(tmp_path, content)


def test_masses_in_descending_order(tmp_path):
    scans = [dict(reversed(varying(index).items())) for index in range(len(TIMES))]
    [trace] = traces(tmp_path, document(TIMES * 60, scans), analyte(Ion(91)))
    assert (levels([trace]), trace.source.acquisition) == ([{5}], "full_scan")


def test_sim_exported_as_mass_scans_covers_only_its_masses(tmp_path):
    found = traces(tmp_path, document(TIMES * 60, [{91: 5, 182: 6}] * len(TIMES)), analyte(Ion(182), Ion(105)))
    assert found[0].source.acquisition == "sim"
    assert levels(found) == [{6}, "m/z 105 lies outside the masses that were scanned"]


def test_sim_and_full_scans_in_turn_are_not_mixed(tmp_path):
    scans = [{182: 70, 184: 80} if index % 2 else varying(index) | {182: 1} for index in range(len(TIMES))]
    found = traces(tmp_path, document(TIMES * 60, scans), analyte(Ion(91)), analyte(Ion(182), Ion(184)))
    assert levels(found) == [{5}, {70}, {80}]
