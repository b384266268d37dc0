"""`{% load typed %}`: what was typed into a form that has been refused."""

from django import template

register = template.Library()


@register.simple_tag(takes_context=True)
def typed(context: template.Context, *name_parts: object) -> str:
    return str(context["request"].POST.get("".join(map(str, name_parts)), ""))
