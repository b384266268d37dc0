import pytest

from confirm_app.engine.batch.records import Decision
from confirm_app.engine.quantifying.runs import compare_models, waiver_for
from tests.engine.quantifying.builders import assay, calibrator, calibrators, failed, qc, sample, vial

M10 = {"acceptance": "ich_m10"}


def status(run, kind):
    return [check.status for check in run.checks if check.kind == kind]


def test_a_sound_run_without_qcs_is_accepted_with_a_warning():
    run, _ = assay(*calibrators())
    assert (run.state, run.range, status(run, "qc")) == ("accepted", (10, 500), ["warning"])
    assert run.coefficients == pytest.approx((0, 0.1, 0), abs=1e-12)


@pytest.mark.parametrize(
    ("found", "state"), [(120, "accepted"), (120.01, "rejected"), (80, "accepted"), (300, "rejected")]
)
def test_a_qc_is_within_a_fifth_of_its_value(found, state):
    assert assay(*calibrators(), qc(100, found))[0].state == state


@pytest.mark.parametrize("fault", [{"ratio": 0.1}, {"standard": 490, "scale": 0.49}])
def test_a_qc_fails_unidentified_or_with_its_standard_outside(fault):
    assert failed(assay(*calibrators(), qc(100, **fault))[0]) == [("qc", 7)]


def test_m10_needs_two_thirds_of_the_qcs_and_half_at_each_level():
    def state(*found):
        return assay(*calibrators(), *map(qc, (20, 20, 100, 100, 200, 200), found), **M10)[0].state

    assert state(20, 23.1, 100, 116, 200, 230) == "accepted"
    assert state(20, 23.1, 100, 116, 200, 231) == state(24, 24, 100, 100, 200, 200) == "rejected"


def test_no_calibrator_is_left_out_until_an_analyst_excludes_it():
    points = [*calibrators((10, 20, 50, 200, 500)), calibrator(100, 150)]
    run, _ = assay(*points)
    assert ("calibrator", 6) in failed(run) and run.coefficients[1] > 0.1
    run, [result] = assay(*points, sample(70), decisions={6: Decision(excluded=True)})
    assert (run.state, run.points[-1].excluded, run.points[-1].accuracy_percent) == (
        "accepted",
        True,
        pytest.approx(150),
    )
    assert result.quantity.concentration == pytest.approx(70) and "calibration" in result.manual_inputs


def test_a_calibrator_without_a_peak_is_no_point_and_fails_until_it_is_excluded():
    points = [calibrator(5, 0), *calibrators()]
    run, _ = assay(*points)
    assert (failed(run), run.range) == ([("calibrator", 1)], (10, 500))
    assert assay(*points, decisions={1: Decision(excluded=True)})[0].state == "accepted"


def test_m10_gives_the_lowest_calibrator_more_room():
    fixed = {"curve": "through_zero", "weighting": "none", **M10}
    assert not failed(assay(calibrator(10, 11.8), *calibrators((20, 50, 100, 200, 500)), **fixed)[0])
    assert failed(assay(calibrator(20, 23.6), *calibrators((10, 50, 100, 200, 500)), **fixed)[0]) == [("calibrator", 1)]


@pytest.mark.parametrize(
    ("amounts", "options", "faults"),
    [
        ((10, 20, 50), {}, []),
        ((10, 20, 20), {}, ["levels"]),
        ((10, 20, 50, 100), {"curve": "quadratic"}, ["levels"]),
        ((10, 20, 50, 100, 200), M10, ["levels"]),
        ((10,), {}, ["curve", "calibrator", "levels"]),
        ((10,), {"curve": "through_zero"}, ["range"]),
        ((10,), {"curve": "through_zero", "lloq": 1, "uloq": 100}, []),
    ],
)
def test_enough_levels(amounts, options, faults):
    assert [kind for kind, _ in failed(assay(*calibrators(amounts), **options)[0])] == faults


def test_three_quarters_of_the_calibrators_stay_in_use():
    excluded = dict.fromkeys((1, 2), Decision(excluded=True))
    run, _ = assay(*calibrators(), decisions=excluded)
    assert (failed(run), run.range) == ([("calibrators_in_use", None)], (50, 500))
    assert not failed(assay(*calibrators((1, 2, 5, 10, 20, 50, 100, 200)), decisions=excluded)[0])


def test_a_falling_or_turning_curve_is_rejected_and_keeps_its_figures():
    run, [result] = assay(*map(calibrator, (10, 20, 30), (30, 20, 10)), sample(25))
    assert failed(run) == [("curve", None)] and "does not rise" in run.failed[0].message
    assert (result.finding, result.quantity.concentration) == ("invalid", pytest.approx(15))
    run, _ = assay(*map(calibrator, (1, 2, 3, 5, 6), (9, 16, 21, 25, 24)), curve="quadratic")
    assert "changes direction" in run.failed[0].message


@pytest.mark.parametrize(("amount", "expected"), [(0, "pass"), (2, "pass"), (2.1, "warning"), (10, "fail")])
@pytest.mark.parametrize("standard", [1000, 0, 5])
def test_a_blank_against_the_lowest_calibrator(amount, expected, standard):
    assert status(assay(*calibrators(), vial("blank", amount, standard=standard))[0], "blank") == [expected]


def test_a_wash_never_rejects_a_run():
    assert assay(*calibrators(), vial("wash", 400, standard=0))[0].state == "accepted"


@pytest.mark.parametrize("preset", [{}, M10])
def test_with_bracketing_only_the_qcs_beside_a_sample_govern_it(preset):
    order = [*calibrators(), qc(100), sample(70), qc(100), sample(70), qc(100, 200), sample(70)]
    run, results = assay(*order, settings={"qc_bracketing": True}, **preset)
    assert (run.state, [result.finding for result in results]) == ("rejected", ["positive", "invalid", "invalid"])
    assert {result.finding for result in assay(*order)[1]} == {"invalid"}


def test_a_waiver_holds_only_for_the_faults_that_the_supervisor_saw():
    order = [*calibrators(), qc(100, 125), sample(70)]
    waiver = {1: Decision(waiver=waiver_for(assay(*order)[0], "The QC was made from an old stock."))}
    run, [result] = assay(*order, decisions=waiver)
    assert (run.state, result.finding, result.conclusion.run) == ("waived", "positive", "waived")
    run, [result] = assay(*order, qc(20, 40), decisions=waiver)
    assert (run.state, result.finding) == ("rejected", "invalid")


def test_other_models_are_fitted_to_the_same_calibrators():
    run, _ = assay(*calibrators(), qc(100, 110))
    compared = compare_models(run)
    assert len(compared) == 10 and [(c.curve, c.weighting) for c in compared if c.is_the_methods] == [("linear", "1/x")]
    assert all(each.accuracy_percent == pytest.approx([100] * 6 + [110]) for each in compared)
