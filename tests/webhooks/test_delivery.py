import base64
import hmac
import io
import time

import pytest
from django.db import transaction

from confirm_app import jobs
from confirm_app.actions import events, signoff, webhook_delivery, webhooks
from confirm_app.actions.files import upload_batch
from confirm_app.errors import Conflict
from confirm_app.models import Job
from confirm_app.models.feed import FeedEntry
from confirm_app.models.webhook import Delivery
from tests.support.batches import approved, simulated_batch
from tests.support.receiver import receiving
from tests.support.users import PASSWORD


def signature_of(message, secret):
    """As the Standard Webhooks specification gives it, without their library."""
    signed = f"{message.headers['webhook-id']}.{message.headers['webhook-timestamp']}.".encode() + message.body
    key = base64.b64decode(secret.removeprefix("whsec_"))
    return "v1," + base64.b64encode(hmac.digest(key, signed, "sha256")).decode()


def outcomes(delivery):
    delivery.refresh_from_db()
    return delivery.state, [attempt.outcome for attempt in delivery.attempts.all()]


def test_the_four_events_arrive_signed(webhook, receiver, admin, analyst, supervisor):
    webhooks.add_webhook(actor=admin, name="Final", url=f"{receiver.url}/final", events=["batch.approved"])
    batch, _ = simulated_batch(analyst, samples=1, analytes=1, name="Prüfung")
    approved(analyst, supervisor, batch)
    signoff.amend(actor=supervisor, batch=batch, reason="Wrong vial", password=PASSWORD)
    upload_batch(actor=analyst, name="Bad", method_version=batch.method_version, uploads=[("a.mzML", io.BytesIO(b"?"))])
    jobs.run_pending()

    messages = [message for message in receiver.messages if message.path == "/hook"]
    assert [(m.event["type"], m.event["data"]["batch_name"], m.event["data"]["status"]) for m in messages] == [
        ("batch.processed", "Prüfung", "in_review"),
        ("batch.approved", "Prüfung", "approved"),
        ("batch.amended", "Prüfung", "in_review"),
        ("batch.failed", "Bad", "failed"),
    ]
    assert "a.mzML" in messages[-1].event["data"]["error"]
    for message in messages:
        assert message.headers["webhook-signature"] == signature_of(message, webhook.secret)
        assert message.headers["webhook-id"] == message.event["id"]
        assert abs(int(message.headers["webhook-timestamp"]) - time.time()) < 300
    assert [m.event["type"] for m in receiver.messages if m.path == "/hook/final"] == ["batch.approved"]


def test_an_event_that_is_rolled_back_is_not_sent(demo, webhook):
    with pytest.raises(InterruptedError), transaction.atomic():
        events.batch_failed(demo)
        assert Delivery.objects.count() == Job.objects.filter(state="waiting").count() == 1
        raise InterruptedError
    assert (Delivery.objects.count(), FeedEntry.objects.filter(type="batch.failed").count(), jobs.run_pending()) == (
        0,
        0,
        0,
    )


def test_retries_wait_longer_each_time_then_end_until_resent(webhook, receiver, admin):
    receiver.answers = [500] * 11
    delivery, waits_s = webhooks.send_test(actor=admin, webhook=webhook), []
    while jobs.run_pending():
        if job := Job.objects.filter(state="waiting").first():
            waits_s.append(round((job.not_before - job.created_at).total_seconds()))
            Job.objects.update(not_before=None)
    assert waits_s == [5, 30, 120, 600, 1800, 7200, 18000, 36000, 86400, 86400]
    assert outcomes(delivery) == ("failed", ["HTTP 500"] * 11)

    webhooks.resend(actor=admin, delivery=delivery)
    jobs.run_pending()
    assert outcomes(delivery) == ("delivered", ["HTTP 500"] * 11 + ["HTTP 204"])
    assert len({(message.headers["webhook-id"], message.body) for message in receiver.messages}) == 1


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (302, "not followed"),
        (307, "not followed"),
        (404, "HTTP 404"),
        ("hang up", "was interrupted"),
        ("silence", "No answer"),
    ],
)
def test_what_is_no_delivery(webhook, receiver, admin, monkeypatch, answer, words):
    if answer == "silence":
        monkeypatch.setattr(webhook_delivery, "TIMEOUT_S", 0.2)
    receiver.answers = [answer]
    delivery = webhooks.send_test(actor=admin, webhook=webhook)
    jobs.run_pending()
    state, (outcome,) = outcomes(delivery)
    assert state == "pending" and words in outcome
    assert {message.path for message in receiver.messages} <= {"/hook"}


def test_resending_does_not_wait_for_the_next_retry(webhook, receiver, admin):
    receiver.answers = [503]
    delivery = webhooks.send_test(actor=admin, webhook=webhook)
    jobs.run_pending()
    webhooks.resend(actor=admin, delivery=delivery)
    jobs.run_pending()
    assert outcomes(delivery) == ("delivered", ["HTTP 503", "HTTP 204"])
    assert jobs.run_pending(include_delayed=True) == 0


def test_nothing_goes_to_a_removed_webhook_or_host(webhook, receiver, admin, settings):
    delivery = webhooks.send_test(actor=admin, webhook=webhook)
    settings.WEBHOOK_HOSTS = []
    jobs.run_pending()
    assert "MSCONFIRM_WEBHOOK_HOSTS" in outcomes(delivery)[1][0]
    settings.WEBHOOK_HOSTS = [receiver.host]
    webhooks.remove_webhook(actor=admin, webhook=webhook)
    jobs.run_pending(include_delayed=True)
    assert (outcomes(delivery)[0], receiver.messages) == ("cancelled", [])
    with pytest.raises(Conflict):
        webhooks.resend(actor=admin, delivery=delivery)


def test_the_machines_proxy_is_not_used(webhook, receiver, admin, monkeypatch):
    with receiving() as proxy:
        monkeypatch.setenv("http_proxy", f"http://{proxy.host}")
        monkeypatch.setenv("no_proxy", "")
        webhooks.send_test(actor=admin, webhook=webhook)
        jobs.run_pending()
    assert (len(receiver.messages), proxy.messages) == (1, [])
