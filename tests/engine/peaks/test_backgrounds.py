import numpy as np
import pytest

from confirm_app.engine.peaks import detect, integrate
from tests.engine.peaks.builders import RATIOS, TIMES, bell, bell_area, chosen, ions_of, kinds, outcome_of, srm

SHARES = (0.6, 1, 0.8)  # of the background on each ion
BACKGROUNDS = {
    "crest": 2500 * (1 + np.cos(8 * (TIMES - 5))),
    "trough": 2500 * (1 - np.cos(8 * (TIMES - 5))),
    "rising wave": 2500 * (1 + np.sin(8 * (TIMES - 4.95))),
    "hump": bell(5e3, 5.1, 0.2),
    "ramp": 6e3 / (1 + np.exp(-(TIMES - 4.92) / 0.08)),
    "dip before": 8e3 - bell(6e3, 4.83, 0.035),
    "dip after": 8e3 - bell(6e3, 5.17, 0.035),
}
EACH = pytest.mark.parametrize("background", BACKGROUNDS.values(), ids=BACKGROUNDS)


def on(background, ratios=RATIOS):
    return [own + share * background for own, share in zip(ions_of(bell(1e4), ratios), SHARES, strict=True)]


@EACH
def test_the_background_is_not_part_of_the_area(background):
    peak, _ = chosen(on(background))
    assert [ion.area for ion in peak.ions] == pytest.approx([bell_area(1e4) * share for share in RATIOS], rel=0.06)
    assert all(ion.curved_baseline for ion in peak.ions)


@EACH
def test_a_background_does_not_stand_in_for_an_ion_or_the_analyte(background):
    assert outcome_of(on(background, (1, 0.6, 0))).verdict == "not_identified"
    assert outcome_of(on(background, (0, 0, 0))).verdict == "not_detected"


def test_a_hump_in_place_of_the_peak_is_pointed_out():
    assert "width" in kinds(outcome_of(on(BACKGROUNDS["crest"], (0, 0, 0))))


def test_an_overloaded_peak_is_no_hump():
    assert outcome_of(ions_of(bell(1e6, sigma_min=0.12))).verdict == "identified"


@pytest.mark.parametrize(
    "foot",
    [bell(2e3, 5.08, 0.05), bell(3e3, 4.92, 0.06), bell(1500, 5.03, 0.03, skew=5)],
    ids=["late", "early", "tail"],
)
def test_a_shoulder_or_a_tail_is_no_background(foot):
    peak, _ = chosen(ions_of(bell(1e4) + foot))
    assert not any(ion.curved_baseline for ion in peak.ions)


def test_manual_bounds_keep_the_curve_as_far_as_it_is_known():
    run = srm(on(BACKGROUNDS["crest"]))
    peak = min(detect(*run)[0].candidates, key=lambda peak: abs(peak.rt_min - 5))
    assert integrate(*run, 0, bounds_min=peak.bounds_min) == peak
    half = integrate(*run, 0, bounds_min=(peak.bounds_min[0], 5.025)).ions[0]
    assert half.area == pytest.approx(0.841 * bell_area(1e4), rel=0.04)
    assert integrate(*run, 0, bounds_min=(4.8, 5.2)).ions[0].curved_baseline is None
