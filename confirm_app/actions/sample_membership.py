"""Keeping samples in step with their injections. The caller holds the batch's lock."""

from collections.abc import Iterable

from confirm_app import audit
from confirm_app.actions.joining import detach, join_linked
from confirm_app.actions.reinjections import end_unfit_replacements
from confirm_app.actions.sample_records import record_for_sample
from confirm_app.actions.sample_standing import examine
from confirm_app.models import Batch, Injection, Sample, User
from confirm_app.queries.sameness import same_sample
from confirm_app.queries.samples import WholeSample, key_of, key_of_sample, whole_sample, whole_samples


def follow_injections(batch: Batch) -> None:
    """Every change of an ID, a role or a presence in a started batch has it judged again, and so comes here."""
    rows = {key_of_sample(row): row for row in Sample.objects.filter(batch=batch)}
    added = {}
    for injection in batch.injections.filter(role=Injection.Role.SAMPLE):
        key, was_lone = key_of(injection), rows.get((batch.pk, injection.pk))
        if key in rows:
            continue
        if was_lone and whole_sample(was_lone).sample_id in ("", injection.sample_id):
            audit.lock_chain()  # it has got its ID, and keeps its files, its pair and its other batches
            audit.update_sealed(
                Sample.objects.filter(pk=was_lone.pk), sample_id=injection.sample_id, lone_injection=None
            )
            rows[key] = was_lone
        else:
            lone = None if injection.sample_id else injection
            added[key] = Sample(batch=batch, sample_id=injection.sample_id, lone_injection=lone)
    made = Sample.objects.bulk_create(sample for key, sample in added.items() if key not in rows)
    audit.seal_added(Sample.objects.filter(pk__in=[row.pk for row in made]))


def follow_change(actor: User, batch: Batch, before: Iterable[WholeSample], why: str) -> None:
    """After injections were edited or withdrawn. `before` holds their samples as they were."""
    audit.lock_chain()
    end_unfit_replacements(actor, batch)
    for was in (sample for sample in before if len(sample.injections) > 1):
        now = whole_sample(was.head)
        # Or a result that does not fit could be moved away without the sample's signer being told.
        for gone in (each for each in was.injections if each.pk not in now.by_id):
            summary, place = f"Took {gone.name} out of the sample {was}", f"no. {gone.order} in {batch.name}"
            record_for_sample(actor, now, "sample.left", summary, why, injection=place)
        for part in (part for part in now.parts if part.lone_injection_id and part.batch_id == batch.pk):
            whole = whole_sample(part)
            own = whole.injections_of(part)
            others = [each for each in whole.injections if each not in own]
            if own and others and not any(same_sample(own[0], other) for other in others):
                detach(actor, whole, part, "It no longer has the name that the sample has in its other batches.")
        examine(batch, whole_samples(was.parts))
    join_linked(actor, batch)
