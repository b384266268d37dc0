"""What a signer is shown of a quantitative batch. In it, the run of Amphetamine is rejected for its high QC."""

import re

import pytest

from confirm_app.actions import review
from confirm_app.engine.batch.bearing import bearing_injections
from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.errors import Forbidden
from confirm_app.queries.account.whole import account_of
from confirm_app.queries.signoff import approver_obstacle
from confirm_app.queries.support import support_obstacle
from tests.support.assays import assay_batch
from tests.support.batches import approve, approved, corrected, result_of, submitted
from tests.support.reports import reopen, report_text
from tests.support.rulings import excluded, waived
from tests.support.signing import edited, new_version, reprocessed, shown
from tests.support.users import make_user


def submit_page(client, user, batch, element="account", sample=None):
    query = f"?injection={batch.injections.get(name=sample).pk}" if sample else ""
    return shown(client, user, f"/batches/{batch.pk}/signoff/submit/{query}", element)


def whole_account(batch):
    return account_of(batch, list(batch.injections.all()))


def test_findings_lead_and_a_rejected_run_is_one_line(client, analyst):
    batch = assay_batch(analyst, samples=6)
    findings = submit_page(client, analyst, batch, "findings")
    assert re.findall(r"Morphine Sample (\d+)", findings) == ["001", "005", "004", "006"]
    assert "> 6,000 ng/mL" in findings and re.search(r"Unconfirmed \d{3} ng/mL \(unidentified peak\)", findings)
    assert "Amphetamine" not in findings
    runs = submit_page(client, analyst, batch, "runs")
    assert "Positive 2 ! Unconfirmed 1 ⊘ Invalid 7 – Negative 2" in runs
    assert (
        "Amphetamine is rejected. The QC “QC high” is outside ±20 % of its value." in runs and "6 are invalid" in runs
    )


def test_an_exclusion_is_in_every_samples_account_with_what_it_moved_and_keeps_its_author_from_approving(
    client, analyst, supervisor
):
    batch = assay_batch(analyst)
    excluded(supervisor, batch)
    excluded(supervisor, batch, "Cal 2")  # the range now begins over the cut-off, and too few calibrators are left
    text = submit_page(client, analyst, batch, sample="Sample 003")
    assert "2 exclusions of calibrators" in text and "Morphine in Cal 1" in text and "The vial was cracked." in text
    assert re.search(r"Sample 003: Morphine, < 300 ng/mL \(was 2\d\d ng/mL\)", text)
    assert "The run of Morphine: Rejected (was accepted)" in text
    assert "Morphine in Sample 003: Invalid (was negative), < 600 ng/mL (was < 300 ng/mL)" in text
    assert "Sample 001" not in text
    assert "Excluded from the curve" in submit_page(client, analyst, batch, "exclusions")
    with pytest.raises(Forbidden, match="exclusion of a calibrator"):
        approve(supervisor, submitted(analyst, batch))


def test_whoever_accepted_a_run_is_shown_and_may_approve(client, analyst, supervisor):
    batch = assay_batch(analyst, samples=12)
    waived(supervisor, batch)
    submission = submitted(analyst, batch)
    page = f"/batches/{batch.pk}/signoff/"
    assert f"Accepted by {supervisor.display_name}" in shown(client, supervisor, page, "runs")
    text = shown(client, supervisor, page)
    assert "Rejected run accepted" in text and "The QC was made up wrongly." in text
    assert "Amphetamine in 4 samples: Negative (was invalid)" in text
    assert len(re.findall(r"Amphetamine in Sample \d+: Positive", text)) == 4
    assert approve(supervisor, submission).state == "approved"


def test_a_withdrawn_acceptance_is_shown_and_leaves_the_run_rejected(client, analyst, supervisor):
    batch = assay_batch(analyst)
    waived(supervisor, batch)
    waived(supervisor, batch, why="It can be repeated.", waived=False)
    text = submit_page(client, analyst, batch)
    assert "Acceptance of a run withdrawn" in text and "It can be repeated." in text
    assert "Amphetamine in Sample 002: Invalid (was negative)" in text
    assert "Accepted by" not in submit_page(client, analyst, batch, "runs")
    assert approver_obstacle(supervisor, submitted(analyst, batch)) == ""


def test_a_correction_that_comes_with_an_acceptance_is_still_an_obstacle(analyst, supervisor):
    batch = assay_batch(analyst)
    waived(supervisor, batch)
    holder = result_of(batch, "Cal 1", "Amphetamine")
    corrected(supervisor, holder, bounds_min=holder.current.outcome.peak.bounds_min)
    assert "correction" in approver_obstacle(supervisor, submitted(analyst, batch))


def test_a_failed_qc_is_left_to_the_run_but_a_control_outside_it_is_not(analyst):
    batch = assay_batch(analyst)
    corrected(analyst, result_of(batch, "QC low", "Morphine"), no_peak=True)
    account = whole_account(batch)
    assert [each.run.analyte for each in account.rejected_runs] == ["Morphine", "Amphetamine"]
    assert account.failed_controls == []
    edited(analyst, batch, {"Sample 002": {"role": "positive_control"}})  # without a level, it must hold everything
    assert [(c.injection.name, c.analytes) for c in whole_account(batch).failed_controls] == [
        ("Sample 002", ["Morphine"])
    ]


def test_a_control_is_not_asked_for_what_its_level_does_not_hold(analyst):
    batch = assay_batch(analyst)
    levels = batch.method_version.definition.levels
    only = type(levels[0])("Amphetamine alone", {"Amphetamine": None})
    reprocessed(analyst, batch, new_version(analyst, batch, levels=[*levels, only]))
    edited(analyst, batch, {"Sample 002": {"role": "positive_control", "level": only.name}})
    assert result_of(batch, "Sample 002", "Morphine").verdict == ""
    assert whole_account(batch).failed_controls == []


def test_a_dilution_and_its_effect_are_in_the_account_and_in_an_amendments_comparison(client, analyst, supervisor):
    batch = assay_batch(analyst)
    approved(analyst, supervisor, batch)
    reopen(supervisor, batch)
    edited(analyst, batch, {"Sample 003": {"dilution": 2.0}})
    waived(supervisor, batch)
    text = submit_page(client, analyst, batch)
    assert "Dilution of Sample 003: 1 → 2" in text
    assert re.search(r"Morphine in Sample 003: Positive \(was negative\), 4\d\d ng/mL \(was 2\d\d ng/mL\)", text)
    assert re.search(r"Morphine in Sample 003 – Negative 2\d\d ng/mL \+ Positive 4\d\d ng/mL", text)
    assert re.search(r"The run of Amphetamine Rejected y = .* Rejected, and accepted by a supervisor", text)
    approved(analyst, supervisor, batch)
    changes = report_text(analyst, batch, "Sample 003").partition("Changes from version 1")[2]
    assert "Dilution of Sample 003 1 2" in changes
    assert re.search(r"Morphine in Sample 003 Negative, 2\d\d ng/mL Positive, 4\d\d ng/mL", changes)


def test_a_flag_on_any_calibrator_blocks_a_sample(analyst):
    batch = assay_batch(analyst)
    sample = batch.injections.get(name="Sample 002")
    used = {result.current.outcome.reference for result in sample.results.all()}
    other = batch.injections.filter(role="reference").exclude(number__in=used - {None}).first()
    result = result_of(batch, other.name, "Morphine")
    review.flag_result(actor=make_user("analyst"), result=result, revision=result.revision, comment="Split peak")
    assert f"Morphine in {other.name}" in support_obstacle(batch, [sample])


def test_a_wash_counts_for_the_next_injection_alone(client, analyst):
    batch = assay_batch(analyst)
    edited(analyst, batch, {"Sample 002": {"role": "wash"}})
    result = result_of(batch, "Sample 002", "Amphetamine")
    review.flag_result(actor=analyst, result=result, revision=result.revision, comment="It is not clean")
    for name, counts in (("Sample 001", False), ("Sample 003", True)):
        assert ("It is not clean" in submit_page(client, analyst, batch, sample=name)) == counts
        assert ("It is not clean" in report_text(analyst, batch, name)) == counts
        assert bool(support_obstacle(batch, [batch.injections.get(name=name)])) == counts


def test_what_a_sample_rests_on():
    roles = ["wash", "reference", "sample", "wash", "wash", "sample", "blank", "wash"]
    injections = [InjectionRecord(number, number, "", "", role) for number, role in enumerate(roles, 1)]
    assert [injection.number for injection in bearing_injections(injections, {3})] == [1, 2, 3, 7]
    assert [injection.number for injection in bearing_injections(injections, {6})] == [1, 2, 5, 6, 7]
