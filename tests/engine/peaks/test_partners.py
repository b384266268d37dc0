"""What the labelled standard and the other analytes say, and bounds that the method fixes."""

import pytest

from tests.engine.peaks.builders import analyte_of, bell, bell_area, ions_of, kinds, outcome_of, outcomes_of

STANDARD = analyte_of(name="Standard", is_internal_standard=True)
PAIR = [analyte_of(internal_standard="Standard", internal_standard_kind="labelled"), STANDARD]
TIDY = [ions_of(bell(1e4)), ions_of(bell(1e4), seed=1)]
DOUBLE = bell(1e4, 4.97) + bell(8e3, 5.05)


def judged(analyte, standard):
    return outcomes_of(TIDY, [ions_of(analyte, seed=2), ions_of(standard, seed=3)], analytes=PAIR)


def test_a_standard_prefers_a_full_sized_peak_to_a_nearer_bump():
    drifted = bell(1e4, 5.4) + bell(200)
    assert [outcome.peak.rt_min for outcome in judged(drifted, drifted)] == pytest.approx([5.4, 5.4], abs=0.005)


def test_the_analyte_decides_between_two_peaks_of_its_standard():
    for rt_min in (4.8, 5.2):
        outcomes = judged(bell(1e4, rt_min), bell(1e4, 4.8) + bell(1e4, 5.2))
        assert outcomes[1].peak.rt_min == pytest.approx(rt_min, abs=0.005)


def test_a_large_peak_away_from_the_standard_is_no_rival():
    analyte, _ = judged(bell(2e3) + bell(1e5, 5.3), bell(1e4))
    assert (analyte.verdict, analyte.doubts) == ("identified", [])


def test_a_small_bump_is_no_rival_but_an_equal_isomer_is():
    assert "rival" not in kinds(outcome_of(ions_of(bell(1e4) + bell(4e3, 5.3))))
    assert "rival" in kinds(outcome_of(ions_of(bell(1e4) + bell(1e4, 5.3))))


def test_a_double_top_that_the_standard_shares_is_one_peak():
    for outcome in judged(DOUBLE, DOUBLE):
        assert outcome.peak.ions[0].area == pytest.approx(bell_area(1.8e4), rel=0.02)


def test_a_second_top_that_the_standard_lacks_is_another_substance():
    analyte, _ = judged(DOUBLE, bell(1e4, 4.97))
    assert analyte.peak.ions[0].area == pytest.approx(bell_area(1e4), rel=0.1) and "unresolved" in kinds(analyte)


@pytest.mark.parametrize(
    ("shifts_min", "expected_min"),
    [([0.3] * 6, 5.3), ([0.3] * 5 + [0], 5.3), ([0.3] * 4 + [0, 0], 5.0), ([0.3, -0.3, 0.1, -0.2, 0.4, 0], 5.0)],
)
def test_the_drift_that_other_peaks_agree_on_moves_the_choice(shifts_min, expected_min):
    analytes = [analyte_of(name=str(number)) for number in range(7)]
    sample = [ions_of(bell(1e4) + bell(1e4, 5.3)), *(ions_of(bell(1e4, 5 + shift)) for shift in shifts_min)]
    outcome, *_ = outcomes_of([TIDY[0]] * 7, sample, analytes=analytes)
    assert outcome.peak.rt_min == pytest.approx(expected_min, abs=0.005) and "rival" in kinds(outcome)


def test_large_neighbours_of_peaks_that_are_on_time_are_no_drift():
    analytes = [analyte_of(name=str(number)) for number in range(7)]
    outcomes = outcomes_of([TIDY[0]] * 7, [ions_of(bell(1e4) + bell(1e5, 5.2))] * 7, analytes=analytes)
    assert [outcome.peak.rt_min for outcome in outcomes] == pytest.approx([5] * 7, abs=0.005)


def isomers(drift_min=0.0):
    return ions_of(bell(1e4, 5 + drift_min) + bell(5e3, 5.15 + drift_min) + bell(5e4, 5.45 + drift_min))


@pytest.mark.parametrize("fit_overlaps", [False, True])
def test_fixed_bounds_sum_isomers(fit_overlaps):
    analyte = analyte_of(fixed_start_min=-0.1, fixed_end_min=0.25)
    outcome = outcome_of(isomers(), isomers(), analytes=[analyte], fit_overlaps=fit_overlaps)
    assert outcome.peak.bounds_min == pytest.approx((4.9, 5.25))
    assert outcome.peak.ions[0].area == pytest.approx(bell_area(1.5e4), rel=0.02)
    assert (outcome.verdict, outcome.doubts) == ("identified", [])
    assert outcome_of(ions_of(bell(0)), isomers(), analytes=[analyte]).verdict == "not_detected"


def test_fixed_bounds_move_with_the_internal_standard():
    analytes = [analyte_of(fixed_start_min=-0.1, fixed_end_min=0.25, internal_standard="Standard"), STANDARD]
    outcome, _ = outcomes_of([isomers(), TIDY[1]], [isomers(-0.2), ions_of(bell(1e4, 4.8))], analytes=analytes)
    assert outcome.peak.bounds_min == pytest.approx((4.7, 5.05), abs=0.002)
    assert outcome.peak.ions[0].area == pytest.approx(bell_area(1.5e4), rel=0.02)


def test_fixed_bounds_that_cut_a_peak_are_doubted():
    analyte = analyte_of(fixed_start_min=-0.1, fixed_end_min=0.16)
    assert "unresolved" in kinds(outcome_of(isomers(), isomers(), analytes=[analyte]))
