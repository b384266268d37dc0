"""A process with another key, such as a worker on a new machine, must never append to the chain."""

from confirm_app.audit.chain import keyed_hash
from confirm_app.errors import Refused
from confirm_app.models import AuditEvent


def require_audit_key() -> bool:
    """Refuses a key that would break the chain. Returns False while there is no event to try it on."""
    events = [event for event in (AuditEvent.objects.first(), AuditEvent.objects.last()) if event]
    if events and all(keyed_hash(event) != event.hash for event in events):
        raise Refused(
            "The audit key is not the one with which this database's trail was written. "
            "Set MSCONFIRM_AUDIT_KEY to the site's key, or put its audit.key into the data folder."
        )
    return bool(events)
