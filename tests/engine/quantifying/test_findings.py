import pytest
from hypothesis import given
from hypothesis import strategies as st

from confirm_app.engine.batch.records import Decision
from confirm_app.engine.quantifying.display import figure, shown, with_uncertainty
from confirm_app.engine.quantities import Quantity
from tests.engine.quantifying.builders import assay, calibrator, calibrators, qc, sample


@pytest.mark.parametrize(
    ("vial", "cutoff", "finding", "text"),
    [
        (sample(0), 50, "negative", ""),
        (sample(5), 50, "negative", "< 10 ng/mL"),
        (sample(49.996), 50, "negative", "49.996 ng/mL"),
        (sample(50), 50, "positive", "50.0 ng/mL"),
        (sample(900), 50, "positive", "> 500 ng/mL"),
        (sample(5), None, "positive", "< 10 ng/mL"),
        (sample(70, ratio=0.1), 50, "unconfirmed", "70.0 ng/mL"),
        (sample(30, ratio=0.1), 50, "negative", "30.0 ng/mL"),
        (sample(30, dilution=4), 50, "positive", "120 ng/mL"),
        (sample(900, dilution=4), 50, "positive", "> 2,000 ng/mL"),
        (sample(0, dilution=5), 50, "negative", ""),
        (sample(0, dilution=6), 50, "invalid", ""),
        (sample(9, dilution=6), 50, "invalid", "< 60 ng/mL"),
        (sample(0, dilution=6), None, "negative", ""),
        (sample(900), 600, "invalid", "> 500 ng/mL"),
        (sample(70, cutoff_factor=1.5), 50, "negative", "70.0 ng/mL"),
        (sample(0, standard=10), 50, "invalid", ""),
        (sample(35, standard=500), 50, "positive", "70.0 ng/mL"),
        (sample(140, standard=2001), 50, "invalid", "70.0 ng/mL"),
        (sample(70, standard=0), 50, "invalid", ""),
    ],
)
def test_the_finding(vial, cutoff, finding, text):
    _, [result] = assay(*calibrators(), vial, **({"cutoff": cutoff} if cutoff else {}))
    assert (result.finding, shown(result.quantity)) == (finding, text)
    assert result.conclusion.why.count(". ") == (finding in ("invalid", "unconfirmed"))


def test_a_decision_limit_must_be_exceeded():
    _, results = assay(*calibrators(), sample(50), sample(50.001), cutoff=50, settings={"cutoff_rule": "above"})
    assert [(r.finding, shown(r.quantity)) for r in results] == [
        ("negative", "50.0 ng/mL"),
        ("positive", "50.001 ng/mL"),
    ]


def test_a_withheld_result_is_invalid():
    assert assay(*calibrators(), sample(70), decisions={7: Decision(hold="withheld")})[1][0].finding == "invalid"


def test_beyond_the_top_of_a_quadratic_there_is_no_figure():
    bent = [calibrator(x, 10 * x - x * x) for x in (1, 2, 3, 3.5, 4)]
    _, [result] = assay(*bent, sample(26), curve="quadratic", cutoff=2)
    assert (result.finding, result.quantity.range, result.quantity.concentration) == ("positive", "above", None)


def test_the_default_reference_is_the_calibrator_closest_in_signal():
    assert assay(*calibrators(), sample(22))[1][0].reference == 2


def test_heights_serve_where_the_method_takes_them():
    _, [result] = assay(*calibrators(), sample(70), settings={"abundance": "height"})
    ions = result.peak.ions
    assert result.quantity.response == pytest.approx(ions[0].height / (1000 / 6))


AMOUNTS = st.lists(st.sampled_from([0, 3, 10, 49.9, 50, 50.1, 500, 501, 2000]), min_size=1, max_size=4)
FACTORS = st.integers(-9, 9).map(lambda power: 3.7**power)


@given(
    AMOUNTS,
    FACTORS,
    FACTORS,
    st.sampled_from(["linear", "quadratic", "through_zero"]),
    st.sampled_from([100, 120, 121]),
)
def test_scaling_all_responses_or_the_unit_moves_no_finding(amounts, scale, unit, curve, found):
    def findings(scale, unit):
        order = [*calibrators(scale=scale), qc(100, found, scale=scale), *(sample(a, scale=scale) for a in amounts)]
        return [(r.finding, r.quantity.range) for r in assay(*order, unit=unit, curve=curve, cutoff=50)[1]]

    assert findings(scale, unit) == findings(1, 1)


@given(st.permutations([calibrator(10, 11), calibrator(20, 19), calibrator(50, 53), calibrator(100, 96), qc(20, 22)]))
def test_the_order_of_calibrators_moves_no_concentration(order):
    assert assay(*order, sample(33))[1][0].quantity == assay(*sorted(order, key=str), sample(33))[1][0].quantity


@given(st.floats(1e-6, 1e7), st.floats(-1e-3, 1e-3).filter(lambda share: abs(share) > 1e-8))
def test_a_figure_stays_on_its_side_of_the_cutoff(cutoff, share):
    assert (float(figure(cutoff * (1 + share), cutoff).replace(",", "")) > cutoff) == (share > 0)


def test_an_uncertainty_has_the_figures_decimals_and_is_rounded_up():
    quantity = Quantity("µg/L", (0, 1, 0), (1, 100), 12.34, 12.34, "within")
    assert with_uncertainty(quantity, 20) == "12.3 ± 2.5 µg/L" and with_uncertainty(quantity, None) == "12.3 µg/L"
