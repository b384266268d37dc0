"""Appending to the chain, and what its hashes cover."""

import hmac
import json
import re
from datetime import UTC
from typing import Any, NamedTuple

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection, transaction
from django.utils import timezone

from confirm_app.audit.seals import list_seals
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent, User

_ADVISORY_LOCK = 0x4D53_4155_4449_54  # any number that nothing else in the database locks
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_HASHED = (
    "sequence",
    "actor_id",
    "actor_login",
    "actor_name",
    "actor_role",
    "token",
    "action",
    "summary",
    "batch_id",
    "subject",
    "before_json",
    "after_json",
    "why",
    "previous_hash",
)


class ChainHead(NamedTuple):
    sequence: int
    hash: str

    def __str__(self) -> str:
        return f"{self.sequence}:{self.hash}"

    @classmethod
    def parse(cls, text: str) -> "ChainHead":
        """Reads what `str` gives, also when copying it from a PDF has put spaces or line breaks in it."""
        match = re.fullmatch(r"([0-9]{1,18}):([0-9a-f]{64})", "".join(text.lower().split()))
        if not match:
            raise ValueError("A chain head is an event's number, a colon and 64 hexadecimal digits.")
        return cls(int(match[1]), match[2])


EMPTY_CHAIN = ChainHead(0, "0" * 64)


def head() -> ChainHead:
    last = AuditEvent.objects.values_list("sequence", "hash").last()
    return ChainHead(*last) if last else EMPTY_CHAIN


def head_for_our_key() -> ChainHead:
    """Refuses a key that would break the chain. Two events are tried, so that one altered event stops no work."""
    last = AuditEvent.objects.last()
    if last is None:
        return EMPTY_CHAIN
    if not is_intact(last) and not is_intact(AuditEvent.objects.earliest("sequence")):
        raise Refused(
            "The audit key is not the one with which this database's trail was written. "
            "Set MSCONFIRM_AUDIT_KEY to the site's key, or put its audit.key into the data folder."
        )
    return ChainHead(last.sequence, last.hash)


def lock_chain() -> None:
    """Waits for the chain, and holds it until the transaction ends. Take every other lock first."""
    if connection.vendor == "postgresql":  # on SQLite, BEGIN IMMEDIATE has taken the only write lock
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ADVISORY_LOCK])


def record(
    actor: User | None,
    action: str,
    summary: str,
    *,
    batch_id: int | None = None,
    subject: str = "",
    before: Any = None,
    after: Any = None,
    why: str = "",
) -> AuditEvent:
    """Appends an event in the caller's transaction. With no actor, the event is the software's own."""
    event = AuditEvent(
        action=str(action),
        summary=_storable(summary),
        batch_id=None if batch_id is None else int(batch_id),
        subject=_storable(subject)[:200],
        before_json=_as_json(before),
        after_json=_as_json(after),
        why=_storable(why),
    )
    if actor is not None:
        event.actor_id = actor.pk
        event.actor_login, event.actor_name, event.actor_role = actor.username, actor.display_name, str(actor.role)
        event.token = str(actor.api_token or "")
    with transaction.atomic(savepoint=False):
        lock_chain()
        last = head_for_our_key()
        now = timezone.now()
        # Whole milliseconds, which is all that dumpdata carries from one database to another.
        event.at = now.replace(microsecond=now.microsecond // 1000 * 1000)
        event.sequence, event.previous_hash = last.sequence + 1, last.hash
        event.hash = keyed_hash(event)
        event.save(force_insert=True)
        list_seals(event)
    return event


def hashed_content(event: AuditEvent) -> dict[str, Any]:
    content = {name: getattr(event, name) for name in _HASHED}
    return content | {"at": event.at.astimezone(UTC).isoformat(timespec="microseconds")}


def keyed_hash(event: AuditEvent) -> str:
    canonical = json.dumps(hashed_content(event), sort_keys=True, separators=(",", ":"))
    return hmac.new(settings.AUDIT_KEY, canonical.encode("ascii"), "sha256").hexdigest()


def is_intact(event: AuditEvent) -> bool:
    try:
        return keyed_hash(event) == event.hash
    except (AttributeError, TypeError):  # SQLite lets any type into any column
        return False


def _storable(text: str) -> str:
    """PostgreSQL cannot hold NUL, and no database holds half a surrogate pair."""
    return _UNSTORABLE.sub("\ufffd", str(text))


class _Encoder(DjangoJSONEncoder):
    def default(self, value: Any) -> Any:
        return value.tolist() if hasattr(value, "tolist") else super().default(value)  # numpy's numbers


def _as_json(value: Any) -> str:
    if value is None:
        return ""
    strict = json.loads(json.dumps(value, cls=_Encoder), parse_constant=str)  # JSON has no NaN or Infinity
    return _storable(json.dumps(strict, ensure_ascii=False, separators=(",", ":")))
