import csv
import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from confirm_app.engine.quantifying.curves import fit
from tests.support.shared import shared_path

MODELS = ["linear", "quadratic", "through_zero", "mean_response_factor"]
X, Y = [1, 2, 5, 10, 20, 50], [1.3, 2.1, 5.6, 9.4, 19.9, 44.0]


@pytest.mark.parametrize(("weighting", "power"), [("none", 0), ("1/x", 1), ("1/x2", 2)])
def test_each_model_against_its_textbook_form(weighting, power):
    x, y = np.array(X, dtype=float), np.array(Y)
    weights = x**-power
    for model, degree in (("linear", 1), ("quadratic", 2)):
        expected = [*np.polyfit(x, y, degree, w=np.sqrt(weights))[::-1], 0][:3]  # polyfit weights the residuals
        assert fit(model, weighting, X, Y).coefficients == pytest.approx(expected, rel=1e-9)
    slope = (weights * x * y).sum() / (weights * x * x).sum()
    assert fit("through_zero", weighting, X, Y).coefficients == pytest.approx((0, slope, 0))
    assert fit("mean_response_factor", weighting, X, Y).coefficients == pytest.approx((0, (y / x).mean(), 0))
    covariance = np.cov(x, y, aweights=weights)
    assert fit("linear", weighting, X, Y).r2 == pytest.approx(covariance[0, 1] ** 2 / covariance.diagonal().prod())


def test_a_quadratic_is_inverted_on_the_branch_of_its_calibrators():
    concave = fit("quadratic", "none", [1, 2, 3], [9, 16, 21])  # 10 x - x², with its top of 25 at 5
    assert (concave.invert(24), concave.invert(25.1)) == (pytest.approx(4), None)
    convex = fit("quadratic", "none", [4, 5, 6], [2, 5, 10])  # (x - 3)² + 1
    assert (convex.invert(17), convex.invert(0.5), convex.turns) == (pytest.approx(7), None, False)
    assert fit("quadratic", "none", [1, 5, 8], [9, 25, 16]).turns


def test_what_cannot_be_fitted_gives_no_curve():
    assert fit("linear", "none", [5, 5], [1, 2]) is fit("linear", "1/x", [0, 5], [0, 2]) is None
    assert fit("through_zero", "1/x", [], []) is None
    assert not fit("linear", "1/x", X, [2.0] * 6).rises and not fit("linear", "1/x", X, Y[::-1]).rises


@given(st.sampled_from(MODELS), st.sampled_from(["none", "1/x", "1/x2"]), st.integers(0, 999), st.floats(1, 50))
def test_the_order_of_points_does_not_matter_and_inverting_undoes_the_curve(model, weighting, seed, amount):
    points = random.Random(seed).sample(list(zip(X, Y, strict=True)), len(X))
    curve = fit(model, weighting, *zip(*points, strict=True))
    assert curve == fit(model, weighting, X, Y)
    assert curve.invert(curve.response(amount)) == pytest.approx(amount, rel=1e-10)


def published(prefix):
    """Each curve that another program fitted: its row, our fit to its points, and all its injections."""
    folder = shared_path("data/calibration-tables")
    curves, points = (
        list(csv.DictReader((folder / f"{name}.csv").open(encoding="utf-8"))) for name in ("curves", "points")
    )
    for row in (row for row in curves if row["set"].startswith(prefix)):
        own = [p for p in points if (p["set"], p["analyte"]) == (row["set"], row["analyte"]) and p["response"]]
        model = row["model"].replace("response_factor", "mean_response_factor")
        weighting = row["weighting"].replace("1/(x*x)", "1/x2")
        used = [(float(p["nominal"]), float(p["response"])) for p in own if p["used"] == "yes"]
        yield row, fit(model, weighting, *zip(*used, strict=True)), own


def coefficients(row):
    return [float(row[name] or 0) for name in ("intercept", "slope", "quadratic")]


def test_nists_certified_values_to_nine_digits():
    found = list(published("nist"))
    assert len(found) == 2
    for row, curve, _ in found:
        assert curve.coefficients == pytest.approx(coefficients(row), rel=1e-9, abs=0)
        assert curve.r2 == pytest.approx(float(row["r_squared"]), rel=1e-9)


@pytest.mark.parametrize(("program", "count"), [("skyline", 29), ("targetlynx", 38)])
def test_programs_that_export_every_digit(program, count):
    found = list(published(program))
    assert len(found) == count
    for row, curve, points in found:
        assert curve.coefficients == pytest.approx(coefficients(row), rel=1e-8)
        # Skyline divides by an internal standard of 0.
        for point in (point for point in points if point["calculated"] and math.isfinite(float(point["response"]))):
            ours = curve.invert(float(point["response"])) * float(point["dilution_factor"] or 1)
            assert ours == pytest.approx(float(point["calculated"]), rel=1e-8, abs=1e-9), point


def test_masshunter_within_the_rounding_of_its_whole_areas():
    """It prints 0 below the intercept, and its R² is weighted like ours."""
    found = list(published("masshunter"))
    for row, curve, points in found:
        top = curve.span[1]
        theirs = [sum(c * x**power for power, c in enumerate(coefficients(row))) for x in curve.span]
        assert list(map(curve.response, curve.span)) == pytest.approx(theirs, rel=0.005)
        for point in (p for p in points if p["calculated"] and p["sample_type"] != "blank"):
            ours = max(curve.invert(float(point["response"])), 0)
            assert ours == pytest.approx(float(point["calculated"]), rel=0.005, abs=1e-4 + 1e-5 * top), point
        assert curve.r2 == pytest.approx(float(row["r_squared"]), abs=1e-4)
    assert len(found) == 15
