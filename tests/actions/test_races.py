"""Two people at the same moment, each on a connection of their own. The suite runs on SQLite and on PostgreSQL."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import call_command
from django.db import connection

from confirm_app.actions import signoff
from confirm_app.errors import Conflict
from confirm_app.models import AuditEvent, Signature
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
