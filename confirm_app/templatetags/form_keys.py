"""Built into every template in place of Django's `{% csrf_token %}`, so that no form can be without its key."""

import secrets

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

from confirm_app.web.once import KEY_FIELD

register = template.Library()


@register.simple_tag(takes_context=True)
def csrf_token(context: template.Context) -> str:
    """See `web.once`."""
    token = CsrfTokenNode().render(context)
    return format_html('{}<input type="hidden" name="{}" value="{}">', token, KEY_FIELD, secrets.token_hex(16))
