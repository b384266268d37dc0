"""Westgard's rules against rows worked by hand, and the tests for drift against scipy."""

import numpy as np
import pytest
from scipy import stats

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.measurement import IonPeak, Peak
from confirm_app.engine.method import Analyte, Ion, Method
from confirm_app.engine.trending.drift import CRITICAL_T, batch_scores, drift_of
from confirm_app.engine.trending.measures import Measuring
from confirm_app.engine.trending.westgard import RULES, ControlSeries, Score, broken_rules


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ([3, -3.01, 0, 3.01], {1: ["1-3s"], 3: ["1-3s"]}),
        ([2.1, 2.1, 0, 2.1, 2, -2.1, -2.1], {1: ["2-2s"], 6: ["2-2s"]}),
        ([2.5, -2.5], {}),  # R-4s holds only within a run
        ([1.1, 1.1, 1.1, 1, -1.1, -1.1, -1.1, -1.1, -1.1], {7: ["4-1s"], 8: ["4-1s"]}),
        ([0.1] * 9 + [0] + [-0.1] * 10, {19: ["10x"]}),
    ],
)
def test_rules_from_run_to_run(scores, expected):
    row = [Score(place, place, z) for place, z in enumerate(scores)]
    assert broken_rules([ControlSeries(row, RULES)]) == expected
    switched_off = {rule for rules in expected.values() for rule in rules}
    assert broken_rules([ControlSeries(row, RULES.keys() - switched_off)]) == {}


def test_rules_across_the_levels_of_one_run():
    low = [Score(1, 1, 2.1), Score(2, 2, 0), Score(3, 3, 2.1)]
    high = [Score(11, 1, -2.1), Score(12, 2, 0), Score(13, 3, 2.1)]
    found = broken_rules([ControlSeries(low, RULES), ControlSeries(high, RULES)])
    assert found == {1: ["R-4s"], 11: ["R-4s"], 3: ["2-2s"], 13: ["2-2s"]}
    assert broken_rules([ControlSeries(low, RULES), ControlSeries(low, RULES)]) == {}  # one point in two charts


def test_drift_is_what_scipy_finds():
    assert pytest.approx({df: stats.t.ppf(0.9995, df) for df in range(3, 19)}, abs=6e-4) == CRITICAL_T
    rng, found = np.random.default_rng(1), set()
    for _ in range(150):
        count = rng.integers(5, 21)
        scores = rng.normal(size=count) + rng.uniform(-0.5, 0.5) * np.arange(count)
        scores[-1] += rng.choice([-15, 0, 0, 15])
        line, jump = stats.linregress(range(count), scores), stats.ttest_ind(scores[-1:], scores[:-1])
        expected = ("jumped up" if jump.statistic > 0 else "jumped down") if jump.pvalue < 0.001 else None
        expected = ("rising" if line.slope > 0 else "falling") if line.pvalue < 0.001 else expected
        assert drift_of(list(scores)) == expected
        found.add(expected)
    assert len(found) == 5
    assert drift_of([1, 2, 3, 4]) is None
    assert drift_of([0.3] * 9) is None


def test_levels_count_alike_whatever_their_size():
    values, levels, batches = [9, 10, 11, 900, 1000, 1100, 5, 5, 5], [0] * 3 + [2] * 3 + [3] * 3, [0, 1, 3] * 3
    assert batch_scores(np.array(values, float), np.array(levels), np.array(batches)) == pytest.approx(
        [-2 / 3, 0, 2 / 3]
    )


def test_measures_of_a_result():
    def outcome(*ions):
        return Outcome(1, "", 5, Peak(5, (4.9, 5.1), 0.06, list(ions)))

    def ion(rt_min, area, **more):
        return IonPeak(rt_min, area, 1, 40, (4.9, 5.1), (0, 0), 12, **more)

    ions = [Ion(100, tolerance_ppm=5), Ion(200, tolerance_ppm=5, quantifier=True), Ion(300)]
    analyte, standard = Analyte("A", ions, 5, internal_standard="S"), Analyte("S", [Ion(203)], 4)
    measuring = Measuring(Method("wada-td2023idcr", [analyte, standard]), analyte, "esi")
    own = outcome(ion(5.01, 250, measured_mz=99.9999), ion(5, 1000, measured_mz=200.0004, fwhm_min=0.05), None)
    expected = {"rt_min": 5, "rrt": 1.25, "area": 1000, "width_min": 0.05, "snr": 40, "standard_area": 700}
    expected |= {"ion_ratio:100/200": 25, "mass_error_ppm": 2, "mass_error_ppm:100": -1}
    assert measuring.of(own, outcome(ion(4, 700))) == pytest.approx(expected)
    assert measuring.of(Outcome(1, "A", 5), outcome(ion(4, 700))) == {"standard_area": 700}
