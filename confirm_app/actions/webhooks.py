"""Setting and removing webhooks, and sending to them by hand."""

import base64
import secrets
from collections.abc import Iterable

from django.db import transaction
from django.utils import timezone

from confirm_app import audit, encoding
from confirm_app.actions import webhook_delivery
from confirm_app.actions.guards import checked_text
from confirm_app.actions.webhook_targets import require_allowed
from confirm_app.errors import Conflict, Refused
from confirm_app.models import User
from confirm_app.models.feed import FeedEntry
from confirm_app.models.webhook import Delivery, Webhook
from confirm_app.permissions import Permission, require

TEST = "webhook.test"


def new_message_id() -> str:
    return f"msg_{secrets.token_hex(16)}"


@transaction.atomic
def add_webhook(*, actor: User, name: str, url: str, events: Iterable[str]) -> Webhook:
    require(actor, Permission.ADMINISTER)
    name = checked_text(name, "name", limit=100, required=True)
    url = checked_text(url, "url", limit=2000, required=True)
    require_allowed(url)
    chosen = set(events)
    if not chosen or not chosen <= set(FeedEntry.Type.values):
        raise Refused(f"Choose among the events {', '.join(FeedEntry.Type.values)}.", "events")
    webhook = Webhook.objects.create(
        name=name,
        url=url,
        events=[event for event in FeedEntry.Type.values if event in chosen],
        secret="whsec_" + base64.b64encode(secrets.token_bytes(32)).decode(),
    )
    # Some receivers take a key in the query, and every role can read the trail.
    after = {"address": url.partition("?")[0], "events": webhook.events}
    audit.record(actor, "webhook.added", f"Added the webhook {name}", subject=f"webhook:{webhook.pk}", after=after)
    return webhook


@transaction.atomic
def remove_webhook(*, actor: User, webhook: Webhook) -> None:
    require(actor, Permission.ADMINISTER)
    if not audit.update_sealed(
        Webhook.objects.filter(pk=webhook.pk, removed_at=None), removed_at=timezone.now(), secret=""
    ):
        raise Conflict("The webhook has already been removed.")
    webhook.deliveries.filter(state=Delivery.State.PENDING).update(state=Delivery.State.CANCELLED, next_attempt_at=None)
    audit.record(actor, "webhook.removed", f"Removed the webhook {webhook}", subject=f"webhook:{webhook.pk}")


@transaction.atomic
def send_test(*, actor: User, webhook: Webhook) -> Delivery:
    require(actor, Permission.ADMINISTER)
    _require_present(webhook.pk)
    message_id = new_message_id()
    body = encoding.to_json({"id": message_id, "type": TEST, "timestamp": timezone.now(), "data": {}})
    delivery = Delivery(webhook=webhook, message_id=message_id, type=TEST, body=body.decode())
    webhook_delivery.schedule(delivery)
    audit.record(actor, "webhook.tested", f"Sent a test to the webhook {webhook}", subject=f"webhook:{webhook.pk}")
    return delivery


@transaction.atomic
def resend(*, actor: User, delivery: Delivery) -> None:
    """At once, with the same id and body, and with a full set of retries."""
    require(actor, Permission.ADMINISTER)
    _require_present(delivery.webhook_id)
    delivery = Delivery.objects.select_for_update(no_key=True).get(pk=delivery.pk)
    delivery.failures = 0
    webhook_delivery.schedule(delivery)
    subject, after = f"webhook:{delivery.webhook_id}", {"message": delivery.message_id}
    audit.record(
        actor, "webhook.resent", f"Sent {delivery} again", batch_id=delivery.batch_id, subject=subject, after=after
    )


def _require_present(webhook_id: int) -> None:
    if not Webhook.objects.filter(pk=webhook_id, removed_at=None).exists():
        raise Conflict("The webhook has been removed.")
