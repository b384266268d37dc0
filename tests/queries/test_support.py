"""Flags, returns and failed controls on what a sample rests on. The data are simulated."""

import pytest

from confirm_app.actions import review, signoff
from confirm_app.audit.records import record_faults
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Signature
from confirm_app.queries.account.whole import account_of
from confirm_app.queries.home import to_review
from tests.support.batches import approve, approved, corrected, submitted
from tests.support.peak_tables import WADA
from tests.support.recordings import uploaded
from tests.support.reports import report_text
from tests.support.signing import ANALYTE, PRESENT, alone, first_page, given_file_of, ours, shown, text_in
from tests.support.users import PASSWORD, make_user

INJECTED = {
    "Reference 1": PRESENT,
    "Ours": PRESENT,
    "Blank": [],
    "Negative": [],
    "Positive": PRESENT,
    "Theirs": PRESENT,
    "Reference 2": PRESENT,
}


@pytest.fixture
def batch(analyst):
    return uploaded(analyst, WADA, [ANALYTE], "srm", INJECTED)


def flag(actor, result):
    review.flag_result(actor=actor, result=result, revision=result.revision, comment="do not use")


@pytest.mark.parametrize("name", ["Reference 1", "Blank", "Negative", "Positive"])
def test_a_flag_blocks_the_samples_that_rest_on_it_until_it_is_accepted(client, analyst, batch, name):
    flag(analyst, ours(batch, name))
    with pytest.raises(Conflict, match=f"Analyte in {name} .flagged"):
        alone(analyst, batch)
    assert "do not use" in shown(client, analyst, f"{batch.path}signoff/submit/?injection={ours(batch).injection_id}")
    assert "Flagged or returned." in first_page(analyst, batch, "Ours")
    review.accept_result(actor=analyst, result=ours(batch, name), revision=1)
    assert alone(analyst, batch).state == "pending"


def test_a_sample_that_was_compared_with_another_reference_is_not_blocked(analyst, batch):
    flag(analyst, ours(batch, "Reference 1"))
    assert alone(analyst, batch, "Theirs").state == "pending"
    corrected(analyst, ours(batch), reference=batch.injections.get(name="Reference 2").number)
    assert alone(analyst, batch).state == "pending"


def test_a_flag_set_after_the_submission_blocks_its_approval(client, analyst, supervisor, batch):
    submission = alone(analyst, batch)
    flag(analyst, ours(batch, "Reference 1"))
    with pytest.raises(Conflict, match="flagged"):
        approve(supervisor, submission)
    assert "still open" in shown(client, supervisor, f"{batch.path}signoff/")
    assert "Sign and approve" not in client.get(f"{batch.path}signoff/").text


def test_a_returned_reference_blocks_too(analyst, supervisor, batch):
    notes = {ours(batch, "Reference 1").pk: "Wrong lot"}
    signoff.send_back(actor=supervisor, submission=submitted(analyst, batch), results=notes)
    with pytest.raises(Conflict, match="returned"):
        alone(analyst, batch)


def test_a_return_stays_in_sight_until_all_of_it_is_submitted_again(client, analyst, supervisor, batch):
    signoff.send_back(actor=supervisor, submission=alone(analyst, batch), results={ours(batch).pk: "First <b>"})
    alone(analyst, batch, "Theirs")
    client.force_login(analyst)
    assert to_review(analyst).get().returned
    for path in (batch.path, f"{batch.path}signoff/"):
        assert "First &lt;b&gt;" in client.get(path).text
    signoff.send_back(actor=supervisor, submission=alone(analyst, batch), results={ours(batch).pk: "Second look"})
    assert "First &lt;b&gt;" not in client.get(batch.path).text
    alone(analyst, batch)
    assert "Returned by" not in client.get(batch.path).text
    history = client.get(f"{batch.path}signoff/").context["history"]
    assert [[comment.text for comment in comments] for _, comments, _ in history] == [
        [],
        ["Second look"],
        [],
        ["First <b>"],
    ]


@pytest.mark.parametrize(
    ("control", "source", "line"),
    [("Positive", "Blank", "not detected for Analyte"), ("Negative", "Ours", "identified for Analyte")],
)
def test_approving_despite_a_failed_control_needs_a_reason(client, analyst, supervisor, batch, control, source, line):
    submission = alone(analyst, given_file_of(analyst, batch, control, source))
    assert f"Failed control. {control}: {line}" in shown(client, supervisor, f"{batch.path}signoff/")
    assert "Every criterion is met" not in client.get(f"{batch.path}signoff/").text
    with pytest.raises(Refused, match="Give a reason"):
        approve(supervisor, submission, control_reason=" ")
    form = {"digest": submission.digest, "password": PASSWORD, "control_reason": "Its vial was dry"}
    assert client.post(f"/submissions/{submission.pk}/approve/", form).status_code == 302
    assert "Its vial was dry" in client.get(f"{batch.path}signoff/").text
    page = first_page(analyst, batch, "Ours")
    assert line in page and "Reason given by supervisor for approving: Its vial was dry" in page
    assert "Every criterion is met" not in page and not list(record_faults())


@pytest.mark.parametrize(("eluting", "failed"), [([], ["Positive"]), (PRESENT, ["Negative", "Positive"])])
def test_a_hold_fails_a_positive_control_and_neither_fails_nor_clears_a_negative_one(analyst, eluting, failed):
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", INJECTED | {"Negative": eluting})
    for name in ("Negative", "Positive"):
        corrected(analyst, ours(batch, name), hold="withheld")
    assert [control.injection.name for control in account_of(batch, []).failed_controls] == failed


def test_each_of_two_approvers_gives_a_reason(analyst, supervisor):
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", INJECTED | {"Positive": []}, approvers=2)
    submission, second = approved(analyst, supervisor, batch, control_reason="One"), make_user("supervisor")
    with pytest.raises(Refused, match="Give a reason"):
        approve(second, submission)
    approve(second, submission, control_reason="Two")
    assert all(f"for approving: {reason}" in first_page(analyst, batch) for reason in ("One", "Two"))


def test_a_reason_that_would_be_masked_is_shown_before_it_is_signed(client, analyst, supervisor):
    batch = uploaded(analyst, WADA, [ANALYTE], "srm", INJECTED | {"Positive": []})
    submission = alone(analyst, batch)
    client.force_login(supervisor)
    address = f"/submissions/{submission.pk}/approve/"
    form = {"digest": submission.digest, "password": PASSWORD, "control_reason": "Theirs shows it"}
    back = client.post(address, form)
    assert "[another sample] shows it" in text_in(back, "masked") and Signature.objects.count() == 1
    assert client.post(address, form | {"reason_previewed": back.context["reason_previewed"]}).status_code == 302
    assert "for approving: [another sample] shows it" in report_text(analyst, batch, "Ours")
