"""Real peaks of every shape are found once, with the area that their formula gives."""

import numpy as np
import pytest

from confirm_app.engine.traces import IonSource, Trace
from tests.engine.peaks.builders import (
    FWHM_IN_SIGMAS,
    RATIOS,
    RT_MIN,
    SIGMA_MIN,
    SRM,
    TIMES,
    bell,
    bell_area,
    detection_of,
    ions_of,
    kinds,
    only_peak,
)

SEEDS = range(5)


def areas(peak):
    return [ion.area for ion in peak.ions]


def shares(area):
    return [area * share for share in RATIOS]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_normal_peak_has_the_figures_of_its_formula(seed):
    peak = only_peak(ions_of(bell(1e4, 5.002), seed=seed))
    assert peak.rt_min == pytest.approx(5.002, abs=0.0005)
    assert peak.fwhm_min == pytest.approx(FWHM_IN_SIGMAS * SIGMA_MIN, rel=0.03)
    assert areas(peak) == pytest.approx(shares(bell_area(1e4)), rel=0.015)
    assert [ion.height for ion in peak.ions] == pytest.approx(shares(1e4), rel=0.02)
    assert {ion.bounds_min for ion in peak.ions} == {peak.bounds_min}
    assert peak.doubts == []


@pytest.mark.parametrize("skew", [3.0, 1 / 3], ids=["tailing", "fronting"])
def test_a_skewed_peak_is_integrated_whole(skew):
    peak = only_peak(ions_of(bell(1e4, sigma_min=0.04, skew=skew)))
    assert areas(peak) == pytest.approx(shares(bell_area(1e4, 0.04, skew)), rel=0.02)
    assert peak.rt_min == pytest.approx(RT_MIN, abs=peak.fwhm_min / 10)


def test_an_exponential_tail_is_followed():
    tail = np.exp(-np.arange(200) * 0.005 / 0.06)
    signal = np.convolve(bell(1e5), tail / tail.sum())[: len(TIMES)]
    assert areas(only_peak(ions_of(signal))) == pytest.approx(shares(bell_area(1e5)), rel=0.04)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_jagged_top_is_one_peak(seed):
    rng = np.random.default_rng(seed)
    jagged = [signal * rng.normal(1, 0.15, len(TIMES)) for signal in ions_of(bell(1e5, sigma_min=0.05), seed=seed)]
    peak = only_peak(jagged)
    assert areas(peak) == pytest.approx(shares(bell_area(1e5, 0.05)), rel=0.08)
    assert "shoulder" not in kinds(peak)


def test_a_scan_that_drops_out_does_not_split_the_peak():
    signal = bell(1e4)
    signal[np.argmax(signal) + 1] = 0
    assert only_peak(ions_of(signal)).rt_min == pytest.approx(RT_MIN, abs=0.006)


@pytest.mark.parametrize("noise", [0.0, 10.0])
def test_five_points_make_a_peak(noise):
    signal = np.zeros(len(TIMES))
    signal[198:203] = 1000, 6000, 10000, 6000, 1000
    peak = only_peak(ions_of(signal, noise=noise, level=10 * noise))
    assert areas(peak) == pytest.approx(shares(24000 * 0.3), rel=0.02)  # scans are 0.3 s apart
    assert peak.rt_min == pytest.approx(RT_MIN, abs=0.001)


@pytest.mark.parametrize(
    "baseline",
    [np.full(len(TIMES), 1e6), 5000 * (TIMES - 4), 5000 * (6 - TIMES), 8e3 * np.exp(-2 * (TIMES - 4))],
    ids=["raised", "rising", "falling", "solvent tail"],
)
def test_the_baseline_is_not_part_of_the_area(baseline):
    peak = only_peak([signal + baseline for signal in ions_of(bell(1e4))])
    assert areas(peak) == pytest.approx(shares(bell_area(1e4)), rel=0.04)


def test_a_narrow_peak_is_skimmed_off_a_broad_hump():
    detection = detection_of(ions_of(bell(1e4) + bell(1e4, sigma_min=0.4)))
    [peak] = [peak for peak in detection.candidates if abs(peak.rt_min - RT_MIN) < 0.01]
    assert areas(peak) == pytest.approx(shares(bell_area(1e4)), rel=0.1)


@pytest.mark.parametrize("level", [0.0, 40.0], ids=["zero-filled", "flat"])
def test_a_baseline_without_noise_gives_no_signal_to_noise(level):
    signal = np.where(bell(1e4) > 100, bell(1e4), 0)
    peak = only_peak(ions_of(signal, noise=0, level=level))
    assert [(ion.snr, ion.noise) for ion in peak.ions] == [(None, None)] * 3
    assert areas(peak) == pytest.approx(shares(bell_area(1e4)), rel=0.01)


def test_close_isomers_are_split_at_their_valley():
    first, second = detection_of(ions_of(bell(1e4, 4.95) + bell(1e4, 5.05))).candidates
    assert (first.rt_min, second.rt_min) == pytest.approx((4.95, 5.05), abs=0.002)
    assert first.bounds_min[1] == second.bounds_min[0] == pytest.approx(5.0, abs=0.006)
    assert areas(first) + areas(second) == pytest.approx(2 * shares(bell_area(1e4)), rel=0.04)


def test_a_small_peak_on_a_tail_is_skimmed_off():
    tall = bell(1e5, 4.7, 0.04, skew=4)
    _, rider = detection_of(ions_of(tall + bell(8e3, 5.1, 0.012))).candidates
    assert areas(rider) == pytest.approx(shares(bell_area(8e3, 0.012)), rel=0.25)


def test_a_saturated_peak_is_centred_on_its_plateau():
    signals = ions_of(bell(1e5))
    signals[0] = np.minimum(signals[0], 7e4)
    peak = only_peak(signals)
    assert [ion.saturated for ion in peak.ions] == [True, False, False]
    assert peak.ions[0].rt_min == pytest.approx(RT_MIN, abs=0.003)


@pytest.mark.parametrize("kept", [slice(None, 204), slice(197, None)], ids=["end", "start"])
def test_an_ion_cut_off_inside_the_peak_is_marked(kept):
    first, second, third = ions_of(bell(1e4))
    peak = only_peak([first, Trace(TIMES[kept], second[kept], SRM), third])
    assert [ion.truncated for ion in peak.ions] == [False, True, False]
    assert peak.ions[0].area == pytest.approx(bell_area(1e4), rel=0.02)
    assert peak.ions[1].area == pytest.approx(np.trapezoid(bell(6e3)[kept], 60 * TIMES[kept]), rel=0.03)


def test_ions_need_not_share_their_times():
    later = TIMES[::2] + 0.002
    first, _, third = ions_of(bell(1e4))
    peak = only_peak([first, Trace(later, ions_of(bell(1e4, times=later))[1], SRM), third])
    assert areas(peak) == pytest.approx(shares(bell_area(1e4)), rel=0.02)


def test_an_ion_that_the_file_lacks_leaves_the_others_measured():
    first, _, third = ions_of(bell(1e4))
    absent = Trace(np.empty(0), np.empty(0), IonSource(absent="not acquired"))
    peak = only_peak([first, absent, third])
    assert [ion is not None for ion in peak.ions] == [True, False, True]


def test_a_qualifier_without_signal_is_not_seen():
    ion = only_peak(ions_of(bell(1e4), ratios=(1, 0.5, 0))).ions[2]
    assert ion is None or ion.snr < 3


@pytest.mark.parametrize("seed", SEEDS)
def test_a_brief_gap_in_the_spray_does_not_split_a_broad_peak(seed):
    signal = bell(1e4, sigma_min=0.12) * np.random.default_rng(seed).normal(1, 0.1, len(TIMES))
    signal[203:206] *= 0.3
    [ion] = only_peak(ions_of(signal, ratios=[1])).ions
    assert ion.area == pytest.approx(np.trapezoid(signal, 60 * TIMES), rel=0.06)


def test_an_erratic_qualifier_acquired_only_on_the_top_does_not_hide_the_peak():
    top = abs(TIMES - RT_MIN) < 0.04
    erratic = np.resize([2e4, 0, 0, 1e4, 0], top.sum())
    peak = only_peak([ions_of(bell(500, sigma_min=0.05))[0], Trace(TIMES[top], erratic, SRM)])
    assert peak.ions[0].area == pytest.approx(bell_area(500, 0.05), rel=0.1)


@pytest.mark.parametrize("phase", [0, 0.25, 0.5, 0.75])
def test_a_large_peak_of_four_scans_is_found_and_doubted(phase):
    times = np.arange(4 + phase * 0.04, 6, 0.04)  # 1.6 sigma apart
    peak = only_peak(ions_of(bell(1e5, times=times)), times)
    assert areas(peak) == pytest.approx(shares(bell_area(1e5)), rel=0.02) and "few_points" in kinds(peak)


@pytest.mark.parametrize("noise", [0, 30])
@pytest.mark.parametrize("points", [9, 10, 12])
def test_a_peak_that_fills_a_short_trace_is_found(points, noise):
    times = RT_MIN + SIGMA_MIN * (np.arange(points) - points / 2 + 0.3)
    peak = only_peak(ions_of(bell(1e5, times=times), noise=noise), times)
    assert areas(peak) == pytest.approx(shares(bell_area(1e5)), rel=0.05) and peak.ions[0].snr > 10


def test_a_weak_lone_ion_of_many_scans_is_found_or_reported():
    detections = [detection_of(ions_of(bell(75), [1], seed=seed)) for seed in range(50)]  # S/N about 3.3
    assert sum(bool(detection.candidates) for detection in detections) >= 45


def test_a_nearly_resolved_peak_before_a_tall_one_is_dropped_and_not_skimmed():
    small, _ = detection_of(ions_of(bell(1e4) + bell(1.2e5, 5.115))).candidates
    assert areas(small) == pytest.approx(shares(bell_area(1e4)), rel=0.06)
