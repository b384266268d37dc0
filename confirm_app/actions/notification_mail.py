"""The job that mails one notification, so that no page waits for a mail server."""

import logging
import smtplib
import ssl
import textwrap
from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.utils import timezone

from confirm_app import jobs
from confirm_app.errors import Refused
from confirm_app.models import Job, Notification

QUEUE = "interactive"
PATIENCE = timedelta(days=3)  # over a weekend
SHORTEST_PAUSE_S, LONGEST_PAUSE_S = 60, 3600
log = logging.getLogger(__name__)


def run(job: Job) -> None:
    notification = Notification.objects.select_related("user").get(pk=job.subject_id)
    if notification.user.is_active:
        subject = textwrap.shorten(f"MS Confirm: {notification.message}", 120, placeholder="…")
        body = f"{notification.message}\n\n{settings.SITE_URL}{notification.path}\n"
        try:
            send_mail(subject, body, None, [notification.user.email])
        except OSError as error:  # smtplib's errors are among them
            cause = f"The mail server {settings.EMAIL_HOST}:{settings.EMAIL_PORT} {_what_it_did(error)}."
            waited = timezone.now() - notification.created_at
            if waited > PATIENCE or _is_final(error):
                raise Refused(cause) from error
            log.warning("%s Notification %s will be tried again.", cause, notification.pk)
            jobs.repeat_later(job, cause, min(max(waited.total_seconds() / 2, SHORTEST_PAUSE_S), LONGEST_PAUSE_S))
            return
    with transaction.atomic():
        jobs.complete(job)


def give_up(job: Job, cause: str) -> None:
    log.warning("Notification %s could not be mailed, and stays in the site: %s", job.subject_id, cause)


def _is_final(error: OSError) -> bool:
    """About this one mail. Whatever is wrong with the server or the settings can be mended."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _ in error.recipients.values())
    return isinstance(error, smtplib.SMTPDataError) and error.smtp_code >= 500


def _what_it_did(error: OSError) -> str:
    """Without the server's own words, which may hold a person's address."""
    match error:
        case smtplib.SMTPAuthenticationError():
            return "refused the login (MSCONFIRM_MAIL_USER, MSCONFIRM_MAIL_PASSWORD)"
        case smtplib.SMTPSenderRefused():
            return f"refused the sender with code {error.smtp_code} (MSCONFIRM_MAIL_FROM)"
        case smtplib.SMTPRecipientsRefused():
            return f"refused the recipient with code {', '.join(str(code) for code, _ in error.recipients.values())}"
        case smtplib.SMTPResponseException():
            return f"answered with code {error.smtp_code}"
        case smtplib.SMTPNotSupportedError():
            return f"cannot do what the settings ask: {str(error).rstrip('.')}"
        case ssl.SSLCertVerificationError():
            return f"has a certificate that is not trusted: {error.verify_message.rstrip('.')}"
    return f"cannot be reached: {error.strerror or error}"
