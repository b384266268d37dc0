"""What is not a peak never becomes one."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from confirm_app.engine.errors import InputError
from tests.engine.peaks.builders import RT_MIN, TIMES, bell, bell_area, detection_of, ions_of, kinds, only_peak

BASELINES = pytest.mark.parametrize(("noise", "level"), [(10, 100), (0, 0), (0, 40)], ids=["noisy", "zero", "flat"])


def placed(*values, first=200):
    signal = np.zeros(len(TIMES))
    signal[first : first + len(values)] = values
    return signal


def test_noise_holds_no_peak():
    assert [seed for seed in range(100) if detection_of(ions_of(placed(), seed=seed)).candidates] == []


@pytest.mark.parametrize("mean", [0.05, 0.5, 5])
def test_counting_noise_holds_no_peak(mean):
    counts = np.random.default_rng(1).poisson(mean, (40, 3, len(TIMES)))
    assert not any(detection_of(list(250.0 * own)).candidates for own in counts)


@BASELINES
@pytest.mark.parametrize("values", [(1e5,), (1e5, 8e4), (1e5, 0, 9e4), (1e5, 0, 9e4, 0, 1e5)])
def test_spikes_on_all_ions_are_no_peak(values, noise, level):
    assert detection_of(ions_of(placed(*values), noise=noise, level=level)).candidates == []


@pytest.mark.parametrize("share", [0.02, 0.1, 0.2])
def test_a_flat_baseline_full_of_spikes_holds_no_peak(share):
    rng = np.random.default_rng(2)
    shape = (40, 3, len(TIMES))
    traces = rng.normal(4, 0.05, shape) + (rng.random(shape) < share) * rng.exponential(1000, shape)
    assert not any(detection_of(list(own)).candidates for own in traces)


@BASELINES
@pytest.mark.parametrize(
    "raised", [TIMES > 5, TIMES < 5, (TIMES > 4.95) & (TIMES < 5.05)], ids=["up", "down", "up and down"]
)
def test_a_step_is_no_peak(raised, noise, level):
    assert detection_of(ions_of(1e4 * raised, noise=noise, level=level)).candidates == []


@BASELINES
def test_a_slope_is_no_peak(noise, level):
    assert detection_of(ions_of(1e4 * (TIMES - 4), noise=noise, level=level)).candidates == []


@pytest.mark.parametrize("ratios", [(1, 0.6, 0.3), (1, 0, 0)])
def test_four_scans_on_an_empty_trace_are_no_peak_but_are_reported(ratios):
    detection = detection_of(ions_of(placed(3e3, 1e4, 9e3, 2e3), ratios, noise=0, level=0))
    assert (detection.candidates, kinds(detection)) == ([], {"few_points"})


def test_a_trace_that_ends_on_a_rising_flank_is_reported():
    kept = TIMES < 4.98
    detection = detection_of([signal[kept] for signal in ions_of(bell(1e4))], TIMES[kept])
    assert (detection.candidates, kinds(detection)) == ([], {"truncated"})


def test_a_spike_beside_a_peak_leaves_it_as_it_is():
    peak = only_peak(ions_of(bell(1e4) + placed(1e6, first=240)))
    assert peak.rt_min == pytest.approx(RT_MIN, abs=0.001)
    assert peak.ions[0].area == pytest.approx(bell_area(1e4), rel=0.02)


def test_a_spike_does_not_stand_in_for_a_missing_qualifier():
    first, second, third = ions_of(bell(1e4), ratios=(1, 0.6, 0))
    ion = only_peak([first, second, third + placed(3e4)]).ions[2]
    assert ion is None or ion.snr < 3


def test_a_neighbours_flank_does_not_stand_in_for_a_missing_qualifier():
    first, second, third = ions_of(bell(1e4), ratios=(1, 0.6, 0))
    peak, _ = detection_of([first, second, third + bell(5e4, 5.16, 0.04)]).candidates
    assert peak.rt_min == pytest.approx(RT_MIN, abs=0.002)
    assert peak.ions[2] is None


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_an_intensity_that_is_no_number_is_refused(value):
    with pytest.raises(InputError, match=r"Analyte.*not finite"):
        detection_of(ions_of(bell(1e4) + placed(value)))


def test_a_short_trace_of_smoothed_noise_seldom_holds_a_peak():
    times, rng = np.arange(4.5, 5.5, 0.025), np.random.default_rng(3)
    traces = 100 + sliding_window_view(rng.normal(0, 10, (200, 3, len(times) + 3)), 4, axis=2).mean(axis=3)
    assert sum(bool(detection_of(list(own), times).candidates) for own in traces) <= 10
