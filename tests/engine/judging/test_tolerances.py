"""The limits that all standards share, each from just inside and just outside."""

import pytest

from confirm_app.engine.method import LibrarySpectrum
from confirm_app.engine.table import LeftOut, Rulings
from tests.support.peak_tables import (
    AORC,
    ISO,
    WADA,
    judged,
    measured,
    outcome,
    peak,
    scanned,
    statuses,
    transitions,
    verdict,
    with_ion,
)


@pytest.mark.parametrize(
    ("how", "mz", "tolerance_da"),
    [("", 91, 0.5), ("accurate spectrum", 91, 0.01), ("accurate spectrum", 1000, 0.02)],
    ids=["unit mass", "0.01 Da", "20 ppm"],
)
def test_when_two_peaks_are_the_same_ion(how, mz, tolerance_da):
    reference = peak(100, 60, 30, extra={mz: 15})
    for apart_da, same in ((tolerance_da, True), (tolerance_da + 1e-6, False)):
        sample = peak(100, 60, 30, extra={mz + apart_da: 15})
        assert verdict(AORC, reference, sample, f"gc ei full_scan {how}") == outcome(same)


@pytest.mark.parametrize(("weaker", "expected"), [(4, ["pass"]), (3.999, ["pass", "warning"])])
def test_an_ion_that_is_over_ten_times_weaker_in_the_other_spectrum_warns(weaker, expected):
    strong, weak = (peak(100, 60, 30, extra={160: abundance}) for abundance in (40, weaker))
    assert statuses(judged(AORC, strong, weak, "gc ei full_scan"), "reference_ions_present") == expected
    assert statuses(judged(AORC, weak, strong, "gc ei full_scan"), "extraneous_ions") == expected


@pytest.mark.parametrize(("rt", "status"), [(6.05, "warning"), (6.0501, "pass")])
def test_an_apex_more_than_a_fifth_of_the_width_away_shows_an_interference(rt, status):
    three, rulings = transitions(100, 60, 30), Rulings(left_out=[LeftOut(2, "Interfered")])
    assert statuses(judged(WADA, three, with_ion(three, 2, rt_min=rt), rulings=rulings), "interference") == [status]


@pytest.mark.parametrize(("scan_range", "passes"), [((55, 400), False), ((55.1, 400), True)])
def test_a_library_ion_counts_from_the_start_of_the_scan_range(scan_range, passes):
    scan = scanned(peak(100, 60, 40, extra={}), scan_range)
    entry = LibrarySpectrum("Entry", [(280, 100), (230, 60), (190, 40), (55, 200)])  # the factor is 50 or 100
    assert verdict(ISO, scan, how="gc ei full_scan", library_spectrum=entry) == outcome(passes)


@pytest.mark.parametrize(("scan_range", "passes"), [((50, 400), False), ((50, 399.9), True)])
def test_a_library_ion_counts_up_to_the_end_of_the_scan_range(scan_range, passes):
    scan = scanned(peak(100, 60, 40, extra={}), scan_range)
    entry = LibrarySpectrum("Entry", [(280, 100), (230, 60), (190, 40), (400, 200)])
    assert verdict(ISO, scan, how="gc ei full_scan", library_spectrum=entry) == outcome(passes)


@pytest.mark.parametrize(("mz", "passes"), [(199.999, True), (200, False)])
def test_a_wider_limit_for_low_masses_ends_at_mz_200(mz, passes):
    two = peak(100, 60, mzs=(mz, 120))
    found = verdict(ISO, measured(two), measured(two, 0.0015), "lc esi sim accurate", overrides={"low_mass_mda": 2})
    assert found == outcome(passes)


def test_a_stricter_signal_rule_leaves_the_limit_of_detection_at_three():
    two, stricter = transitions(100, 60), {"min_snr": 10}
    assert verdict(WADA, two, with_ion(two, 0, snr=3), overrides=stricter) == "not_identified"
    result = judged(WADA, two, with_ion(two, 0, snr=2.999), overrides=stricter)
    assert (result.verdict, result.checks[result.deciding_check].low) == ("not_detected", 3)
