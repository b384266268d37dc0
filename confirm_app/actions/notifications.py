"""Telling people that something awaits them."""

from collections.abc import Iterable

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from confirm_app import jobs
from confirm_app.actions import notification_mail
from confirm_app.models import Notification, Role, User


def notify(users: Iterable[User], message: str, path: str) -> None:
    """Call it in the transaction of the change that it announces. `path` is the page to open."""
    people = {user.pk: user for user in users if user.is_active and user.role != Role.LIMS}
    made = Notification.objects.bulk_create(
        Notification(user=user, message=message, path=path) for user in people.values()
    )
    for notification in made:
        if settings.EMAIL_HOST and notification.user.email:
            jobs.enqueue(notification_mail, notification.pk)


def unread(user: User) -> QuerySet[Notification]:
    return user.notifications.filter(read_at=None)


def mark_read(*, actor: User, ids: Iterable[int] | None = None) -> None:
    chosen = unread(actor) if ids is None else unread(actor).filter(pk__in=ids)
    chosen.update(read_at=timezone.now())
