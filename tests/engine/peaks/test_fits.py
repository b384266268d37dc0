import numpy as np
import pytest

from benchmarks import overlaps
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.errors import InputError
from confirm_app.engine.traces import Trace
from tests.engine.peaks.builders import (
    RATIOS,
    SRM,
    TIMES,
    bell,
    bell_area,
    detection_of,
    ions_of,
    kinds,
    outcome_of,
    outcomes_of,
)

TRUE_AREAS = [bell_area(1e4, skew=1.3) * share for share in RATIOS]


def beside(rt_min, heights, ratios=RATIOS, times=TIMES):
    own = ions_of(bell(1e4, skew=1.3, times=times), ratios)
    return [signal + bell(height, rt_min, skew=1.3, times=times) for signal, height in zip(own, heights, strict=True)]


def areas(peak):
    return [ion.area if ion else None for ion in peak.ions]


ON_A_QUALIFIER = beside(5.085, (0, 0, 1e4))


@pytest.mark.parametrize(
    ("rt_min", "heights"),
    [
        (5.08, (6e3, 1e4, 8e3)),
        (4.92, (6e3, 1e4, 8e3)),
        (5.12, (1e5, 6e4, 9e4)),
        (4.85, (1e5, 6e4, 9e4)),
        (5.085, (0, 0, 1e4)),
        (4.91, (0, 1e4, 0)),
        (5.08, (2e4, 0, 0)),
    ],
)
def test_a_fit_gives_the_true_areas_and_keeps_the_drops(rt_min, heights):
    peak = outcome_of(beside(rt_min, heights), fit_overlaps=True).peak
    assert areas(peak) == pytest.approx(TRUE_AREAS, rel=0.03)
    assert peak.rt_min == pytest.approx(5, abs=0.004)
    assert peak.fit.drop in detection_of(beside(rt_min, heights)).candidates


def test_ions_need_not_share_their_times():
    traces = [
        Trace(times, beside(5.085, (0, 0, 1e4), times=times)[i], SRM)
        for i, times in enumerate((TIMES, TIMES + 0.002, TIMES + 0.004))
    ]
    assert areas(outcome_of(traces, fit_overlaps=True).peak) == pytest.approx(TRUE_AREAS, rel=0.03)


@pytest.mark.parametrize(
    "signals",
    [ions_of(bell(1e4)), beside(5.3, (1e4, 1e4, 1e4)), beside(5.06, [4e3 * share for share in RATIOS])],
    ids=["alone", "resolved", "a shoulder with the peak's own ratios"],
)
def test_only_overlaps_are_fitted(signals):
    assert not any(peak.fit for peak in detection_of(signals, fit_overlaps=True).candidates)


def test_a_poor_fit_gives_way_to_the_drop_with_a_doubt():
    wedge = np.clip((TIMES - 5.03) / 0.12, 0, 1) * (TIMES < 5.15)
    signals = [signal + height * wedge for signal, height in zip(ions_of(bell(1e4)), (3e4, 5e4, 4e4), strict=True)]
    outcome = outcome_of(signals, fit_overlaps=True)
    assert outcome.peak.fit is None and "no_fit" in kinds(outcome)
    assert areas(outcome.peak) == areas(outcome_of(signals).peak)


def test_signal_within_half_a_width_is_not_taken_off_a_wrong_ratio():
    outcome = outcome_of(beside(5.025, (0, 0, 3e3)), fit_overlaps=True)
    assert outcome.verdict == "not_identified" and outcome.peak.fit is None


@pytest.mark.parametrize("fault", ["missing ion", "ratio too low", "ratio too high"])
def test_a_fit_neither_creates_an_ion_nor_mends_a_ratio(fault):
    rng = np.random.default_rng(1)
    counts = overlaps.tally(overlaps.judged([overlaps.trial(fault, rng) for _ in range(60)]))
    assert counts["fitted"] >= 25
    assert counts["identified by a fit"] == counts["of those without a doubt"] == 0


@pytest.mark.parametrize(
    ("seed", "number"),
    [(2, 400), (6, 896), (2, 695), (20, 384)],
    ids=["on a long foot", "on another long foot", "deep in a flank", "on a tail that fits poorly"],
)
def test_a_neighbours_unseen_flank_does_not_lift_a_ratio_that_is_too_low(seed, number):
    rng = np.random.default_rng(seed)
    *_, trial = (overlaps.trial("ratio too low", rng) for _ in range(number + 1))
    assert overlaps.judged([trial])[0].verdict == "not_identified"


def test_shapes_of_other_families_are_fitted_well():
    trials = [overlaps.trial("right", rng) for rng in [np.random.default_rng(2)] * 60]
    pairs = [(one, outcome) for one, outcome in zip(trials, overlaps.judged(trials), strict=True) if outcome.peak.fit]
    errors = [
        abs(outcome.peak.ions[0].area / one.area - 1) for one, outcome in pairs if outcome.verdict == "identified"
    ]
    assert len(errors) >= 24 and np.quantile(errors, 0.9) < 0.1


def test_a_verdict_that_depends_on_the_fit_says_so():
    outcome = outcome_of(ON_A_QUALIFIER, fit_overlaps=True)
    assert (outcome.verdict, outcome.drop_verdict, outcome.doubts[0].kind) == ("identified", "not_identified", "fit")
    either_way = outcome_of(beside(5.1, (1e4, 8e3, 4e3)), fit_overlaps=True)
    assert either_way.peak.fit and either_way.drop_verdict is None and "fit" not in kinds(either_way)


def test_so_does_one_that_depends_on_the_references_fit():
    [outcome] = outcomes_of([ON_A_QUALIFIER], [ions_of(bell(1e4, skew=1.3))], fit_overlaps=True)
    assert outcome.peak.fit is None and outcome.verdict == "identified" and outcome.drop_verdict


@pytest.mark.parametrize("fit_overlaps", [False, True])
def test_an_analyst_switches_between_fit_and_drop_whatever_the_method_says(fit_overlaps):
    for overlap, as_method in (("fit", True), ("drop", False)):
        outcome = outcome_of(ON_A_QUALIFIER, fit_overlaps=fit_overlaps, decision=Decision(overlap=overlap))
        expected = outcome_of(ON_A_QUALIFIER, fit_overlaps=as_method)
        assert (outcome.peak, outcome.verdict) == (expected.peak, expected.verdict)


def test_a_fit_cannot_be_forced():
    with pytest.raises(InputError, match="overlaps no other"):
        outcome_of(ions_of(bell(1e4)), decision=Decision(overlap="fit"))
