import io

import pytest

from confirm_app import storage
from confirm_app.actions import review, signoff
from confirm_app.actions.batches import describe_batch, reprocess_batch
from confirm_app.actions.files import add_files, replace_file
from confirm_app.actions.injections import update_injections
from confirm_app.audit.records import record_faults
from confirm_app.errors import Conflict, Forbidden, Refused, Stale
from confirm_app.models import Signature
from confirm_app.queries.signoff import content_digest
from tests.support.batches import approved, corrected, demo_batch, processed, result_of, review_all, submitted
from tests.support.users import PASSWORD, make_user


def submit(actor, batch, digest=None, password=PASSWORD):
    digest = digest or content_digest(batch, list(batch.injections.all()))
    return signoff.submit(actor=actor, batch=batch, digest=digest, password=password)


def approve(actor, submission, password=PASSWORD):
    return signoff.approve(actor=actor, submission=submission, digest=submission.digest, password=password)


def file_of(batch, name, as_name):
    return as_name, io.BytesIO(storage.local_path(batch.injections.get(name=name).sha256).read_bytes())


def test_nothing_is_submitted_before_every_result_is_reviewed(analyst, demo):
    review.accept_together(actor=analyst, batch=demo)
    with pytest.raises(Conflict, match="not reviewed"):
        submit(analyst, demo)


def test_signing_is_refused_if_anything_changed_since_the_page_was_drawn(analyst, supervisor, demo):
    review_all(analyst, demo)
    seen = content_digest(demo, list(demo.injections.all()))
    corrected(supervisor, result_of(demo, "SIM-1001", "Clenbuterol"), hold="withheld")
    review_all(supervisor, demo)
    with pytest.raises(Stale):
        submit(analyst, demo, seen)
    assert not Signature.objects.exists()


def test_signing_needs_the_password(analyst, supervisor, demo):
    review_all(analyst, demo)
    with pytest.raises(Forbidden):
        submit(analyst, demo, password="wrong")
    with pytest.raises(Forbidden):
        approve(supervisor, submit(analyst, demo), password="wrong")


def test_an_approval_holds_name_meaning_and_digest_and_both_are_told(analyst, supervisor, demo):
    submission = approved(analyst, supervisor, demo)
    signed = [(signature.name, signature.meaning, signature.digest) for signature in submission.signatures.all()]
    digest = content_digest(demo, list(demo.injections.all()))
    assert demo.status == "approved" and signed == [("analyst", "review", digest), ("supervisor", "approval", digest)]
    assert "awaits your approval" in supervisor.notifications.get().message
    assert supervisor.notifications.get().path == f"{demo.path}signoff/?submission={submission.pk}"
    assert analyst.notifications.filter(message__contains="approved").count() == 1


def test_nobody_approves_what_they_submitted_or_corrected(supervisor, demo):
    corrector = make_user("supervisor")
    corrected(corrector, result_of(demo, "Reagent blank 2", "Furosemide"), no_peak=True)
    submission = submitted(supervisor, demo, [demo.injections.get(name="SIM-1006")])
    for user in (supervisor, corrector, *map(make_user, ("analyst", "admin", "auditor", "lims"))):
        with pytest.raises(Forbidden):
            approve(user, submission)
    assert approve(make_user("supervisor"), submission).state == "approved"


def test_a_method_can_require_two_approvers(analyst, supervisor):
    batch, _ = demo_batch(analyst, approvers=2)
    submission = submitted(analyst, batch)
    assert approve(supervisor, submission).state == "pending"
    with pytest.raises(Forbidden):
        approve(supervisor, submission)
    assert approve(make_user("supervisor"), submission).state == "approved"


def test_a_returned_result_is_reviewed_again_and_the_other_reviews_stand(analyst, supervisor, demo):
    submission, result = submitted(analyst, demo), result_of(demo, "SIM-1001", "Clenbuterol")
    with pytest.raises(Refused):
        signoff.send_back(actor=supervisor, submission=submission)
    signoff.send_back(actor=supervisor, submission=submission, results={result.pk: "Check the tail"})
    with pytest.raises(Conflict, match="1 result is not reviewed"):
        submit(analyst, demo)
    with pytest.raises(Conflict, match="returned"):
        approve(supervisor, submission)
    assert result.comments.get().text == "Check the tail"


EDITS = {
    "correct": lambda actor, batch, result: corrected(actor, result, no_peak=True),
    "flag": lambda actor, batch, result: review.flag_result(actor=actor, result=result, revision=1),
    "comment": lambda actor, batch, result: review.comment_on_result(actor=actor, result=result, text="Late"),
    "its reference": lambda a, batch, _: corrected(a, result_of(batch, "Reference mix", "Clenbuterol"), no_peak=True),
    "its reference's standard": lambda a, b, _: corrected(
        a, result_of(b, "Reference mix", "Clenbuterol-d9"), no_peak=True
    ),
    "a blank": lambda a, batch, _: corrected(a, result_of(batch, "Reagent blank 2", "Furosemide"), no_peak=True),
    "a control": lambda a, b, _: corrected(a, result_of(b, "Positive control urine", "Ostarine"), hold="reinject"),
    "reprocess": lambda actor, batch, _: reprocess_batch(actor=actor, batch=batch, why="Again"),
    "rename": lambda actor, batch, _: describe_batch(actor=actor, batch=batch, name="Other"),
    "its name": lambda a, b, r: update_injections(actor=a, batch=b, changes={r.injection_id: {"name": "X"}}, why="Y"),
    "another's role": lambda actor, batch, _: update_injections(
        actor=actor, batch=batch, changes={batch.injections.get(name="SIM-1002").pk: {"role": "blank"}}, why="Y"
    ),
    "a blank's identifier": lambda actor, batch, _: update_injections(
        actor=actor, batch=batch, changes={batch.injections.get(name="Reagent blank 2").pk: {"sample_id": "X"}}, why="Y"
    ),
    "its file": lambda actor, batch, result: replace_file(
        actor=actor, injection=result.injection, upload=file_of(batch, "SIM-1005", "new.mzML"), why="Y"
    ),
    "a new blank": lambda a, b, _: add_files(actor=a, batch=b, uploads=[file_of(b, "SIM-1005", "blank 9.mzML")]),
}


@pytest.mark.parametrize("state", ["submitted", "approved"])
def test_an_urgent_sample_is_locked_on_every_path(analyst, supervisor, demo, state):
    urgent = [demo.injections.get(name="SIM-1001")]
    submitted(analyst, demo, urgent) if state == "submitted" else approved(analyst, supervisor, demo, urgent)
    assert demo.status == "in_review"
    for edit in EDITS.values():
        with pytest.raises(Conflict, match="locked"):
            edit(analyst, demo, result_of(demo, "SIM-1001", "Clenbuterol"))


def test_the_rest_goes_on_around_an_urgent_sample(analyst, supervisor, demo):
    approved(analyst, supervisor, demo, [demo.injections.get(name="SIM-1001")])
    corrected(analyst, result_of(demo, "SIM-1002", "Trimetazidine"), hold="reinject")
    again = file_of(demo, "SIM-1001", "again.mzML")
    replace_file(actor=analyst, injection=demo.injections.get(name="SIM-1005"), upload=again, why="Reinjected")
    assert result_of(processed(demo), "SIM-1005", "Clenbuterol").verdict == "identified"
    approved(analyst, supervisor, demo)
    assert demo.status == "approved" and not list(record_faults())


def test_amending_needs_a_supervisor_and_a_reason_and_keeps_the_old_signatures(analyst, supervisor, demo):
    first, sample = approved(analyst, supervisor, demo), [demo.injections.get(name="SIM-1001")]
    with pytest.raises(Forbidden):
        signoff.amend(actor=analyst, batch=demo, reason="Why", password=PASSWORD)
    with pytest.raises(Refused, match="reason"):
        signoff.amend(actor=supervisor, batch=demo, reason="", password=PASSWORD)
    signoff.amend(actor=supervisor, batch=demo, injections=sample, reason="Vial swapped", password=PASSWORD)
    corrected(analyst, result_of(demo, "SIM-1001", "Clenbuterol"), hold="reinject")
    assert not list(record_faults())
    second = approved(analyst, supervisor, demo)
    assert demo.status == "approved" and second.digest != first.digest and first.signatures.count() == 2
    assert not list(record_faults())
