import numpy as np
import pytest

from confirm_app.engine.traces import Trace
from tests.engine.peaks.builders import SRM, TIMES, bell, detection_of, ions_of, kinds, only_peak


def with_second_ion(signal):
    first, second, third = ions_of(bell(1e4), ratios=(1, 0, 0.3))
    return [first, second + signal, third]


def message(peak, kind):
    [text] = [doubt.message for doubt in peak.doubts if doubt.kind == kind]
    return text


@pytest.mark.parametrize("skew", [1, 2])
def test_clean_peaks_raise_no_doubt(skew):
    assert [seed for seed in range(40) if only_peak(ions_of(bell(3e3, skew=skew), seed=seed)).doubts] == []


@pytest.mark.parametrize("signal", [bell(6e3, 5.03), bell(4e3, sigma_min=0.01)], ids=["late", "narrow"])
def test_an_ion_of_another_shape_is_named(signal):
    assert message(only_peak(with_second_ion(signal)), "ion_shape").endswith("width on m/z 300 > 110.")


def test_an_ion_that_steps_under_the_peak_is_named():
    peak = only_peak(with_second_ion(2e3 * ((TIMES > 4.97) & (TIMES < 5.03))))
    assert peak.ions[1] is None
    assert "300 > 110, but it does not form a peak" in message(peak, "ion_shape")


def test_truncation():
    first, second, third = ions_of(bell(1e4))
    peak = only_peak([first, Trace(TIMES[:205], second[:205], SRM), third])
    assert message(peak, "truncated") == "The trace stops inside the peak on m/z 300 > 110."


def test_an_ion_that_was_not_scanned_during_the_peak_is_missing_data():
    first, second, third = ions_of(bell(1e4))
    peak = only_peak([first, Trace(TIMES[:100], second[:100], SRM), third])
    assert (peak.ions[1], peak.unscanned, kinds(peak)) == (None, [1], {"unscanned"})


def test_saturation():
    assert "300 > 110" in message(only_peak(with_second_ion(np.minimum(bell(9e3), 6e3))), "saturated")


def test_a_shoulder():
    assert "shoulder" in kinds(only_peak(ions_of(bell(1e4) + bell(4e3, 5.062))))


def test_an_unresolved_neighbour():
    peaks = detection_of(ions_of(bell(1e4, 4.96) + bell(1e4, 5.04))).candidates
    assert [kinds(peak) for peak in peaks] == [{"unresolved"}] * 2


@pytest.mark.parametrize(("noise", "level"), [(0, 0), (10, 100)], ids=["zero-filled", "noisy"])
def test_few_points(noise, level):
    signal = np.zeros(len(TIMES))
    signal[198:203] = 1000, 6000, 10000, 6000, 1000
    assert message(only_peak(ions_of(signal, noise=noise, level=level)), "few_points") == "The peak has only 5 scans."


def test_a_peak_close_to_the_noise():
    ripple = 100 + 10 * (-1.0) ** np.arange(len(TIMES))  # h = 20
    assert "weak" in kinds(only_peak([ripple + bell(45)] * 3))
    assert "weak" not in kinds(only_peak([ripple + bell(70)] * 3))


def test_no_room_for_noise():
    kept = abs(TIMES - 5) < 0.085
    assert "noise_region" in kinds(only_peak([signal[kept] for signal in ions_of(bell(1e4))], TIMES[kept]))
