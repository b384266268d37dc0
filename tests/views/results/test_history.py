from datetime import timedelta

from django.utils import timezone

from confirm_app.actions import review, signoff
from confirm_app.views.results.history import history_of
from tests.support.batches import corrected, result_of, submitted


def titles(result):
    result.refresh_from_db()
    return [entry.title for entry in history_of(result)][::-1]


def test_accepted_together_stays_when_the_review_reopens(analyst, demo):
    result, other = result_of(demo, "SIM-1005", "Ostarine"), result_of(demo, "SIM-1001", "Clenbuterol")
    review.accept_together(actor=analyst, batch=demo)
    assert not corrected(analyst, result, hold="reinject").review
    assert titles(result) == ["Processed", "Accepted together with others", "Corrected"]
    assert titles(other) == ["Processed"]


def test_the_order_is_that_of_the_events_though_the_clock_goes_back(analyst, supervisor, demo, monkeypatch):
    result, now = result_of(demo, "SIM-1001", "Clenbuterol"), timezone.now
    review.comment_on_result(actor=analyst, result=result, text="First")
    monkeypatch.setattr(timezone, "now", lambda: now() - timedelta(hours=1))
    review.flag_result(actor=analyst, result=result, revision=1, comment="Second")
    signoff.send_back(actor=supervisor, submission=submitted(analyst, demo), results={result.pk: "Third"})
    assert titles(result) == ["Processed", "Comment", "Flagged", "Accepted", "Returned"]
    assert [entry.text for entry in history_of(result) if entry.text] == ["Third", "Second", "First"]
