"""SRM and SIM stored as spectra."""

import pytest

from confirm_app.engine.method import Ion
from tests.readers.extraction.cycles import cycles
from tests.support.data_files.mzml import SIM, SRM, cv, precursor, spectrum
from tests.support.data_files.reading import TIMES, analyte, levels, traces


def srm(precursor_mz, peaks, *, energy=None, windows=True, **how):
    ranges = [(mz - 0.001, mz + 0.001) for mz in peaks] if windows else ()
    return peaks, {"terms": (SRM,), "precursors": precursor(precursor_mz, energy=energy), "ranges": ranges} | how


@pytest.mark.parametrize("windows", [True, False])
def test_compounds_that_share_a_precursor_all_get_their_traces(tmp_path, windows):
    first, second = {100: 1, 120: 2}, {110: 3, 130: 4}
    records = [
        *cycles(srm(300, first, windows=windows), times=TIMES[:30]),
        *cycles(srm(300, dict(sorted((first | second).items())), windows=windows), times=TIMES[30:70]),
        *cycles(srm(300, second, windows=windows), times=TIMES[70:]),
    ]
    analytes = analyte(Ion(100, 300), Ion(120, 300), rt_min=4.7), analyte(Ion(110, 300), Ion(130, 300), rt_min=5.3)
    found = traces(tmp_path, records, *analytes)
    assert levels(found) == [{1}, {2}, {3}, {4}]
    assert [len(trace.rt_min) for trace in found] == [70, 70, 71, 71]


def test_a_scan_for_each_compound_of_a_precursor(tmp_path):
    records = cycles(srm(300, {100: 1}), srm(300, {110: 2}), srm(310, {100: 3}))
    assert levels(traces(tmp_path, records, analyte(Ion(100, 300)), analyte(Ion(110, 300)))) == [{1}, {2}]


def test_one_transition_in_two_functions(tmp_path):
    records = cycles(srm(300, {100: 1}, name="function=1 scan=@"))
    records += cycles(srm(300, {100: 2}, name="function=2 scan=@"), times=TIMES[::4] + 0.41)
    assert levels(traces(tmp_path, records, analyte(Ion(100, 300)), analyte(Ion(100, 300), rt_min=5.4))) == [{1}, {2}]


def test_the_other_polarity_and_energy_stay_out(tmp_path):
    records = cycles(srm(300, {100: 1}, energy=10), srm(300, {100: 2}, energy=30), srm(300, {100: 3}, polarity="-"))
    ions = Ion(100, 300, "positive", collision_energy=30), Ion(100, 300, "negative")
    assert levels(traces(tmp_path, records, *map(analyte, ions))) == [{2}, {3}]


def test_close_products_whose_windows_are_listed_in_another_order(tmp_path):
    records = cycles(srm(300, {100.1: 1, 101.0: 2}, ranges=[(100.9, 101.1), (100.0, 100.2)]))
    assert levels(traces(tmp_path, records, analyte(Ion(100.1, 300), Ion(101.0, 300)))) == [{1}, {2}]


def test_products_known_only_from_the_filter_line(tmp_path):
    line = cv(1000512, "+ c ESI SRM ms2 300.100 [99.500-100.500, 149.500-150.500]")
    records = cycles(({99.9: 1, 100.1: 2}, {"level": 2, "polarity": None, "in_scan": line}))
    assert levels(traces(tmp_path, records, analyte(Ion(100, 300.1, "positive"), Ion(150, 300.1)))) == [{3}, {0}]


def test_reported_masses_may_waver(tmp_path):
    waver = [srm(300, {100 + index % 3 / 20: 1}, windows=False) for index in range(len(TIMES))]
    records = [spectrum(time, peaks, **how) for time, (peaks, how) in zip(TIMES, waver, strict=True)]
    assert len(traces(tmp_path, records, analyte(Ion(100, 300)))[0].rt_min) == len(TIMES)


def test_sim_scans_cover_only_the_masses_that_they_list(tmp_path):
    records = cycles(({91: 1, 182: 2}, {"terms": (SIM,), "ranges": [(91, 182)]}))
    found = traces(tmp_path, records, analyte(Ion(91), Ion(182), Ion(105)))
    assert levels(found) == [{1}, {2}, "m/z 105 lies outside the masses that were scanned"]
    assert found[0].source.acquisition == "sim"


def test_a_plain_scan_for_each_mass_is_sim(tmp_path):
    records = cycles(*(({mz: mz}, {"ranges": [(mz, mz)]}) for mz in range(217, 229)))
    found = traces(tmp_path, records, analyte(Ion(218), Ion(228)))
    assert levels(found) == [{218}, {228}]
    assert found[0].source.acquisition == "sim"


@pytest.mark.parametrize(("acquisition", "level"), [(None, 2), ("sim", 2), ("full_scan", 1)])
def test_sim_beside_full_scans(tmp_path, acquisition, level):
    records = cycles(({91: 1}, {"ranges": [(50, 500)]}), ({91: 2}, {"terms": (SIM,)}))
    assert levels(traces(tmp_path, records, analyte(Ion(91)), acquisition=acquisition)) == [{level}]
