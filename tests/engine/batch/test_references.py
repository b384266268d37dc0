import pytest

from confirm_app.engine.batch.records import Decision
from confirm_app.engine.errors import InputError
from tests.engine.batch.builders import check, judged, peak

REFERENCE, SAMPLE, BLANK = ("reference", peak()), ("sample", peak()), ("blank", None)


def test_the_nearest_reference_is_used():
    assert judged(REFERENCE, SAMPLE, BLANK, REFERENCE)[2].reference == 1


def test_on_a_tie_the_following_reference_is_used():
    assert judged(REFERENCE, SAMPLE, REFERENCE)[2].reference == 3


def test_an_unfit_reference_is_passed_over():
    outcome = judged(REFERENCE, BLANK, SAMPLE, ("reference", peak(snr=2)))[3]
    assert (outcome.reference, outcome.verdict) == (1, "identified")


def test_a_better_fitting_reference_does_not_win():
    outcome = judged(REFERENCE, BLANK, SAMPLE, ("reference", peak(areas=(1000, 200, 300))))[3]
    assert (outcome.reference, outcome.verdict) == (4, "not_identified")


@pytest.mark.parametrize("other", [BLANK, ("reference", None), ("reference", peak(snr=2)), ("reference", "unread")])
def test_without_a_fit_reference_nothing_is_decided(other):
    outcomes = judged(SAMPLE, ("sample", None), other)
    assert (outcomes[1].verdict, outcomes[2].verdict) == ("inconclusive", "inconclusive")


def test_closest_in_signal_goes_by_the_factor_not_the_difference():
    weak, strong = peak(areas=(200, 120, 60)), peak(areas=(3000, 1800, 900))
    outcomes = judged(("reference", strong), ("reference", weak), SAMPLE, reference_rule="closest_signal")
    assert outcomes[3].reference == 1


def test_iso_takes_the_mean_of_the_ratios_whatever_the_signal_levels():
    strong, weak = ("reference", peak(areas=(100_000, 70_000, 30_000))), ("reference", peak(areas=(1000, 500, 300)))
    outcome = judged(strong, weak, SAMPLE, standard="iso-21253-1")[3]
    ratio = check(outcome, "ion_ratio", 150)
    assert (ratio.low, ratio.high) == pytest.approx((42, 78))  # 60, plus or minus 30 %
    assert outcome.averaged_references == [1, 2]


def test_an_analyst_may_choose_another_reference_and_the_automatic_result_stays_beside_it():
    injections = REFERENCE, BLANK, SAMPLE, ("reference", peak(areas=(1000, 200, 300)))
    outcome = judged(*injections, decisions={(3, "drug"): Decision(reference=1)})[3]
    assert (outcome.reference, outcome.verdict, outcome.automatic.verdict) == (1, "identified", "not_identified")


@pytest.mark.parametrize("number", [2, 3, 9])
def test_only_a_reference_can_be_chosen_as_one(number):
    with pytest.raises(InputError, match="role of a reference"):
        judged(REFERENCE, SAMPLE, SAMPLE, decisions={(2, "drug"): Decision(reference=number)})


def test_a_reference_has_no_verdict():
    outcome = judged(REFERENCE, SAMPLE)[1]
    assert outcome.verdict is None and outcome.peak.rt_min == 5
