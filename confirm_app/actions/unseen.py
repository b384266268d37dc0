"""Refusing an action whose actor has not seen the latest changes. The caller holds the record's lock."""

from collections.abc import Sequence

from django.utils.text import Truncator

from confirm_app.audit.wording import values_of
from confirm_app.errors import Overtaken
from confirm_app.models import AuditEvent

EVENTS_TOLD = 5
VALUES_TOLD = 4
LONGEST_TEXT = 300
_TOLD_WITH_VALUES = ("user.changed", "user.role_changed", "batch.described", "injection.changed", "injection.replaced")


def refuse_unseen(news: Sequence[AuditEvent], opening: str = "") -> None:
    """`news` comes from `queries.news`. The refusal tells who did what."""
    if not news:
        return
    lines = [opening or "This changed after you opened the page, so your request was not carried out."]
    if len(news) > EVENTS_TOLD:
        lines.append(f"These are the latest {EVENTS_TOLD} of {len(news)} changes. The audit trail has them all.")
    raise Overtaken("\n".join([*lines, *map(_told, news[-EVENTS_TOLD:])]), news[-1].sequence)


def _told(event: AuditEvent) -> str:
    values = values_of(event) if event.action in _TOLD_WITH_VALUES else []
    changed = [
        f"{v.name}: {v.before or 'none'} → {v.after or 'none'}" for v in values if v.changed and v.name != "Sha256"
    ]
    details = "; ".join([*changed[:VALUES_TOLD], *["and more"] * (len(changed) > VALUES_TOLD)])
    why = f" “{Truncator(event.why).chars(LONGEST_TEXT)}”" if event.why else ""
    return f"{event.who}: {event.summary}{f' ({details})' if details else ''}.{why}"
