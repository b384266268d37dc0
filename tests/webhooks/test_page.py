import pytest

from confirm_app import jobs
from confirm_app.actions import webhooks
from confirm_app.errors import Forbidden
from confirm_app.models import AuditEvent
from confirm_app.models.webhook import Delivery, Webhook


def test_without_hosts_the_page_says_what_to_do(client, admin):
    client.force_login(admin)
    assert "Name the receiver's host in <code>MSCONFIRM_WEBHOOK_HOSTS" in client.get("/webhooks/").text


def test_adding_shows_the_secret_once(client, admin, receiver):
    client.force_login(admin)
    form = {"name": "<b>LIMS</b>", "url": "https://other.test/hook", "events": ["batch.approved"]}
    refused = client.post("/webhooks/", form).text
    assert "other.test:443 is not among" in refused and 'value="https://other.test/hook"' in refused
    added = client.post("/webhooks/", form | {"url": f"{receiver.url}?key=private"}).text
    secret, later = Webhook.objects.get().secret, client.get("/webhooks/").text
    assert secret in added and secret not in later and "<b>" not in later
    assert AuditEvent.objects.get(action="webhook.added").after == {
        "address": receiver.url,
        "events": ["batch.approved"],
    }


def test_the_log_and_its_buttons(client, admin, webhook, receiver):
    client.force_login(admin)
    receiver.answers = [500]
    client.post(f"/webhooks/{webhook.pk}/test/")
    jobs.run_pending()
    page = client.get("/webhooks/?undelivered").text
    assert "Retrying" in page and "HTTP 500" in page
    client.post(f"/webhooks/deliveries/{Delivery.objects.get().pk}/resend/")
    jobs.run_pending()
    assert "Nothing awaits delivery" in client.get("/webhooks/?undelivered").text
    client.post(f"/webhooks/{webhook.pk}/remove/")
    page = client.get("/webhooks/").text
    assert "No webhooks yet" in page and "✓ Delivered" in page and "Resend" not in page
    actions = list(AuditEvent.objects.values_list("action", flat=True))
    assert actions == ["webhook.added", "webhook.tested", "webhook.resent", "webhook.removed"]


def test_only_an_administrator(client, supervisor, receiver):
    client.force_login(supervisor)
    assert client.get("/webhooks/").status_code == 403
    with pytest.raises(Forbidden):
        webhooks.add_webhook(actor=supervisor, name="Mine", url=receiver.url, events=["batch.approved"])
