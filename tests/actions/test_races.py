"""Two people at the same moment, each on a connection of their own. The suite runs on SQLite and on PostgreSQL."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from django.core.management import call_command
from django.db import connection

from confirm_app import audit
from confirm_app.actions import review, signoff
from confirm_app.actions.corrections import correct_result
from confirm_app.actions.method_approval import approve_version
from confirm_app.engine.batch.records import Decision
from confirm_app.errors import Conflict
from confirm_app.models import AuditEvent, MethodApproval, Result, Signature
from confirm_app.queries.signoff import content_digest
from tests.support.batches import corrected, result_of, review_all, submitted
from tests.support.users import PASSWORD, make_user

pytestmark = pytest.mark.django_db(transaction=True)


def race(*contestants):
    """Whether each went through."""
    barrier = threading.Barrier(len(contestants))

    def run(contestant):
        try:
            barrier.wait()
            contestant()
        except Conflict:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(len(contestants)) as pool:
        outcome = list(pool.map(run, contestants))
    call_command("verify_audit")
    return outcome


def approval(actor, submission):
    return lambda: signoff.approve(actor=actor, submission=submission, digest=submission.digest, password=PASSWORD)


def test_of_two_approvals_one_counts(analyst, supervisor, demo):
    submission = submitted(analyst, demo)
    assert sorted(race(approval(supervisor, submission), approval(make_user("supervisor"), submission))) == [
        False,
        True,
    ]
    assert AuditEvent.objects.filter(action="batch.approved").count() == 1 and Signature.objects.count() == 2


def test_an_approval_and_a_return_exclude_each_other(analyst, supervisor, demo):
    submission, other = submitted(analyst, demo), make_user("supervisor")
    won = race(
        approval(supervisor, submission), lambda: signoff.send_back(actor=other, submission=submission, comment="No")
    )
    demo.refresh_from_db()
    assert (won, demo.status) in [([True, False], "approved"), ([False, True], "in_review")]


def test_an_edit_and_a_signature_exclude_each_other(analyst, supervisor, demo):
    review_all(analyst, demo)
    digest, result = content_digest(demo, list(demo.injections.all())), result_of(demo, "SIM-1001", "Clenbuterol")
    signed, edited = race(
        lambda: signoff.submit(actor=analyst, batch=demo, digest=digest, password=PASSWORD),
        lambda: corrected(supervisor, result, hold="withheld"),
    )
    assert signed != edited and (Signature.objects.count(), result.revisions.count()) == (signed, 1 + edited)


def test_of_two_edits_one_is_saved(analyst, supervisor, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    edits = lambda: corrected(analyst, result, no_peak=True), lambda: corrected(supervisor, result, hold="withheld")
    assert sorted(race(*edits)) == [False, True] and result.revisions.count() == 2


ROUNDS = 4  # either may win, so each race is run on several results


def identified(batch):
    return list(batch.results.filter(injection__role="sample", has_peak=True).exclude(verdict="")[:ROUNDS])


def test_an_acceptance_never_stands_for_a_correction_that_it_did_not_see(analyst, supervisor, demo):
    for result in identified(demo):
        accepted, edited = race(
            partial(review.accept_result, actor=analyst, result=result, revision=result.revision),
            partial(corrected, supervisor, result, no_peak=True),
        )
        result = Result.objects.get(pk=result.pk)
        assert (edited, result.revision, result.review) == (True, 2, "")
        assert AuditEvent.objects.filter(subject=result.subject, action="result.accepted").count() == accepted


@pytest.mark.parametrize("first", ["accept", "flag"])
@pytest.mark.parametrize("second", ["flag", "comment", "correct"])
def test_of_two_pages_that_saw_the_same_result_one_acts(analyst, supervisor, demo, first, second):
    actions = {
        "accept": review.accept_result,
        "flag": review.flag_result,
        "comment": partial(review.comment_on_result, text="Seal broken."),
        "correct": partial(correct_result, decision=Decision(no_peak=True), reason="other", comment="Noise."),
    }
    for result in identified(demo):
        as_seen = {"result": result, "revision": result.revision, "seen": audit.head().sequence}
        won = race(
            partial(actions[first], actor=analyst, **as_seen), partial(actions[second], actor=supervisor, **as_seen)
        )
        (event,) = AuditEvent.objects.filter(subject=result.subject)
        assert sorted(won) == [False, True] and event.actor == (analyst if won[0] else supervisor)


def test_an_acceptance_never_stands_for_a_reference_that_was_corrected_at_that_moment(analyst, supervisor, demo):
    result = result_of(demo, "SIM-1001", "Clenbuterol")
    reference = demo.results.get(injection__number=result.current.outcome.reference, analyte=result.analyte)
    race(
        lambda: review.accept_result(actor=analyst, result=result, revision=result.revision),
        lambda: corrected(supervisor, reference, bounds_min=(4.1, 4.14)),
    )
    assert Result.objects.values_list("revision", "review").get(pk=result.pk) == (2, "")


def test_of_two_approvals_of_a_method_one_counts(supervisor, demo):
    sign = partial(approve_version, version=demo.method_version, password=PASSWORD)
    won = race(partial(sign, actor=supervisor), partial(sign, actor=make_user("supervisor")))
    assert sorted(won) == [False, True] and MethodApproval.objects.count() == 1
