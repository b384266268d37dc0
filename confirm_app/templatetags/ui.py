"""`{% load ui %}`: badges, times in the laboratory's zone, and the top bar's links."""

from datetime import UTC, datetime

from django import template
from django.urls import NoReverseMatch, reverse
from django.utils import timezone
from django.utils.html import format_html

from confirm_app.web.symbols import SYMBOLS, words

register = template.Library()
register.filter(words)


@register.simple_tag
def verdict(value: str | None, large: bool = False) -> str:
    """Empty for a result without a verdict, such as a reference's."""
    return _badge("verdict", value, large)


@register.simple_tag
def finding(value: str | None, large: bool = False) -> str:
    """Empty but for a sample, and an analyte with levels."""
    return _badge("finding", value, large)


@register.simple_tag
def amount(text: str, verdict: str | None) -> str:
    """A concentration as `display.shown` gives it. It is the analyte's only if the peak is."""
    if not text:
        return ""
    if verdict in (None, "", "identified"):
        return format_html('<strong class="amount nowrap">{}</strong>', text)
    return format_html('<span class="amount muted"><span class="nowrap">{}</span> (unidentified peak)</span>', text)


@register.simple_tag
def run_state(value: str, large: bool = False) -> str:
    return _badge("run", value, large, "Accepted by a supervisor" if value == "waived" else "")


@register.simple_tag
def status(value: str | None, large: bool = False) -> str:
    return _badge("status", value, large)


@register.simple_tag
def status_sign(value: str) -> str:
    """A status without its word, for a crowded table."""
    html = '<span class="badge status-{0}" role="img" aria-label="{1}" title="{1}">{2}</span>'
    return format_html(html, value, words(value), SYMBOLS["status"][value])


@register.simple_tag
def state(value: str | None, large: bool = False) -> str:
    return _badge("state", value, large)


@register.filter
def labtime(moment: datetime | None, precision: str = "minutes") -> str:
    """To the `date`, to `minutes`, or to `seconds` with the zone's name. Pointing at it shows UTC."""
    if not moment:
        return ""
    pattern = {"date": "%Y-%m-%d", "minutes": "%Y-%m-%d %H:%M", "seconds": "%Y-%m-%d %H:%M:%S %Z"}[precision]
    utc = moment.astimezone(UTC)
    return format_html(
        '<time class="nowrap" datetime="{}" title="{}">{}</time>',
        utc.isoformat(timespec="seconds"),
        utc.strftime("%Y-%m-%d %H:%M:%S UTC"),
        timezone.localtime(moment).strftime(pattern),
    )


@register.simple_tag(takes_context=True)
def nav_link(context: template.Context, route: str, label: str) -> str:
    """A link that is marked on its own page and those below it. Nothing if there is no such route."""
    try:
        address = reverse(route)
    except NoReverseMatch:
        return ""
    here = context["request"].path
    if here == address or (address != "/" and here.startswith(address)):
        return format_html('<a href="{}" aria-current="page">{}</a>', address, label)
    return format_html('<a href="{}">{}</a>', address, label)


def _badge(kind: str, value: str | None, large: bool, label: str = "") -> str:
    if not value:
        return ""
    return format_html(
        '<span class="badge {}-{}{}"><span aria-hidden="true">{}</span>{}</span>',
        kind,
        value,
        " large" if large else "",
        SYMBOLS[kind].get(value, "•"),
        label or words(value),
    )
