"""Exporting the audit trail, which is itself an event."""

from datetime import UTC
from typing import IO, Any

from django.db.models import QuerySet
from django.utils import timezone

from confirm_app import audit
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent, User
from confirm_app.permissions import Permission, require
from confirm_app.reports.spreadsheet import XLSX_ROWS, write_csv, write_xlsx


def export_events(
    *, actor: User, events: QuerySet[AuditEvent], filters: dict[str, str], kind: str, file: IO[bytes]
) -> None:
    require(actor, Permission.READ_AUDIT)
    if kind not in ("csv", "xlsx"):
        raise Refused("The format must be csv or xlsx.")
    head = audit.head()
    events = events.filter(sequence__lte=head.sequence).order_by("sequence")
    count = events.count()
    if kind == "xlsx" and count > XLSX_ROWS:
        raise Refused(f"A sheet holds {XLSX_ROWS:,} events at most. Narrow the dates, or export CSV.")
    rows = map(_row, events.iterator())
    if kind == "csv":
        write_csv(file, _HEADER, rows)
    else:
        write_xlsx(file, {"Audit trail": (_HEADER, rows)})
    after = {"filters": filters, "events": count, "chain_head": str(head)}
    audit.record(actor, "audit.exported", f"Exported the audit trail as {kind}: {count} events", after=after)


_COPIED = {
    "login": "actor_login",
    "name": "actor_name",
    "role": "actor_role",
    "token": "token",
    "action": "action",
    "summary": "summary",
    "why": "why",
    "batch": "batch_id",
    "subject": "subject",
    "before": "before_json",
    "after": "after_json",
    "previous_hash": "previous_hash",
    "hash": "hash",
}
_HEADER = ["sequence", "time_utc", "time_laboratory", *_COPIED]


def _row(event: AuditEvent) -> list[Any]:
    utc = event.at.astimezone(UTC).isoformat(timespec="milliseconds")
    return [event.sequence, utc, timezone.localtime(event.at), *(getattr(event, name) for name in _COPIED.values())]
