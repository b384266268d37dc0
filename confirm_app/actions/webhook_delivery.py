"""The job that sends one delivery, signed as the Standard Webhooks convention has it."""

from datetime import timedelta

import requests
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from standardwebhooks import Webhook as Signer

from confirm_app import __version__, jobs
from confirm_app.actions.webhook_targets import require_allowed
from confirm_app.errors import Refused
from confirm_app.jobs.handlers import load_handler
from confirm_app.models import Job
from confirm_app.models.webhook import Delivery

QUEUE = "interactive"
TIMEOUT_S = 10
RETRY_DELAYS_S = (5, 30, 120, 600, 1800, 2 * 3600, 5 * 3600, 10 * 3600, 24 * 3600, 24 * 3600)  # over a weekend


def schedule(delivery: Delivery, delay_s: float = 0) -> None:
    delivery.state, delivery.next_attempt_at = Delivery.State.PENDING, timezone.now() + timedelta(seconds=delay_s)
    delivery.save()
    jobs.enqueue(load_handler(__name__), delivery.pk, delay_s=delay_s)


def run(job: Job) -> None:
    pending = Delivery.objects.filter(pk=job.subject_id, state=Delivery.State.PENDING)
    if delivery := pending.select_related("webhook").first():
        delivered, outcome = _send(delivery)
        with transaction.atomic():
            jobs.complete(job)
            _record(delivery.pk, delivered, outcome)


def give_up(job: Job, cause: str) -> None:
    _record(job.subject_id, False, cause)


def _send(delivery: Delivery) -> tuple[bool, str]:
    webhook, now = delivery.webhook, timezone.now()
    if webhook.removed_at:
        return False, "The webhook was removed."
    headers = {
        "Content-Type": "application/json",
        "User-Agent": f"msconfirm/{__version__}",
        "webhook-id": delivery.message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Signer(webhook.secret).sign(delivery.message_id, now, delivery.body),
    }
    try:
        require_allowed(webhook.url)  # again, since the list may have been shortened
        status = _post(webhook.url, delivery.body.encode(), headers)
    except Refused as refusal:
        return False, f"Not sent: {refusal}"
    except requests.Timeout:
        return False, f"No answer within {TIMEOUT_S} s."
    except requests.exceptions.SSLError:
        return False, "The certificate is not trusted, or the address does not speak TLS."
    except requests.RequestException:
        return False, "The connection failed or was interrupted."
    return 200 <= status < 300, f"HTTP {status}{'. Redirects are not followed.' if 300 <= status < 400 else ''}"


def _post(url: str, body: bytes, headers: dict[str, str]) -> int:
    """A bare adapter follows no redirect, reads no answer's body, and takes no proxy or password from the machine."""
    adapter = requests.adapters.HTTPAdapter()
    request = requests.Request("POST", url, headers, data=body).prepare()
    try:
        with adapter.send(request, stream=True, timeout=TIMEOUT_S, verify=settings.WEBHOOK_CA_FILE or True) as response:
            return response.status_code
    finally:
        adapter.close()


def _record(delivery_id: int, delivered: bool, outcome: str) -> None:
    delivery = Delivery.objects.select_for_update(no_key=True).get(pk=delivery_id)
    delivery.attempts.create(delivered=delivered, outcome=outcome)
    delivery.next_attempt_at = None
    if delivered:
        delivery.state = Delivery.State.DELIVERED
    elif delivery.webhook.removed_at:
        delivery.state = Delivery.State.CANCELLED
    elif delivery.failures < len(RETRY_DELAYS_S):
        delivery.failures += 1
        schedule(delivery, RETRY_DELAYS_S[delivery.failures - 1])
    else:
        delivery.state = Delivery.State.FAILED
    delivery.save()
