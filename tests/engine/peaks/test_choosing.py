import pytest

from confirm_app.engine.measurement import Guide
from tests.engine.peaks.builders import FWHM_IN_SIGMAS, RT_MIN, SIGMA_MIN, bell, chosen, detection_of, ions_of

FWHM_MIN = FWHM_IN_SIGMAS * SIGMA_MIN
GUIDES = pytest.mark.parametrize("guide", [Guide(RT_MIN, False, FWHM_MIN), Guide(RT_MIN)], ids=["reference", "method"])


def near(rt_min):
    return pytest.approx(rt_min, abs=0.005)


def test_a_lone_peak_is_chosen_without_doubt():
    peak, doubts = chosen(ions_of(bell(1e4, 5.3)))
    assert (peak.rt_min, doubts) == (near(5.3), set())


def test_nothing_is_chosen_in_a_blank():
    assert chosen(ions_of(bell(0))) == (None, set())


@GUIDES
@pytest.mark.parametrize("blip_ratios", [(1, 0, 0), (1, 0.6, 0.3)], ids=["one ion", "all ions"])
def test_a_blip_at_the_expected_time_loses_to_the_peak_beside_it(guide, blip_ratios):
    real = ions_of(bell(1e5, 5.15))
    peak, _ = chosen(
        [own + share * bell(150, sigma_min=0.01) for own, share in zip(real, blip_ratios, strict=True)], guide
    )
    assert peak.rt_min == near(5.15)


@GUIDES
@pytest.mark.parametrize("neighbour_min", [4.7, 5.25])
def test_a_tall_neighbour_loses_to_the_peak_on_time(guide, neighbour_min):
    signals = ions_of(bell(1e4) + bell(1e6, neighbour_min))
    peak, doubts = chosen(signals, guide)
    assert (peak.rt_min, doubts) == (near(RT_MIN), {"rival"})
    assert len(detection_of(signals).candidates) == 2  # the other stays for the analyst


def test_the_internal_standards_drift_moves_the_choice():
    signals = ions_of(bell(1e4) + bell(1e4, 5.2))
    assert chosen(signals, Guide(5.0, True, FWHM_MIN))[0].rt_min == near(5.0)
    assert chosen(signals, Guide(5.2, True, FWHM_MIN))[0].rt_min == near(5.2)


def test_the_drift_carries_the_search_window_with_it():
    signals = ions_of(bell(1e4, 5.8))
    assert chosen(signals)[0] is None
    assert chosen(signals, Guide(5.7, True, FWHM_MIN))[0].rt_min == near(5.8)


def test_the_references_width_decides_between_equally_near_peaks():
    signals = ions_of(bell(1e4, 4.8, 0.06) + bell(1e4, 5.2))
    assert chosen(signals, Guide(RT_MIN, False, FWHM_MIN))[0].rt_min == near(5.2)
    assert chosen(signals, Guide(RT_MIN, False, FWHM_IN_SIGMAS * 0.06))[0].rt_min == near(4.8)


def test_a_peak_on_all_ions_beats_one_on_a_single_ion():
    first, *others = ions_of(bell(1e4, 5.12))
    assert chosen([first + bell(5e4, 4.88), *others])[0].rt_min == near(5.12)


@pytest.mark.parametrize("on_time", [(1, 0.6, 0.3), (0.3, 0.6, 1), (1, 0.1, 1)])
def test_ratios_play_no_part(on_time):
    late = ions_of(bell(1e4, 5.2))
    peak, _ = chosen([own + bell(1e4 * share) for own, share in zip(late, on_time, strict=True)])
    assert peak.rt_min == near(RT_MIN)


def test_a_peak_just_outside_the_window_is_reported_but_not_chosen():
    assert chosen(ions_of(bell(1e4, 5.55))) == (None, {"outside_window"})
    assert chosen(ions_of(bell(1e4, 5.8))) == (None, set())


def test_a_peak_much_wider_than_the_references_is_doubted():
    assert chosen(ions_of(bell(1e4, sigma_min=2 * SIGMA_MIN)))[1] == {"width"}
    assert chosen(ions_of(bell(1e4, sigma_min=1.3 * SIGMA_MIN)))[1] == set()


def test_without_an_expected_time_the_largest_peak_is_chosen():
    peak, _ = chosen(ions_of(bell(1e4) + bell(1e5, 4.3)), Guide(0.0), rt_min=None)
    assert peak.rt_min == near(4.3)


def test_a_broad_peak_that_covers_the_expected_time_is_reported():
    assert chosen(ions_of(bell(1e5, 4.7, 0.04, skew=4)), rt_window_min=0.1) == (None, {"outside_window"})
