"""S/N against calculations by hand."""

import numpy as np
import pytest

from confirm_app.engine.method import Settings
from confirm_app.engine.peaks import integrate, processing_description, snr_definition
from tests.engine.peaks.builders import TIMES, bell, detection_of, ions_of, only_peak, srm

RIPPLE = 100 + 10 * np.resize([1.0, -1, -1, 1], len(TIMES))  # no drift over a multiple of four points
QUIET_MIN = (4.1975, 4.3975)  # 40 points
TRIANGLE = np.maximum(1000 - 2e4 * abs(TIMES - 5), 0)


def by_hand(signal, **settings):
    trace = np.where(abs(TIMES - 5) < 0.2, 100, RIPPLE) + signal
    run = srm([trace], smoothing_points=1, **settings)
    return integrate(*run, 0, bounds_min=(4.9, 5.1), noise_region_min=QUIET_MIN).ions[0]


def test_peak_to_peak():
    ion = by_hand(TRIANGLE)
    assert (ion.height, ion.noise, ion.snr) == pytest.approx((1000, 20, 2 * 1000 / 20))
    assert ion.area == pytest.approx(1000 * 6 / 2)


def test_root_mean_square():
    ion = by_hand(TRIANGLE, noise="rms")
    deviation = (40 * 10**2 / 38) ** 0.5  # the fitted line takes two degrees of freedom
    assert (ion.noise, ion.snr) == pytest.approx((deviation, 1000 / deviation))


def test_drift_is_not_noise():
    assert by_hand(TRIANGLE + 300 * (TIMES - 4)).snr == pytest.approx(100)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("points", [None, 1, 9])
def test_the_stored_region_gives_the_stored_noise_whatever_the_smoothing(seed, points):
    signals = ions_of(bell(1e3), seed=seed)
    peak = only_peak(signals, smoothing_points=points)
    for ion, signal in zip(peak.ions, signals, strict=True):
        start_min, end_min = ion.noise_region_min
        inside = (start_min <= TIMES) & (end_min >= TIMES)
        residual = signal[inside] - np.polyval(np.polyfit(TIMES[inside], signal[inside], 1), TIMES[inside])
        assert ion.snr == pytest.approx(2 * ion.height / np.ptp(residual))
        assert inside.sum() >= 20 and (end_min < peak.bounds_min[0] or start_min > peak.bounds_min[1])


def test_the_region_holds_no_other_peak():
    peak = detection_of(ions_of(bell(1e3) + bell(1e5, 4.75))).candidates[1]
    assert all(ion.noise < 70 for ion in peak.ions)  # seven standard deviations


def test_a_step_before_the_peak_is_not_taken_for_noise():
    assert only_peak(ions_of(bell(1e4) + 2e3 * (TIMES < 4.75))).ions[0].noise < 70


@pytest.mark.parametrize(("snr", "least_found"), [(10, 100), (5, 98), (4, 90), (3, 50)])
def test_weak_peaks_are_found(snr, least_found):
    height = snr * 45 / 2  # 50 points of normal noise span about 4.5 standard deviations
    detections = [detection_of(ions_of(bell(height), seed=seed)) for seed in range(100)]
    assert sum([abs(peak.rt_min - 5) < 0.03 for peak in own.candidates] == [True] for own in detections) >= least_found


def test_the_wording_follows_the_settings():
    assert "2H/h" in snr_definition(Settings()) and "H/s" in snr_definition(Settings(noise="rms"))
    text = processing_description(Settings(abundance="height", smoothing_points=5, background_scans=0))
    assert all(words in text for words in ("heights", "over 5 points", "without background subtraction"))


@pytest.mark.parametrize("edge_min", [4.5, 5.5])
@pytest.mark.parametrize("step_min", [0.005, 0.04])
def test_a_peak_cut_off_at_the_end_of_the_trace_is_not_taken_for_noise(edge_min, step_min):
    times = np.arange(4.5, 5.501, step_min)
    signal = bell(3e3, 5, 0.05, times) + bell(1e5, edge_min, 0.08, times)
    peak = min(detection_of(ions_of(signal), times).candidates, key=lambda peak: abs(peak.rt_min - 5))
    assert peak.rt_min == pytest.approx(5, abs=0.01) and all(ion.noise < 70 for ion in peak.ions)
