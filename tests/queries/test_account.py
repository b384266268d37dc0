"""Every action that can alter a result is found in the account: on the page, in the report, and as an obstacle."""

import importlib
import inspect
import pkgutil
from datetime import timedelta

import pytest
from django.utils import timezone

from confirm_app import actions, audit
from confirm_app.actions import (
    batches,
    corrections,
    files,
    injections,
    reinjections,
    review,
    revisions,
    runs,
    shared_bounds,
    signoff,
    withdrawing,
)
from confirm_app.engine.batch import judge
from confirm_app.engine.method import Analyte, Ion
from confirm_app.engine.table import LeftOut
from confirm_app.errors import Conflict, Forbidden, Stale
from confirm_app.queries.account.whole import account_of
from confirm_app.queries.signoff import approver_obstacle
from tests.support.assays import assay_batch
from tests.support.batches import approve, approved, corrected, processed, result_of, submitted
from tests.support.peak_tables import ISO, WADA
from tests.support.recordings import Eluting, uploaded
from tests.support.reports import reopen, report_text
from tests.support.signing import (
    ANALYTE,
    IONS,
    PRESENT,
    alone,
    edited,
    file_of,
    first_page,
    given_file_of,
    new_version,
    ours,
    reprocessed,
    shown,
    without_ion,
)
from tests.support.users import make_user


@pytest.fixture
def batch(analyst):
    """Simulated. In Ours the third ion is three times too strong."""
    ours = [Eluting(6, IONS | {(300, 120): 90})]
    injected = {"Blank": [], "Ours": ours, "Theirs": PRESENT, "Empty": [], "Reference": PRESENT, "Positive": PRESENT}
    return uploaded(analyst, WADA, [ANALYTE], "srm", injected)


def revert(actor, batch):
    result = corrected(make_user("analyst"), ours(batch), no_peak=True)
    corrections.revert_result(actor=actor, result=result, revision=2, to=None, reason="mistake", comment="It is one.")


def apply_bounds(actor, batch):
    source, target = (ours(batch, "Reference").pk, 1), {ours(batch).pk: 1}
    why = {"reason": "other", "comment": "As in the reference."}
    shared_bounds.apply_bounds(actor=actor, batch=batch, source=source, revisions=target, **why)


def add_blank(actor, batch):
    files.add_files(actor=actor, batch=batch, uploads=[file_of(batch, "Empty", "blank 9.mzML")])
    added = processed(batch).injections.get(name="blank 9")
    injections.update_injections(actor=make_user("analyst"), batch=batch, changes={added.pk: {"role": "blank"}})


def swap_ids(actor, batch):
    edited(make_user("analyst"), batch, {"Ours": {"sample_id": "ID-A"}, "Theirs": {"sample_id": "ID-B"}}, "Given")
    edited(actor, batch, {"Ours": {"sample_id": "ID-B"}, "Theirs": {"sample_id": "ID-A"}}, "Swapped at receipt")


def replace_by_theirs(actor, batch):
    edited(make_user("analyst"), batch, {name: {"sample_id": "ID-A"} for name in ("Ours", "Theirs")}, "Given")
    earlier, later = batch.injections.filter(sample_id="ID-A")
    reinjections.replace_injection(actor=actor, injection=later, replaces=earlier, reason="A bubble")


# By the action: what is done, and what both the page and the sample's report must then say.
CHANGES = {
    "correct_result": (
        lambda actor, batch: corrected(actor, ours(batch), left_out=[LeftOut(2, "A shoulder")]),
        ["300 > 120 left out: A shoulder", "Other: To test.", "Identified (was not identified)"],
    ),
    "correct_result, of the reference": (
        lambda actor, batch: corrected(actor, ours(batch, "Reference"), no_peak=True),
        ["Declared to have no peak", "Analyte in Ours: Inconclusive (was not identified)"],
    ),
    "apply_bounds": (apply_bounds, ["Corrected", "As in the reference."]),
    "revert_result": (revert, ["Back to the automatic result", "It is one.", "Declared to have no peak"]),
    "reprocess_batch": (lambda actor, batch: reprocessed(actor, batch), ["Processed again", "A second try"]),
    "reprocess_batch, less an ion": (
        lambda actor, batch: reprocessed(actor, batch, without_ion(make_user("analyst"), batch, "Analyte", 2)),
        ["Analyte: Ion removed: 300 > 120", "Analyte in Ours: Identified (was not identified)", "A second try"],
    ),
    "reprocess_batch, with a version that this person wrote": (
        lambda actor, batch: reprocessed(make_user("analyst"), batch, new_version(actor, batch, standard=ISO)),
        ["Standard: WADA TD2023IDCR → ISO 21253-1", "Author of version 2: changer"],
    ),
    "replace_file": (
        lambda actor, batch: given_file_of(actor, batch, "Ours", "Theirs"),
        ["File of Ours: 2.mzML → 1 again.mzML", "Injected again", "Identified (was not identified)"],
    ),
    "replace_file, of a blank": (
        lambda actor, batch: given_file_of(actor, batch, "Blank", "Empty"),
        ["File replaced", "SHA-256 of Blank", "Injected again"],
    ),
    "replace_injection": (replace_by_theirs, ["Injection replaced", "Earlier injection: Ours", "A bubble"]),
    "add_files": (add_blank, ["Uploaded later"]),
    "update_injections": (swap_ids, ["Sample ID of Ours:", "→ ID-B", "Swapped at receipt"]),
    "update_injections, another's role": (
        lambda actor, batch: edited(actor, batch, {"Empty": {"role": "blank"}}),
        ["Sample → Blank", "Mislabelled"],
    ),
    "update_injections, a blank made a sample": (
        lambda actor, batch: edited(actor, batch, {"Blank": {"role": "sample"}}),
        ["Blank → Sample"],
    ),
    "update_injections, the order": (
        lambda actor, batch: edited(actor, batch, {"Theirs": {"order": 9}}),
        ["Place in the order of", "3 → 9"],
    ),
    "withdraw_injection": (
        lambda actor, batch: withdrawing.withdraw_injection(
            actor=actor, injection=batch.injections.get(name="Blank"), why="Of another run"
        ),
        ["Injection withdrawn", "injection 1)", "Of another run"],
    ),
    "describe_batch": (
        lambda actor, batch: batches.describe_batch(actor=actor, batch=batch, material_lot="L-8", why="From the label"),
        ["Lot of the reference material: none → L-8", "From the label"],
    ),
    "an action that nobody has classified": (
        lambda actor, batch: audit.record(actor, "batch.recalibrated", "Set", batch_id=batch.pk, why="It drifted"),
        ["Batch: recalibrated", "It drifted"],
    ),
}
CALLED_BY_THOSE = {"attach_files", "send_files"}
BEFORE_THE_START = {"start_batch", "apply_worklist", "remove_injection", "link_files", "discard_draft"}
RULINGS_ON_A_RUN = {"exclude_calibrator", "waive_run"}  # tried below, on a batch with levels
ALTER_NO_RESULT = {
    *("save_reference_rti", "draft_confirmation"),
    *("accept_invalid", "accept_passing", "accept_from_grid", "flag_from_grid", "preview_bounds", "export_excerpt"),
    *("accept_result", "accept_together", "flag_result", "comment_on_result", "preview_correction"),
    *("submit", "approve", "send_back", "amend", "save_reference_spectra", "open_original"),
    *("export_pdf", "export_table", "export_package"),
    "exclude_point",
}


def test_every_action_on_a_batch_is_tried_here_or_known_to_alter_no_result():
    found = set()
    for module in pkgutil.walk_packages(actions.__path__, f"{actions.__name__}."):
        for name, function in inspect.getmembers(importlib.import_module(module.name), inspect.isfunction):
            asked = inspect.signature(function).parameters
            is_action = "actor" in asked and asked["actor"].kind is inspect.Parameter.KEYWORD_ONLY
            if is_action and asked.keys() & {"batch", "injection", "result", "submission"}:
                found.add(name)
    tried = {name.partition(",")[0] for name in CHANGES}
    assert {"correct_result", "replace_file", "amend"} <= found
    assert found - tried - CALLED_BY_THOSE - BEFORE_THE_START - RULINGS_ON_A_RUN - ALTER_NO_RESULT == set()


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_is_shown_printed_and_keeps_its_author_from_approving(client, analyst, supervisor, batch, name):
    (change, expected), changer = CHANGES[name], make_user("supervisor", "changer")
    change(changer, batch)
    submission = alone(analyst, processed(batch))
    page = shown(client, supervisor, f"{batch.path}signoff/")
    with pytest.raises(Forbidden, match="part in a change"):
        approve(changer, submission, control_reason="As tested")
    approve(supervisor, submission, control_reason="As tested")
    for text in (page, first_page(analyst, batch, "Ours")):
        assert [words for words in [*expected, "changer"] if words not in text] == []


def test_an_exclusion_and_a_waiver_are_shown_and_the_exclusion_keeps_its_author_from_approving(
    client, analyst, supervisor
):
    batch, changer = assay_batch(analyst), make_user("supervisor", "changer")
    runs.exclude_calibrator(actor=changer, result=result_of(batch, "Cal 3", "Morphine"), comment="A cracked vial")
    runs.waive_run(actor=supervisor, result=result_of(batch, "Cal 1", "Amphetamine"), comment="The QC was old")
    submission = submitted(analyst, batch)
    page = shown(client, supervisor, f"{batch.path}signoff/")
    assert [
        words for words in ("Excluded from the curve", "A cracked vial", "The QC was old") if words not in page
    ] == []
    assert "part in a change" in approver_obstacle(changer, submission)


def test_an_untouched_batch_says_so_and_its_uploader_may_approve(client, analyst, supervisor):
    batch = uploaded(supervisor, WADA, [ANALYTE], "srm", {"Ours": PRESENT, "Reference": PRESENT})
    submission = submitted(analyst, batch)
    assert "Nothing was changed" in shown(client, supervisor, f"{batch.path}signoff/")
    approve(supervisor, submission)
    assert "Nothing was changed" in first_page(analyst, batch, "Ours")


def test_what_concerns_only_another_sample_is_neither_shown_nor_an_obstacle(analyst, supervisor, batch):
    review.comment_on_result(actor=supervisor, result=ours(batch, "Theirs"), text="Cloudy")
    corrected(supervisor, ours(batch, "Theirs"), no_peak=True)
    given_file_of(supervisor, batch, "Theirs", "Empty")
    given_file_of(supervisor, batch, "Theirs", "Reference")
    edited(supervisor, batch, {"Theirs": {"name": "Renamed"}})
    assert account_of(batch, [batch.injections.get(name="Ours")]).entries == []
    assert len(account_of(batch, [batch.injections.get(name="Renamed")]).entries) == 7  # two are the runs
    assert approve(supervisor, alone(analyst, batch)).state == "approved"


def test_an_ion_taken_out_of_the_method_is_an_exclusion(client, analyst, supervisor, demo):
    reprocessed(analyst, demo, without_ion(analyst, demo, "Salbutamol", 1))
    submitted(analyst, demo)
    client.force_login(supervisor)
    page = client.get(f"{demo.path}signoff/").text
    assert "No ion or peak was left out" not in page and "Ion removed" in page.partition("<h2>Exclusions</h2>")[2]
    assert page.index("Changes and remarks") < page.index("<h2>Identifications</h2>")
    assert "Taken out of the method. Salbutamol: Ion removed: 240.2 > 166.1" in first_page(analyst, demo, "SIM-1004")


def test_a_finding_that_leaves_with_its_analyte_is_a_moved_verdict(client, analyst, demo):
    kept = [one for one in demo.method_version.definition.analytes if "Clenbuterol" not in one.name]
    reprocessed(analyst, demo, new_version(analyst, demo, analytes=kept))
    page = shown(client, analyst, f"{demo.path}signoff/submit/")
    assert "Clenbuterol in SIM-1001: Not in the method (was identified)" in page and "SIM-1005" not in page


def test_a_correction_that_a_new_file_ended_is_named(client, analyst, batch):
    corrected(analyst, ours(batch), hold="withheld")
    given_file_of(analyst, batch, "Ours", "Theirs")
    assert "The correction of Analyte in Ours no longer applies" in shown(
        client, analyst, f"{batch.path}signoff/submit/"
    )


def test_verdicts_that_a_new_release_moved_are_listed_with_both_versions(client, analyst, batch, monkeypatch):
    before, judged = revisions.__version__, judge.judging.judge
    monkeypatch.setattr(revisions, "__version__", "99.0")
    monkeypatch.setattr(judge.judging, "judge", lambda table: judge._held(judged(table), "withheld"))
    edited(analyst, batch, {"Empty": {"name": "Renamed"}})
    page = shown(client, analyst, f"{batch.path}signoff/submit/?injection={ours(batch).injection_id}")
    assert f"Software: {before} → 99.0" in page and "Analyte in Ours: Inconclusive (was not identified)" in page


def test_remarks_are_shown_and_printed_but_hinder_nobody(client, analyst, supervisor, batch):
    review.comment_on_result(actor=supervisor, result=ours(batch), text="vial seal was broken")
    review.comment_on_result(actor=analyst, result=ours(batch, "Reference"), text="stock is old")
    review.flag_result(actor=supervisor, result=ours(batch), revision=1, comment="look at the tail")
    notes = {"comment": "all too hasty", "results": {ours(batch).pk: "check the third ion"}}
    signoff.send_back(actor=supervisor, submission=alone(analyst, batch), **notes)
    resubmission = shown(client, analyst, f"{batch.path}signoff/submit/")
    assert "Returned by supervisor, and still open. Analyte in Ours : check the third ion" in resubmission
    submission = alone(analyst, batch)
    page = shown(client, supervisor, f"{batch.path}signoff/")
    approve(supervisor, submission)
    remarks = ["vial seal was broken", "stock is old", "look at the tail", "all too hasty", "check the third ion"]
    for text in (resubmission, page, report_text(analyst, batch, "Ours")):
        assert [text.rindex(remark) for remark in remarks] == sorted(text.rindex(remark) for remark in remarks)
    assert "still open" not in page.lower() and "Accepted afterwards by analyst" in page
    assert "1 flag; 2 return comments; 2 comments." in first_page(analyst, batch, "Ours")


def test_nothing_is_signed_if_a_remark_came_after_the_page_was_drawn(analyst, supervisor, batch):
    submission = alone(analyst, batch)
    seen = account_of(batch, list(submission.injections.all())).last_sequence
    review.comment_on_result(actor=analyst, result=ours(batch, "Reference"), text="It has expired")
    with pytest.raises(Stale):
        approve(supervisor, submission, seen=seen)


def test_an_issued_report_knows_no_later_remark_though_it_is_drawn_later(analyst, supervisor, batch):
    approve(supervisor, alone(analyst, batch))
    review.flag_result(actor=analyst, result=ours(batch, "Reference"), revision=1, comment="Too late")
    assert not batch.reports.get().sha256
    assert "Nothing was changed" in report_text(analyst, batch, "Ours")
    assert "This covers only the sample" in report_text(analyst, batch, "Ours")
    assert "Too late" in report_text(analyst, batch, "Theirs")


def test_an_amendment_is_set_against_the_last_version_by_number(client, analyst, supervisor, batch, monkeypatch):
    review.comment_on_result(actor=analyst, result=ours(batch), text="From before")
    approved(analyst, supervisor, batch)
    now = timezone.now
    monkeypatch.setattr(timezone, "now", lambda: now() - timedelta(days=1))
    reopen(supervisor, batch, reason="The client asked for screening")
    reprocessed(analyst, batch, new_version(analyst, batch, standard="rti-screening"))
    submission = submitted(analyst, batch)
    recent, _, earlier = shown(client, supervisor, f"{batch.path}signoff/").partition("Before the last version")
    assert "From before" in earlier and "From before" not in recent
    approve(supervisor, submission, control_reason="No markers")
    for text in (recent, report_text(analyst, batch, "Theirs")):
        changes = text.partition("Changes from version 1")[2]
        assert "The client asked for screening" in text and "Standard WADA TD2023IDCR" in changes
        assert "Identified" in changes.partition("Analyte in Theirs")[2].partition("Inconclusive")[0]
    assert "Standard: WADA TD2023IDCR →" in first_page(analyst, batch, "Theirs")


def test_results_with_only_other_checks_are_counted_not_listed(client, analyst, supervisor, batch):
    approved(analyst, supervisor, batch)
    reopen(supervisor, batch)
    given_file_of(analyst, batch, "Positive", "Empty")
    changes = shown(client, analyst, f"{batch.path}signoff/submit/").partition("Changes from version 1")[2]
    assert (
        "4 further results The verdict and peak are the same, but the checks differ" in changes
    )  # the blank and the samples
    assert "Analyte in Positive" in changes and "Analyte in Ours" not in changes


def test_a_linked_batch_is_part_of_the_account(client, analyst, supervisor):
    ions = {300: 100, 240: 60, 180: 40}
    method = [Analyte("Analyte", [Ion(mz) for mz in ions], 6.0)]
    injected = {"Ours": [Eluting(6, ions)], "Client 77": [], "Reference": [Eluting(6, ions)]}
    other = uploaded(analyst, WADA, method, "sim", injected, separation="gc", ionization="ei")
    reprocessed(supervisor, other, why="Client 77 was late")
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", {"Ours": PRESENT, "Reference": PRESENT})
    corrected(analyst, ours(batch), links=[ours(other)])
    submission = submitted(analyst, batch)
    assert "Processed again, in a linked batch" in shown(client, analyst, f"{batch.path}signoff/")
    assert "part in a change" in approver_obstacle(supervisor, submission)
    assert "[another sample] was late" in report_text(analyst, batch, "Ours")
    review.flag_result(actor=analyst, result=ours(other, "Reference"), revision=ours(other, "Reference").revision)
    with pytest.raises(Conflict, match="flagged"):
        approve(make_user("supervisor"), submission)
