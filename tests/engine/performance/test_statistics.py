"""The statistics against scipy, and against published examples."""

import csv
import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from confirm_app.engine.performance.calibration import CalibrationLine, curve_limits, linearity
from confirm_app.engine.performance.distributions import f_tail, t_quantile
from confirm_app.engine.performance.identification import IdentificationLimit, identification_limit, proportion
from confirm_app.engine.performance.lacking import Lacking
from confirm_app.engine.performance.precision import bias, precision
from confirm_app.engine.performance.scatter import deviations, scatters
from confirm_app.engine.table import Check, Judgement
from tests.support.shared import shared_path

X = np.array([1.0, 2, 5, 10, 10, 20, 50, 100])
Y = 0.3 + 2 * X + np.random.default_rng(1).normal(0, 0.05 * np.sqrt(X))
POWERS = {"none": 0, "1/x": 1, "1/x2": 2}


@pytest.mark.parametrize("freedom", [1, 2, 3, 8, 49, 1000])
def test_the_distributions(freedom):
    for p in (0.95, 0.975, 0.99, 0.995):
        assert t_quantile(p, freedom) == approx(stats.t.ppf(p, freedom), rel=1e-8)
    for f in (0, 0.01, 1, 7, 5000):
        assert f_tail(f, 1, freedom) == approx(stats.f.sf(f, 1, freedom), rel=1e-8)


@pytest.mark.parametrize(("hits", "count"), [(0, 5), (1, 5), (10, 10), (19, 20), (1234, 3000)])
def test_the_interval_of_a_share_is_the_exact_one(hits, count):
    found, expected = proportion(hits, count), stats.binomtest(hits, count).proportion_ci(method="exact")
    assert (found.percent, found.low, found.high) == approx((100 * hits / count, *(100 * end for end in expected)))


@pytest.mark.parametrize(
    ("levels", "percent", "expected"),
    [
        ({1: (5, 20), 2: (19, 20), 5: (20, 20)}, 95, (2, "fails")),
        ({1: (5, 20), 2: (19, 20), 5: (20, 20)}, 99, (5, "fails")),
        ({1: (20, 20), 2: (18, 20), 5: (20, 20)}, 95, (5, "fails")),
        ({1: (20, 20), 5: (18, 20)}, 95, (None, "fails")),
        ({1: (10, 10), 5: (10, 10)}, 95, (1, "untested")),
        ({1: (10, 10), 2: (9, 9), 5: (10, 10)}, 95, (5, "too_few")),
    ],
)
def test_the_limit_is_the_lowest_level_from_which_every_level_reaches_the_share(levels, percent, expected):
    assert identification_limit(levels, percent) == IdentificationLimit(*expected)


@pytest.mark.parametrize("sizes", [(3, 3, 3, 3), (1, 5, 2, 3, 2)])
def test_precision_follows_the_analysis_of_variance(sizes):
    rng = np.random.default_rng(2)
    runs = [list(rng.normal(100 + 6 * place, 2, size)) for place, size in enumerate(sizes)]
    every, groups, f = np.concatenate(runs), len(runs), stats.f_oneway(*runs).statistic
    within = every.var() * every.size / (f * (groups - 1) + every.size - groups)  # from the total sum of squares
    replicates = 3 if len(set(sizes)) == 1 else (13 - 43 / 13) / 4
    between, found = within * (f - 1) / replicates, precision(runs)
    expected = 100 * np.sqrt([within, between, within + between]) / every.mean()
    assert [found.within_run, found.between_run, found.intermediate] == approx(expected)
    low, high = stats.ttest_1samp([np.mean(run) for run in runs], 80).confidence_interval()
    found = bias(runs, 80)
    assert (found.percent, found.half_width_percent) == approx((100 * ((low + high) / 160 - 1), (high - low) / 1.6))


def test_one_qc_a_run_gives_the_intermediate_precision_alone():
    values = [9, 10, 11, 12, 14]
    found = precision([[value] for value in values])
    assert found.intermediate == approx(100 * stats.variation(values, ddof=1))
    assert (type(found.within_run), type(found.between_run)) == (Lacking, Lacking)


def test_runs_that_agree_better_than_their_replicates_have_no_variance_between_them():
    found = precision([[9, 11], [11, 9], [9, 11]])
    assert (found.within_run, found.between_run, found.intermediate) == approx((10 * 2**0.5, 0, 10 * 2**0.5))


@pytest.mark.parametrize("weighting", POWERS)
@pytest.mark.parametrize("bend", [0, -0.004])
def test_mandels_test_is_the_t_test_of_the_quadratic_term(weighting, bend):
    y = Y + bend * X**2
    terms, covariance = np.polyfit(X, y, 2, w=X ** (-POWERS[weighting] / 2), cov=True)
    t, found = terms[0] / math.sqrt(covariance[0, 0]), linearity(weighting, list(X), list(y))
    assert (found.f, found.p) == approx((t**2, 2 * stats.t.sf(abs(t), X.size - 3)))
    assert found.is_curved == bool(bend)


@pytest.mark.parametrize("weighting", POWERS)
def test_the_limits_follow_from_the_lines_covariance(weighting):
    power, freedom = POWERS[weighting], X.size - 2
    terms, covariance = np.polyfit(X, Y, 1, w=X ** (-power / 2), cov=True)
    variance = ((Y - np.polyval(terms, X)) ** 2 / X**power).sum() / freedom

    def uncertainty(x):
        return math.sqrt(variance * max(x, 1) ** power + [x, 1] @ covariance @ [x, 1]) / terms[0]

    decision = stats.t.ppf(0.99, freedom) * uncertainty(0)
    quantification = optimize.brentq(lambda x: x - 3 * stats.t.ppf(0.995, freedom) * uncertainty(x), 0, 100)
    found = curve_limits(weighting, list(X), list(Y))
    assert (found.decision, found.detection, found.quantification) == approx((decision, 2 * decision, quantification))


def test_too_few_data_give_no_figure():
    x = [1, 2, 3, 4, 5]
    assert isinstance(precision([[9, 10, 11, 10]]).within_run, float)
    for found in (
        proportion(4, 4),
        identification_limit({}, 95),
        identification_limit({1: (20, 20), 5: (9, 9)}, 95),
        bias([[1, 2, 3], [1, 2, 3]], 2),
        precision([]).within_run,
        precision([[9], [10], [11], [12]]).intermediate,
        precision([[9, 10, 11], [9, 10, 12]]).between_run,
        precision([[-1, -2]] * 3).within_run,
        linearity("none", [1, 2, 3, 4, 4], [1, 2, 3.1, 4, 4.1]),
        linearity("1/x", x, [0.1 * each for each in x]),
        curve_limits("none", x[:4], [1, 2, 3.1, 4]),
        curve_limits("1/x", x, [0.1 * each for each in x]),
        curve_limits("none", x, [5, 4, 3.1, 2, 1]),
        curve_limits("none", x, [1, 2.4, 2.7, 4.3, 4.9]).quantification,
    ):
        assert isinstance(found, Lacking)
        assert str(found).startswith("Not enough data: it needs ")


def test_a_ratio_that_has_not_failed_yet_is_marked_at_the_level_where_it_scatters():
    def judged(ratio):
        base = Check("ion_ratio", "", "pass", "", 165, None, 100, 90, 110, 100, 0)
        other = Check("ion_ratio", "", "pass", "", 91, None, ratio, 15, 25, 20, 1)
        return deviations(Judgement("identified", [base, other], "", "", "", base_ion=0))

    low, high = [17, 18, 20, 23, 24], [20.1, 19.9] * 20
    found = [(level, each) for level, ratios in (("Low", low), ("High", high)) for r in ratios for each in judged(r)]
    [scatter] = scatters(found)
    assert (scatter.ion, scatter.window, scatter.outside, scatter.is_tight) == ("m/z 91", (-5, 5), {}, True)
    assert scatter.spread.sd == approx(stats.tstd(low + high))
    assert (scatter.spread.margin, scatter.spread.margin_level) == (approx((25 - 20.4) / stats.tstd(low)), "Low")
    assert not scatters(found[5:])[0].is_tight
    assert isinstance(scatters(found[:4])[0].spread, Lacking)
    assert scatters([("Low", each) for each in judged(26)])[0].outside == {"Low": 1}


def published(name):
    def rows(file):
        with shared_path(f"data/calibration-tables/{file}.csv").open(encoding="utf-8") as stream:
            return [row for row in csv.DictReader(stream) if row["set"] == name]

    x, y = ([float(row[column]) for row in rows("points")] for column in ("nominal", "response"))
    return x, y, [(row["quantity"], row["value"]) for row in rows("worked")]


def assert_as_printed(found, worked):
    assert [
        (name, f"{value:.{len(text.partition('.')[2])}f}") for (name, text), value in zip(worked, found, strict=True)
    ] == worked


def test_the_example_of_din_32645():
    x, y, worked = published("din-32645")
    limits, line = curve_limits("none", x, y), CalibrationLine("none", x, y)
    half_width = line.half_width(line.curve.invert(3500), 0.01)
    assert_as_printed([limits.decision, limits.detection, limits.quantification, half_width], worked)


def test_the_example_of_massart():
    x, y, worked = published("massart-1")
    line = CalibrationLine("none", x, y)
    amounts = [(line.curve.invert(response), replicates) for response, replicates in ((15, 1), (90, 1), (90, 5))]
    assert_as_printed([each for x, n in amounts for each in (x, line.half_width(x, 0.05, n))], worked)


def test_the_example_of_eurachem():
    x, y, worked = published("eurachem-a5")
    line = CalibrationLine("none", x, y)
    amount, intercept_sd = line.curve.invert(0.0714), line.slope * line.uncertainty(0, math.inf)
    assert_as_printed([intercept_sd, line.slope_sd, amount, line.uncertainty(amount, 2)], worked)
