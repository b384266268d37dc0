"""Excluding calibrators, accepting rejected runs, and correcting a calibrator. The data are simulated."""

import numpy as np
import pytest
from msgspec.structs import replace

from confirm_app.actions import review
from confirm_app.actions.corrections import preview_correction, revert_result
from confirm_app.actions.runs import exclude_calibrator, waive_run
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.quantities import Waiver
from confirm_app.errors import Conflict, Forbidden, Overtaken, Refused
from confirm_app.models import AuditEvent
from confirm_app.queries.runs import runs_of
from confirm_app.queries.signoff import submission_obstacle
from tests.support.assays import assay_batch
from tests.support.batches import corrected, result_of, review_all
from tests.support.signing import alone, edited, given_file_of, new_version, reprocessed

GOOD, REJECTED = "Morphine", "Amphetamine"


@pytest.fixture
def assay(analyst):
    return assay_batch(analyst)


def run_of(batch, analyte=GOOD):
    return runs_of(batch)[analyte][1]


def findings(batch, analyte):
    return list(
        batch.results.filter(analyte=analyte).exclude(finding="").order_by("pk").values_list("finding", flat=True)
    )


def exclude(actor, batch, name, analyte=GOOD, **options):
    exclude_calibrator(actor=actor, result=result_of(batch, name, analyte), **{"comment": "Spilt"} | options)


def waive(actor, batch, analyte=REJECTED, **options):
    waive_run(actor=actor, result=runs_of(batch)[analyte][0], **{"comment": "The QC was old"} | options)


def narrowed(result):
    """Bounds that cut off a tenth or so of the peak."""
    peak = result.current.outcome.peak
    return {"bounds_min": (peak.bounds_min[0], peak.rt_min + 0.035)}


def last_event():
    return AuditEvent.objects.order_by("sequence").last()


def test_an_excluded_calibrator_leaves_the_fit_and_can_come_back(analyst, assay):
    before = run_of(assay)
    exclude(analyst, assay, "Cal 6")
    run = run_of(assay)
    x, y = np.array([(p.nominal, p.response) for p in before.points if p.kind == "calibrator"][:5]).T
    assert run.coefficients[:2] == pytest.approx(np.polyfit(x, y, 1, w=x**-0.5)[::-1])
    assert run.range == (150, 3000) and [p.level for p in run.points if p.excluded] == ["Cal 6"]
    assert "Excluded the calibrator Morphine in Cal 6" in last_event().summary and "Spilt" in last_event().why
    assert not any(point.excluded for point in run_of(assay, REJECTED).points)
    exclude(analyst, assay, "Cal 6", excluded=False)
    assert run_of(assay) == before


def test_only_a_calibrator_of_the_analyte_is_excluded_and_only_with_a_reason(analyst, assay):
    for name, analyte in (("QC low", GOOD), ("Sample 001", GOOD), ("Wash", GOOD), ("Cal 2", "Morphine-d3")):
        with pytest.raises(Refused, match="is not a calibrator"):
            exclude(analyst, assay, name, analyte)
    with pytest.raises(Refused, match="reason must not be empty"):
        exclude(analyst, assay, "Cal 2", comment=" ")
    levels = assay.method_version.definition.levels
    levels = [replace(one, amounts={REJECTED: 250.0}) if one.name == "Cal 2" else one for one in levels]
    reprocessed(analyst, assay, new_version(analyst, assay, levels=levels))
    with pytest.raises(Refused, match="is not a calibrator"):
        exclude(analyst, assay, "Cal 2")


def test_only_a_supervisor_accepts_a_rejected_run_or_withdraws_that(analyst, supervisor, assay):
    assert findings(assay, REJECTED) == ["invalid"] * 3
    holder = runs_of(assay)[REJECTED][0]
    with pytest.raises(Forbidden):
        waive(analyst, assay)
    with pytest.raises(Forbidden):
        corrected(analyst, holder, waiver=Waiver("Mine", []))
    with pytest.raises(Refused, match="name the checks that now fail"):
        corrected(supervisor, holder, waiver=Waiver("Whatever comes", [("curve", None, "")]))
    with pytest.raises(Refused, match="reason must not be empty"):
        waive(supervisor, assay, comment=" ")
    with pytest.raises(Refused, match="Only a rejected run"):
        waive(supervisor, assay, GOOD)
    waive(supervisor, assay)
    assert run_of(assay, REJECTED).state == "waived"
    assert findings(assay, REJECTED) == ["negative", "negative", "unconfirmed"]  # absent, 0.7 times, a wrong ratio
    with pytest.raises(Forbidden):
        corrected(analyst, runs_of(assay)[REJECTED][0], noise_region_min=(2.5, 2.6))  # a decision without the waiver
    waive(supervisor, assay, waived=False)
    assert findings(assay, REJECTED) == ["invalid"] * 3


def test_no_correction_puts_other_figures_under_a_waiver(analyst, supervisor, assay):
    waive(supervisor, assay)
    with pytest.raises(Conflict, match="withdraw the acceptance first"):
        corrected(analyst, result_of(assay, "QC high", REJECTED), no_peak=True)
    low = corrected(analyst, result_of(assay, "QC low", REJECTED), no_peak=True)  # another check fails, so it lapses
    assert run_of(assay, REJECTED).state == "rejected" and findings(assay, REJECTED) == ["invalid"] * 3
    with pytest.raises(Conflict, match="withdraw the acceptance first"):
        corrected(analyst, low)


def test_a_revert_neither_drops_nor_restores_an_exclusion_or_a_waiver(analyst, supervisor, assay):
    def revert(to):
        result = result_of(assay, "Cal 1", REJECTED)
        revert_result(actor=analyst, result=result, revision=result.revision, to=to, reason="mistake", comment="No")
        return result_of(assay, "Cal 1", REJECTED).decision

    corrected(analyst, result_of(assay, "Cal 1", REJECTED), noise_region_min=(2.5, 2.6))
    exclude(analyst, assay, "Cal 1", REJECTED)
    waive(supervisor, assay)
    with_both = result_of(assay, "Cal 1", REJECTED)
    assert revert(None) == Decision(excluded=True, waiver=with_both.decision.waiver) != Decision(excluded=True)
    waive(supervisor, assay, waived=False)
    exclude(analyst, assay, "Cal 1", REJECTED, excluded=False)
    assert revert(with_both.revision) == Decision(noise_region_min=(2.5, 2.6))


def test_a_waiver_outlasts_a_samples_new_file_but_not_a_controls_or_another_method(analyst, supervisor, assay):
    waive(supervisor, assay)
    given_file_of(analyst, assay, "Sample 003", "Sample 002")
    assert run_of(assay, REJECTED).state == "waived"
    given_file_of(analyst, assay, "QC high", "QC low")  # the same check fails, but far worse
    assert run_of(assay, REJECTED).state == "rejected"
    assert "the acceptance of the rejected run of Amphetamine" in assay.changes.last().comment
    waive(supervisor, assay)
    settings = replace(assay.method_version.definition.settings, cutoff_rule="above")
    reprocessed(analyst, assay, new_version(analyst, assay, settings=settings))
    assert run_of(assay, REJECTED).state == "rejected"


def test_an_exclusion_lasts_while_the_injection_is_a_calibrator(analyst, assay):
    exclude(analyst, assay, "Cal 3")
    assert result_of(reprocessed(analyst, assay), "Cal 3", GOOD).decision.excluded
    edited(analyst, assay, {"Cal 3": {"role": "positive_control"}})
    assert not result_of(assay, "Cal 3", GOOD).decision.excluded
    assert "the exclusion of Cal 3 from the curve of Morphine" in assay.changes.last().comment


@pytest.mark.parametrize("peak_of", [GOOD, "Morphine-d3"])
def test_a_correction_to_a_calibrator_fits_again_and_reopens_what_moved(analyst, assay, peak_of):
    review_all(analyst, assay)
    before, calibrator = result_of(assay, "Sample 001", GOOD).concentration, result_of(assay, "Cal 6", peak_of)
    corrected(analyst, calibrator, **narrowed(calibrator))
    after = result_of(assay, "Sample 001", GOOD)
    # A smaller response lowers the curve, and a smaller standard raises it.
    assert after.concentration > 1.01 * before if peak_of == GOOD else after.concentration < 0.99 * before
    assert after.review == "" and after.manual
    assert result_of(assay, "Sample 001", REJECTED).review
    if peak_of == GOOD:  # it has no peak, so none of its figures moved
        assert result_of(assay, "Sample 002", GOOD).review


def test_the_preview_lists_the_findings_that_would_move_and_writes_nothing(analyst, assay):
    effect = preview_correction(actor=analyst, result=result_of(assay, "Cal 4", GOOD), decision=Decision(no_peak=True))
    moved = [(one.result.injection.name, one.before.finding, one.after.finding) for one in effect.moved_findings]
    assert moved == [(f"Sample 00{n}", was, "invalid") for n, was in enumerate(["positive", "negative", "negative"], 1)]
    assert run_of(assay).state == "accepted"


def test_a_submitted_sample_locks_its_curve_and_its_run(analyst, supervisor, assay):
    alone(analyst, assay, "Sample 001")
    standard, calibrator = result_of(assay, "Cal 6", "Morphine-d3"), result_of(assay, "Cal 6", GOOD)
    for change in (
        lambda: exclude(analyst, assay, "Cal 6"),
        lambda: corrected(analyst, calibrator, **narrowed(calibrator)),
        lambda: corrected(analyst, standard, **narrowed(standard)),
        lambda: waive(supervisor, assay),
    ):
        with pytest.raises(Conflict, match="locked: Sample 001"):
            change()


def test_a_ruling_is_refused_after_unseen_news_about_its_analyte_alone(analyst, assay):
    seen = last_event().sequence
    corrected(analyst, result_of(assay, "Sample 001", "Morphine-d3"), no_peak=True)
    with pytest.raises(Overtaken, match="Morphine-d3 in Sample 001"):
        exclude(analyst, assay, "Cal 3", seen=seen)
    with pytest.raises(Overtaken):
        review.accept_invalid(actor=analyst, batch=assay, analyte=GOOD, why="Again", seen=seen - 99)
    exclude(analyst, assay, "Cal 3", REJECTED, seen=seen)


def test_negatives_are_accepted_together_but_nothing_invalid_unconfirmed_or_near_the_cutoff(analyst, supervisor):
    assay = assay_batch(analyst, samples=6)
    review.accept_together(actor=analyst, batch=assay)
    accepted = assay.results.exclude(review="")
    assert [str(result) for result in accepted.exclude(finding="")] == ["Morphine in Sample 002"]
    assert accepted.filter(injection__role="wash").count() == 2
    review.accept_together(actor=analyst, batch=assay, without_evidence=True, why="Nothing to see")
    assert not accepted.filter(analyte=REJECTED, finding="invalid").exists()
    assert "not reviewed" in submission_obstacle(assay, list(assay.injections.all()))

    flagged = result_of(assay, "Sample 001", REJECTED)
    review.flag_result(actor=analyst, result=flagged, revision=flagged.revision)
    with pytest.raises(Refused, match="reason must not be empty"):
        review.accept_invalid(actor=analyst, batch=assay, analyte=REJECTED, why="")
    assert review.accept_invalid(actor=analyst, batch=assay, analyte=GOOD, why="Not rejected") == 0
    assert review.accept_invalid(actor=analyst, batch=assay, analyte=REJECTED, why="To be repeated") == 5
    assert last_event().why == "To be repeated"
    waive(supervisor, assay)
    assert not accepted.filter(analyte=REJECTED, injection__role="sample", review="accepted_together").exists()


def test_an_identified_peak_far_under_the_cutoff_is_a_routine_negative(analyst):
    assay = assay_batch(analyst, analyte_fields={"cutoff": 1500.0})  # the samples hold 1,260, none and 210
    review.accept_together(actor=analyst, batch=assay)
    results = [result_of(assay, f"Sample 00{number}", GOOD) for number in (1, 2, 3)]
    assert [(result.finding, bool(result.review)) for result in results] == [("negative", n > 0) for n in range(3)]
