"""Time limits outside the job queue, after the clock has been set back. `jobs.leases` looks after its own.

A limit that was counted from a moment now in the future would last for as long again as the clock went back. So it is
counted anew from now.
"""

from datetime import datetime, timedelta

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from confirm_app.models import AuditEvent, Heartbeat

DISAGREEMENT = timedelta(minutes=1)  # that is allowed between the clocks of a site's machines


def restart_time_limits() -> None:
    now = timezone.now()
    _bring_back(Session.objects.all(), "expire_date", now + timedelta(seconds=settings.SESSION_COOKIE_AGE))
    _bring_back(AccessAttempt.objects.all(), "attempt_time", now)
    # Or a dead worker would seem alive again when the clock comes round to its last beat.
    if (stale := Heartbeat.objects.filter(seen_at__gt=Now() + DISAGREEMENT)).exists():
        stale.delete()


def set_back_from() -> datetime | None:
    """The time of the last audit event, if the clock has not yet reached it."""
    last = AuditEvent.objects.values_list("at", flat=True).last()
    return last if last and last > timezone.now() + DISAGREEMENT else None


def _bring_back(rows: QuerySet, column: str, latest: datetime) -> None:
    ahead = rows.filter(**{f"{column}__gt": latest + DISAGREEMENT})
    if ahead.exists():  # on SQLite, even an update of no rows waits for the one writer
        ahead.update(**{column: latest})
