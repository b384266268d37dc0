"""Keeping samples in step with a started batch's injections. The caller holds the batch's lock."""

from confirm_app import audit
from confirm_app.models import Batch, Injection, Sample
from confirm_app.queries.samples import key_of, key_of_sample


def follow_injections(batch: Batch) -> None:
    """Every change of an ID, a role or a presence has the batch judged again, and so comes here."""
    rows = {key_of_sample(row): row for row in batch.samples.all()}
    added = {}
    for injection in batch.injections.filter(role=Injection.Role.SAMPLE):
        if (key := key_of(injection)) not in rows:
            lone = None if injection.sample_id else injection
            added[key] = Sample(batch=batch, sample_id=injection.sample_id, lone_injection=lone)
    if added:
        made = Sample.objects.bulk_create(added.values())
        audit.seal_added(Sample.objects.filter(pk__in=[row.pk for row in made]))
