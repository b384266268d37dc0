"""Each limit of a run and of a finding, from just inside and just outside."""

import pytest
from msgspec.structs import replace

from confirm_app.engine.quantifying import rules
from confirm_app.engine.quantifying.limits import limits_of
from confirm_app.engine.quantities import RunPoint
from tests.engine.batch.builders import DRUG, DRUG_WITH_STANDARD, STANDARD, judged, peak
from tests.engine.quantifying.builders import assay, calibrators, failed, qc, sample, vial
from tests.support.peak_tables import edges


def limits(acceptance="default", **changes):
    return limits_of(replace(DRUG, acceptance=acceptance, **changes))


def point(kind, nominal, percent=100, **fields):
    return RunPoint(1, kind, f"L{nominal}", nominal, response=1, calculated=nominal * percent / 100, **fields)


def passes(checks, kind):
    return {check.status for check in checks if check.kind == kind} == {"pass"}


@pytest.mark.parametrize(
    ("acceptance", "which", "percent", "inside"),
    edges(("default", 10, 80, 120), ("default", 20, 80, 120), ("ich_m10", 10, 80, 120), ("ich_m10", 20, 85, 115)),
)
def test_the_accuracy_of_the_lowest_calibrator_and_of_the_others(acceptance, which, percent, inside):
    points = [point("calibrator", nominal, percent if nominal == which else 100) for nominal in (10, 20)]
    assert passes(rules.of_calibrators(points, limits(acceptance)), "calibrator") == inside


@pytest.mark.parametrize(("acceptance", "percent", "inside"), edges(("default", 80, 120), ("ich_m10", 85, 115)))
def test_the_accuracy_of_a_qc(acceptance, percent, inside):
    assert passes(rules.of_qcs([point("qc", 50, percent)], limits(acceptance), []), "qc") == inside


@pytest.mark.parametrize("acceptance", ["default", "ich_m10"])
@pytest.mark.parametrize(("in_use", "enough"), [(300, True), (299, False)])
def test_three_quarters_of_the_calibrators(acceptance, in_use, enough):
    points = [point("calibrator", 10, excluded=number >= in_use) for number in range(400)]
    assert passes(rules.of_calibrators(points, limits(acceptance)), "calibrators_in_use") == enough


@pytest.mark.parametrize(
    ("acceptance", "curve", "needed"),
    [
        ("default", "linear", 3),
        ("default", "quadratic", 5),
        ("default", "through_zero", 1),
        ("default", "mean_response_factor", 1),
        ("ich_m10", "linear", 6),
    ],
)
def test_the_fewest_levels(acceptance, curve, needed):
    for levels in (needed, needed - 1):
        points = [point("calibrator", nominal) for nominal in range(1, levels + 1)]
        assert passes(rules.of_calibrators(points, limits(acceptance, curve=curve)), "levels") == (levels == needed)


@pytest.mark.parametrize(("kind", "needed"), [("qcs_passing", 400), ("qcs_of_level", 300)])
def test_m10_needs_two_thirds_of_all_qcs_and_half_of_a_level(kind, needed):
    for good in (needed, needed - 1):
        points = [point("qc", 50, 100 if number < good else 200) for number in range(600)]
        assert passes(rules.of_qcs(points, limits("ich_m10"), []), kind) == (good == needed)


@pytest.mark.parametrize(("share", "status"), [(100, "fail"), (99.5, "warning")])
def test_one_qc_fails_by_itself_only_where_all_must_pass(share, status):
    checks = rules.of_qcs([point("qc", 50, 200)], limits(qcs_passing_percent=share), [])
    assert [check.status for check in checks if check.kind == "qc"] == [status]


@pytest.mark.parametrize(("amount", "status"), [(2, "pass"), (2.001, "warning"), (9.999, "warning"), (10, "fail")])
def test_a_blank_warns_over_a_fifth_of_the_lowest_calibrator_and_rejects_at_it(amount, status):
    run, _ = assay(*calibrators(), vial("blank", amount))
    assert [check.status for check in run.checks if check.kind == "blank"] == [status]


@pytest.mark.parametrize(("percent", "inside"), edges((50, 200)))
def test_the_internal_standards_window(percent, inside):
    recovered = {"standard": 10 * percent, "scale": percent / 100}
    assert failed(assay(*calibrators(), qc(100, **recovered))[0]) == ([] if inside else [("qc", 7)])
    _, [result] = assay(*calibrators(), sample(70, **recovered), cutoff=50)
    assert result.finding == ("positive" if inside else "invalid")


@pytest.mark.parametrize(("area", "expected"), [(100, "not_detected"), (99.99, "inconclusive")])
def test_without_levels_a_negative_needs_a_tenth_of_the_internal_standard(area, expected):
    injections = ("reference", peak(), peak(4.0, (1000,))), ("sample", None, peak(4.0, (area,)))
    assert judged(*injections, analytes=(DRUG_WITH_STANDARD, STANDARD))[2].judgement.verdict == expected


def test_the_ends_of_the_range_belong_to_it():
    _, results = assay(*calibrators(), *map(sample, (9.999, 10, 500, 500.001)))
    assert [result.quantity.range for result in results] == ["below", "within", "within", "above"]


@pytest.mark.parametrize(("cutoff", "finding"), [(500, "positive"), (500.001, "invalid")])
def test_an_amount_above_the_range_is_positive_if_the_range_reaches_the_cutoff(cutoff, finding):
    assert assay(*calibrators(), sample(900), cutoff=cutoff)[1][0].finding == finding
