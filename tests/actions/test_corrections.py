import pytest

from confirm_app.actions import review
from confirm_app.actions.corrections import correct_result, preview_correction, revert_result
from confirm_app.audit.records import record_faults
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.errors import InputError
from confirm_app.engine.table import LeftOut, SetAside
from confirm_app.errors import Forbidden, Refused, Stale
from confirm_app.models import AuditEvent
from tests.support.batches import corrected, result_of, review_all, simulated_batch
from tests.support.users import make_user


def interfered(batch):
    result = result_of(batch, "SIM-1004", "Salbutamol")
    failed = [check.ion for check in result.current.outcome.judgement.checks if check.status == "fail"]
    return result, [LeftOut(ion, "A neighbour overlaps it") for ion in set(failed)]


def test_leaving_out_an_interfered_ion_makes_a_revision_beside_the_automatic_one(analyst, demo):
    result, left_out = interfered(demo)
    effect = preview_correction(actor=analyst, result=result, decision=Decision(left_out=left_out))
    assert result.revisions.count() == 1
    result = corrected(analyst, result, left_out=left_out)
    assert (result.verdict, result.manual, result.revision) == ("identified", True, 2)
    assert result.current.outcome == effect.outcome and effect.outcome.automatic.verdict == "not_identified"
    event = AuditEvent.objects.get(action="result.corrected")
    assert (event.before["verdict"], event.after["verdict"], event.actor) == ("not_identified", "identified", analyst)
    assert not list(record_faults())


def test_leaving_out_too_many_ions_identifies_nothing(analyst, demo):
    result = result_of(demo, "SIM-1002", "Trimetazidine")
    assert corrected(analyst, result, left_out=[LeftOut(1, "a"), LeftOut(2, "b")]).verdict == "inconclusive"


def test_reverting_is_a_new_revision(analyst, demo):
    result, left_out = interfered(demo)
    corrected(analyst, result, left_out=left_out)
    revert_result(actor=analyst, result=result, revision=2, to=1, reason="mistake", comment="Wrong ion")
    first, _, third = result.revisions.order_by("number")
    assert third.outcome == first.outcome and not result_of(demo, "SIM-1004", "Salbutamol").manual


def test_half_of_a_peak_has_about_half_of_its_area(analyst, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    whole = result.current.outcome.peak
    start, end = whole.bounds_min[0], whole.rt_min + 0.01
    half = corrected(analyst, result, bounds_min=(start, end)).current.outcome.peak
    assert half.bounds_min == pytest.approx((start, end), abs=0.01)
    assert 0 < half.ions[0].area < 0.7 * whole.ions[0].area


def test_changing_the_reference_judges_its_samples_again_and_reopens_their_reviews(analyst, demo):
    review_all(analyst, demo)
    corrected(analyst, result_of(demo, "Reference mix", "Clenbuterol"), no_peak=True)
    dependent, bystander = result_of(demo, "SIM-1001", "Clenbuterol"), result_of(demo, "SIM-1001", "Ostarine")
    assert (dependent.verdict, dependent.review, dependent.manual) == ("inconclusive", "", True)
    assert (bystander.revision, bystander.review) == (1, "accepted_together")


def test_changing_a_blank_or_an_internal_standard_reaches_what_rests_on_it(analyst, demo):
    corrected(analyst, result_of(demo, "Reagent blank 2", "Furosemide"), no_peak=True)
    assert result_of(demo, "SIM-1006", "Furosemide").verdict == "identified"
    corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol-d9"), no_peak=True)
    assert result_of(demo, "SIM-1001", "Clenbuterol").verdict == "inconclusive"
    assert not list(record_faults())


def test_the_second_editor_is_told_who_was_first(analyst, supervisor, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    corrected(supervisor, result, hold="withheld")
    with pytest.raises(Stale, match="supervisor"):
        corrected(analyst, result, no_peak=True)
    with pytest.raises(Stale):
        review.accept_result(actor=analyst, result=result, revision=1)


@pytest.mark.parametrize(
    "decision",
    [
        {},
        {"bounds_min": (4.2, 4.0)},
        {"bounds_min": (float("nan"), 4.0)},
        {"bounds_min": (40.0, 41.0)},
        {"candidate_rt_min": 9.0},
        {"no_peak": True, "bounds_min": (4.0, 4.2)},
        {"left_out": [LeftOut(4, "No such ion")]},
        {"left_out": [LeftOut(1, " ")]},
        {"set_aside": [SetAside(99.0, "SRM has no scans")]},
        {"reference": 3},
    ],
)
def test_an_unusable_decision_changes_nothing(analyst, demo, decision):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    with pytest.raises((Refused, InputError)):
        corrected(analyst, result, **decision)
    assert result.revisions.count() == 1


@pytest.mark.parametrize(("reason", "comment"), [("", "Text"), ("other", " ")])
def test_a_correction_needs_a_reason_and_text(analyst, demo, reason, comment):
    result, decision = result_of(demo, "SIM-1001", "Clenbuterol"), Decision(no_peak=True)
    with pytest.raises(Refused):
        correct_result(actor=analyst, result=result, revision=1, decision=decision, reason=reason, comment=comment)


def test_only_reviewers_correct(demo):
    for role in ("auditor", "admin", "lims"):
        with pytest.raises(Forbidden):
            corrected(make_user(role), result_of(demo, "SIM-1001", "Clenbuterol"), no_peak=True)


def test_an_ion_that_follows_the_peak_cannot_be_set_aside(analyst):
    batch, _ = simulated_batch(analyst, "gc_full_scan", samples=1, analytes=1, standard="aorc-2016")
    result, own_mz = batch.results.get(verdict="identified"), batch.method_version.definition.analytes[0].ions[1].mz
    with pytest.raises(Refused, match="follows the peak"):
        corrected(analyst, result, set_aside=[SetAside(own_mz, "It is in the way")])
    assert corrected(analyst, result, set_aside=[SetAside(207.0, "Column bleed")]).manual


def test_only_unflagged_negatives_are_accepted_together(analyst, demo):
    flagged = result_of(demo, "SIM-1005", "Ostarine")
    review.flag_result(actor=analyst, result=flagged, revision=1, comment="Look again")
    count = review.accept_together(actor=analyst, batch=demo)
    together = demo.results.filter(review="accepted_together")
    assert together.count() == count > 0 and flagged not in together
    assert not together.filter(has_peak=True).exclude(verdict="not_detected")
    assert {result.verdict for result in together.filter(injection__role="sample")} == {"not_detected"}
