"""Ions elute together: half a width and one scan, here 0.034 min, is the limit."""

import pytest

from confirm_app.engine.batch.records import Decision
from tests.engine.peaks.builders import RATIOS, bell, ions_of, kinds, outcome_of

FITTING = pytest.mark.parametrize("fit_overlaps", [False, True])


def with_shifted(position, shift_min):
    signals = ions_of(bell(1e4))
    signals[position] = ions_of(bell(1e4, 5 + shift_min), [RATIOS[position]], seed=1)[0]
    return signals


@FITTING
@pytest.mark.parametrize("standard", ["wada-td2023idcr", "aorc-2016", "eu-2021-808"])
@pytest.mark.parametrize("shift_min", [-0.075, -0.045, 0.045, 0.06, 0.1])
@pytest.mark.parametrize("position", [0, 2], ids=["base ion", "qualifier"])
def test_an_ion_beside_the_peak_prevents_identification(position, shift_min, standard, fit_overlaps):
    outcome = outcome_of(with_shifted(position, shift_min), standard=standard, fit_overlaps=fit_overlaps)
    assert outcome.verdict == "not_identified"


@FITTING
def test_an_ion_within_the_limit_counts(fit_overlaps):
    outcome = outcome_of(with_shifted(2, 0.028), fit_overlaps=fit_overlaps)
    assert outcome.verdict == "identified" and "ion_shape" in kinds(outcome)


def test_the_reason_names_a_displaced_base_ion():
    assert "does not elute with the other ions" in outcome_of(with_shifted(0, 0.06)).judgement.why


def test_wide_bounds_do_not_make_the_ion_the_peaks():
    assert outcome_of(with_shifted(2, 0.07), decision=Decision(bounds_min=(4.9, 5.2))).verdict == "not_identified"


def test_a_base_ion_that_is_nowhere_near_is_not_detected():
    assert outcome_of(with_shifted(0, 0.7)).verdict == "not_detected"
