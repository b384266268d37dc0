"""`{% load samples %}`: what any page that shows results must tell of their samples."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.utils.html import format_html

from confirm_app.models import Injection, Reinjection, Sample
from confirm_app.queries.sample_proposals import namesakes_of
from confirm_app.queries.samples import replaced_results, sample_rows, samples_of

register = template.Library()


@register.simple_tag
def replaced(reinjection: Reinjection | None = None) -> str:
    """The mark of a replaced result or, with its `reinjection`, of an injection."""
    words = "Replaced in part" if reinjection and reinjection.analytes else "Replaced"
    return format_html('<span class="badge replaced"><span aria-hidden="true">↷</span>{}</span>', words)


@register.simple_tag
def replaced_in(batch: int) -> dict[int, Reinjection]:
    """By result id."""
    return replaced_results([batch])


@register.simple_tag
def reinjections_in(batch: int) -> list[Reinjection]:
    """Those that replace an injection of this batch."""
    return list(Reinjection.objects.filter(replaces__batch=batch))


@register.simple_tag
def sample_row(injection: Injection) -> Sample | None:
    return sample_rows([injection]).get(injection.pk)


@register.inclusion_tag("samples/_concerns.html")
def sample_concerns(batch: int, injections: Iterable[Injection]) -> dict[str, Any]:
    """Notices of these injections' conflicts, and of IDs that are in another batch too."""
    samples = samples_of(injections)
    namesakes = namesakes_of(samples)
    return {
        "batch": batch,
        "conflicting": [(sample, conflicts) for sample in samples if (conflicts := sample.conflicts)],
        "proposed": [sample for sample in samples if namesakes[sample.pk].proposed],
    }
