import json

import pytest

from confirm_app.actions import review
from confirm_app.actions.files import add_files
from confirm_app.actions.withdrawing import withdraw_injection
from confirm_app.api.replies.batches import batch_detail
from confirm_app.audit.records import record_faults
from confirm_app.errors import Conflict, Forbidden, Refused, Stale
from confirm_app.models import AuditEvent, Injection
from confirm_app.queries.runs import runs_of
from tests.support.assays import assay_batch
from tests.support.batches import WADA, approve, approved, corrected, processed, submitted
from tests.support.recordings import uploaded
from tests.support.reports import differences, reopen, report_text, unpacked
from tests.support.signing import ANALYTE, PRESENT, alone, edited, file_of, first_page, ours, shown


def batch_of(analyst, **injections):
    return uploaded(analyst, WADA, [ANALYTE], "srm", injections)


def withdrawn(actor, batch, name, why="From another run", **options):
    withdraw_injection(actor=actor, injection=batch.injections.get(name=name), why=why, **options)
    return processed(batch)


@pytest.mark.parametrize(
    "disguise",
    [
        lambda actor, batch: None,
        lambda actor, batch: corrected(actor, ours(batch, "Blank"), no_peak=True),
        lambda actor, batch: edited(actor, batch, {"Blank": {"role": "sample"}}),
    ],
    ids=["as it is", "with its peak taken away", "as a sample"],
)
def test_a_contaminated_blank_cannot_be_withdrawn_quietly(client, analyst, supervisor, disguise):
    batch = batch_of(analyst, Blank=PRESENT, Ours=PRESENT, Reference=PRESENT)
    assert ours(batch).verdict == "inconclusive"
    disguise(analyst, batch)
    assert ours(withdrawn(analyst, batch, "Blank")).verdict == "identified"
    submission = submitted(analyst, batch)
    account = shown(client, supervisor, f"{batch.path}signoff/")
    assert "Failed control. Blank, since withdrawn: identified for Analyte." in account
    assert "Analyte in Ours: Identified (was inconclusive)" in account and "From another run" in account
    with pytest.raises(Refused, match="Blank"):
        approve(supervisor, submission)
    approve(supervisor, submission, control_reason="It was a standard.")
    page = first_page(supervisor, processed(batch), "Ours")
    assert "(injection 1), since withdrawn: identified for Analyte" in page and "From another run" in page
    assert not list(record_faults())


def test_a_failed_qc_stays_a_failed_control_and_the_run_moves_on_with_its_first_calibrator(client, analyst, tmp_path):
    batch = assay_batch(analyst)
    failing = next(
        check for check in runs_of(batch)["Amphetamine"][1].checks if check.kind == "qc" and check.status != "pass"
    )
    name = batch.injections.get(number=failing.injection).name
    withdrawn(analyst, withdrawn(analyst, batch, name), "Cal 1")
    account = shown(client, analyst, f"{batch.path}signoff/submit/")
    assert f"{name}, since withdrawn: outside the limits of the run for Amphetamine." in account
    assert "Cal 1, since withdrawn" not in account and "Withdrawn. Cal 1 (reference, injection 1)" in account
    assert [point.kind for point in runs_of(batch)["Morphine"][1].points].count("calibrator") == 5
    assert differences(unpacked(analyst, batch), tmp_path) == []


def test_the_package_holds_the_withdrawn_file_and_cannot_drop_it(analyst, supervisor, tmp_path):
    batch = batch_of(analyst, Ours=PRESENT, Stray=PRESENT, Reference=PRESENT)
    corrected(analyst, ours(batch, "Stray"), hold="withheld")
    stray, original = ours(batch, "Stray"), file_of(batch, "Stray", "")[1].read()
    review.flag_result(actor=analyst, result=stray, revision=stray.revision, comment="Not ours")
    approved(analyst, supervisor, withdrawn(analyst, batch, "Stray", "Stray is of another batch"))
    files = unpacked(analyst, processed(batch))
    [entry] = json.loads(files["withdrawn.json"])
    assert (entry["name"], entry["why"]) == ("Stray", "Stray is of another batch")
    assert entry["showed"] == {"inconclusive": ["Analyte"]} and files["withdrawn/002_2.mzML"] == original
    assert differences(files, tmp_path) == []
    assert [each["reason"] for each in batch_detail(batch)["withdrawn"]] == [entry["why"]]
    without = {name: data for name, data in files.items() if not name.startswith("withdrawn")}
    assert "which injections were withdrawn" in differences(without, tmp_path, renew_manifest=True)[0]
    whole, own = report_text(analyst, batch), report_text(analyst, batch, "Ours")
    assert "Stray (sample, injection 2)" in whole and "Not ours" in whole and "Still open" not in whole
    assert "Another sample (injection 2)" in own and "Stray" not in own and "Its result" not in own


def test_results_lose_a_withdrawn_reference_even_where_it_was_chosen_by_hand(client, analyst):
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", {"Ours": PRESENT, "Reference": PRESENT, "Reference B": PRESENT})
    corrected(analyst, ours(batch), reference=3)
    gone = ours(batch, "Reference B")
    assert ours(withdrawn(analyst, batch, "Reference B")).current.outcome.reference == 2
    assert "The correction of Analyte in Ours no longer applies" in shown(
        client, analyst, f"{batch.path}signoff/submit/"
    )
    assert "Reference B was withdrawn" in client.get(f"/results/{gone.pk}/").text
    assert ours(withdrawn(analyst, batch, "Reference")).verdict == "inconclusive"


def test_it_takes_a_reason_and_an_up_to_date_page_and_keeps_its_author_from_approving(analyst, supervisor):
    batch = batch_of(analyst, Blank=[], Ours=PRESENT, Reference=PRESENT)
    with pytest.raises(Refused, match="reason"):
        withdrawn(analyst, batch, "Blank", " ")
    seen = AuditEvent.objects.latest("sequence").sequence
    edited(analyst, batch, {"Ours": {"sample_id": "7"}})
    with pytest.raises(Stale):
        withdrawn(supervisor, batch, "Blank", seen=seen)
    with pytest.raises(Forbidden, match="injection withdrawn"):
        approve(supervisor, submitted(analyst, withdrawn(supervisor, batch, "Blank")))


def test_no_withdrawal_undercuts_or_escapes_a_signature(analyst, supervisor, tmp_path):
    batch = batch_of(analyst, Blank=[], Early=[], Reference=PRESENT, Ours=PRESENT, Late=[], Last=PRESENT)
    approve(supervisor, alone(analyst, batch))
    for name in ("Blank", "Early", "Reference", "Ours"):
        with pytest.raises(Conflict, match="locked: Ours"):
            withdrawn(analyst, batch, name)
    withdrawn(analyst, batch, "Late")
    approved(analyst, supervisor, batch, list(batch.injections.filter(order__lt=4)))
    with pytest.raises(Conflict, match="no signature would cover"):
        withdrawn(analyst, batch, "Last")
    assert differences(unpacked(analyst, processed(batch)), tmp_path) == []
    reopen(supervisor, batch, "Ours")
    with pytest.raises(Conflict, match="approved and reported"):
        withdrawn(analyst, batch, "Ours")


def test_a_withdrawn_file_can_be_added_again_as_a_new_injection(analyst):
    batch = batch_of(analyst, Reference=PRESENT, Ours=PRESENT)
    upload = file_of(batch, "Ours", "2.mzML")
    add_files(actor=analyst, batch=withdrawn(analyst, batch, "Ours"), uploads=[upload])
    assert ours(processed(batch), "2").verdict == "identified"
    rows = Injection.on_record.values_list("number", "order", "presence")
    assert list(rows) == [(1, 1, ""), (2, 2, "withdrawn"), (3, 3, "")]
    assert not list(record_faults())
