"""`{% load audit_trail %}`: events in plain words."""

from django import template

from confirm_app.audit.wording import Value, action_words, values_of
from confirm_app.models import AuditEvent

register = template.Library()
register.filter(action_words)


@register.filter
def changes(event: AuditEvent) -> list[Value]:
    """What changed, then what is named only afterwards."""
    values = values_of(event)
    return [value for value in values if value.changed] + [value for value in values if value.before is None]
