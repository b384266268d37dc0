"""Doing a request's work once, however often the request arrives."""

from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from confirm_app import audit
from confirm_app.errors import Refused
from confirm_app.models import User
from confirm_app.models.idempotency import IdempotencyKey

KEPT_FOR = timedelta(days=30)


class KeyReused(Refused):
    """The key belongs to another request."""


class Answer(NamedTuple):
    status: int
    body: str
    location: str = ""
    replayed: bool = False


def once(*, actor: User, key: str, fingerprint: str, act: Callable[[], Answer]) -> Answer:
    """The key is written in the transaction of the work, so a crash or a refusal leaves neither.

    A retry that overtakes the first request waits at the key's unique index, and then finds its answer.
    """
    audit.delete_sealed(IdempotencyKey.objects.filter(created_at__lt=timezone.now() - KEPT_FOR))
    with transaction.atomic():
        row, is_new = IdempotencyKey.objects.get_or_create(user=actor, key=key, defaults={"fingerprint": fingerprint})
        if row.fingerprint != fingerprint:
            raise KeyReused("This key was used for a request with other values or files.", "Idempotency-Key")
        if is_new:
            row.status, row.body, row.location, _ = act()
            row.save()
    return Answer(row.status, row.body, row.location, replayed=not is_new)
