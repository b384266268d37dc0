"""`{% load typed %}`: what was typed into a form that has been refused."""

from django import template

from confirm_app.views.seen import KEPT_REASON

register = template.Library()


@register.simple_tag(takes_context=True)
def typed(context: template.Context, *name_parts: object) -> str:
    return str(context["request"].POST.get("".join(map(str, name_parts)), ""))


@register.simple_tag(takes_context=True)
def kept_reason(context: template.Context, address: str) -> str:
    """Once, for the form that was sent to this address. See `views.seen.keeps_reason`."""
    session = context["request"].session
    return str(session.pop(KEPT_REASON)[1]) if session.get(KEPT_REASON, [""])[0] == address else ""
