import math

import numpy as np
import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.peaks import detect, integrate
from tests.engine.peaks.builders import RATIOS, TIMES, bell, bell_area, ions_of, kinds, srm

PEAK_MIN = (4.9, 5.1)


@pytest.fixture
def run():
    return srm(ions_of(bell(1e4)))


@pytest.mark.parametrize(
    "signal",
    [bell(1e4), bell(1e4, 4.96) + bell(2e4, 5.06), bell(1e5, 4.7, 0.04, skew=4) + bell(8e3, 5.1, 0.012)],
    ids=["alone", "joined", "riding"],
)
def test_a_candidates_own_bounds_give_that_candidate(signal):
    run = srm(ions_of(signal))
    candidates = detect(*run)[0].candidates
    assert candidates and [integrate(*run, 0, bounds_min=peak.bounds_min) for peak in candidates] == candidates


@pytest.mark.parametrize("end_min", [5.0, 5.0125, 5.025])
def test_a_bound_inside_the_peak_drops_to_the_baseline(run, end_min):
    share = (1 + math.erf((end_min - 5) / 0.025 / 2**0.5)) / 2
    peak = integrate(*run, 0, bounds_min=(4.9, end_min))
    assert peak.bounds_min == (4.9, end_min)
    assert [ion.area for ion in peak.ions] == pytest.approx([bell_area(1e4) * share * r for r in RATIOS], rel=0.02)
    assert "unresolved" in kinds(peak)


def test_an_analyst_can_split_off_a_shoulder():
    run = srm(ions_of(bell(1e4) + bell(4e3, 5.07)))
    assert len(detect(*run)[0].candidates) == 1
    peak = integrate(*run, 0, bounds_min=(5.05, 5.12))
    inside = (TIMES > 5.049) & (TIMES < 5.121)
    area = np.trapezoid((bell(1e4) + bell(4e3, 5.07))[inside], 60 * TIMES[inside])
    assert [ion.area for ion in peak.ions] == pytest.approx([area * share for share in RATIOS], rel=0.02)
    assert peak.rt_min == pytest.approx(5.07, abs=0.015) and "unresolved" in kinds(peak)


@pytest.mark.parametrize("bounds_min", [(5.03, 5.1), (4.9, 4.97)], ids=["tail", "front"])
def test_bounds_cannot_make_a_peak_of_a_smooth_flank(run, bounds_min):
    assert all(ion is None or ion.snr < 3 for ion in integrate(*run, 0, bounds_min=bounds_min).ions)


def test_one_ion_can_have_bounds_of_its_own(run):
    peak = integrate(*run, 0, bounds_min=PEAK_MIN, ion_bounds_min={1: (4.975, 5.025)})
    assert [ion.bounds_min for ion in peak.ions] == [PEAK_MIN, (4.975, 5.025), PEAK_MIN]
    assert peak.ions[1].area == pytest.approx(0.6827 * bell_area(6e3), rel=0.02)


def test_the_analysts_noise_region_is_used():
    noisy = (TIMES > 5.5) * np.resize([100.0, -100, -100, 100], len(TIMES))
    run = srm([signal + noisy for signal in ions_of(bell(1e4), noise=0, level=200)])
    ion = integrate(*run, 0, bounds_min=PEAK_MIN, noise_region_min=(5.5975, 5.7975)).ions[0]
    assert ion.noise_region_min == pytest.approx((5.6, 5.795))
    assert ion.snr == pytest.approx(2 * 1e4 / 200, rel=0.02)


def test_bounds_cannot_make_a_peak_of_noise_or_a_spike():
    spike = 1e4 * (np.arange(len(TIMES)) == 200)
    for seed in range(20):
        peak = integrate(*srm(ions_of(spike * (seed % 2), seed=seed)), 0, bounds_min=PEAK_MIN)
        assert all(ion is None or ion.snr < 3 for ion in peak.ions)


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        ("bounds_min", (5.1, 4.9), "must come before"),
        ("bounds_min", (math.nan, 5.0), "must come before"),
        ("bounds_min", (3.0, 5.0), "outside the trace"),
        ("bounds_min", (5.001, 5.006), "holds 1 points; 3 are needed"),
        ("ion_bounds_min", {3: PEAK_MIN}, "no ion number 3"),
        ("ion_bounds_min", {0: (5.3, 5.4)}, "outside the peak"),
        ("noise_region_min", (4.5, 4.95), "overlaps the peak"),
        ("noise_region_min", (4.501, 4.516), "5 are needed"),
    ],
)
def test_unusable_ranges_are_refused_with_the_cause(run, place, value, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        integrate(*run, 0, **{"bounds_min": PEAK_MIN, place: value})
    assert refusal.value.faults[0].place == place
