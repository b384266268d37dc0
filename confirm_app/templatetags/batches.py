"""`{% load batches %}`: the name of a method's criteria, a long name abridged, and a file's state."""

from django import template
from django.utils.html import format_html

from confirm_app.engine.judging import criteria_name
from confirm_app.models import Injection, MethodVersion

register = template.Library()

_FILE_STATES = {
    "awaiting": ("warn", "∅", "No file yet"),
    "uploaded": ("", "↑", "Uploaded"),
    "queued": ("", "…", "Waiting"),
    "processing": ("info", "↻", "Reading"),
    "converting": ("info", "↻", "Converting"),
    "done": ("good", "✓", "Read"),
    "failed": ("bad", "✕", "Failed"),
}


@register.filter
def criteria(version: MethodVersion) -> str:
    definition = version.definition
    name = criteria_name(definition.standard, definition.profile)
    if changed := sum(bool(analyte.overrides) for analyte in definition.analytes):
        return f"{name}, with the laboratory's changes for {changed} analyte{'s' * (changed > 1)}"
    return name


@register.filter
def abridged(name: str) -> str:
    """Keeps the end, which is often all that tells isomers and metabolites apart."""
    return name if len(name) <= 26 else f"{name[:15].rstrip()}…{name[-10:].lstrip()}"


@register.simple_tag
def file_state(injection: Injection) -> str:
    html = '<span class="badge {}"><span aria-hidden="true">{}</span>{}</span>'
    is_converting = injection.status == Injection.Status.PROCESSING and not injection.sha256
    return format_html(html, *_FILE_STATES["converting" if is_converting else injection.status])
