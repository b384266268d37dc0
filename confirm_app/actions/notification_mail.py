"""The job that mails one notification, so that no page waits for a mail server."""

import logging
import textwrap

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction

from confirm_app import jobs
from confirm_app.models import Job, Notification

QUEUE = "interactive"
log = logging.getLogger(__name__)


def run(job: Job) -> None:
    notification = Notification.objects.select_related("user").get(pk=job.subject_id)
    if notification.user.is_active:
        subject = textwrap.shorten(f"MS Confirm: {notification.message}", 120, placeholder="…")
        body = f"{notification.message}\n\n{settings.SITE_URL}{notification.path}\n"
        send_mail(subject, body, None, [notification.user.email])
    with transaction.atomic():
        jobs.complete(job)


def give_up(job: Job, cause: str) -> None:
    log.warning("Notification %s could not be mailed, and stays in the site: %s", job.subject_id, cause)
