"""Telling supervisors of a conflict with an approved result, and other systems of conclusions that are approved."""

from collections.abc import Collection, Iterable

from django.db import transaction
from django.db.models import Q

from confirm_app import audit, encoding
from confirm_app.actions import events
from confirm_app.actions.guards import lock_batch
from confirm_app.actions.notifications import notify
from confirm_app.actions.sample_records import record_for_sample
from confirm_app.models import Amendment, Batch, Injection, Role, Sample, User
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.samples import WholeSample, samples_of, whole_sample


def examine(batch: Batch, samples: Iterable[WholeSample]) -> None:
    """After a change in `batch` that bears on these. They must have been read under the audit chain's lock."""
    for sample in samples:
        _raise_dispute(sample)
        if sample.sample_id and sample.state == "approved":
            statements = [(each.analyte, each.statement) for each in sample.conclusions]
            digest = encoding.digest(encoding.to_json([list(sample.by_id), statements]))
            if _keep(sample, announced=digest):
                events.conclusions_approved(batch, sample)


def examine_results(batch: Batch, injections: Collection[Injection]) -> None:
    """After these got new results. It reads no result unless one of their samples has an approved injection."""
    joined = Sample.objects.filter(Q(joined_to__isnull=False) | Q(joined__isnull=False), batch=batch)
    if joined.exists() or batch.injections.filter(signoff=Injection.Signoff.APPROVED).exists():
        audit.lock_chain()
        for sample in samples_of(injections):
            _raise_dispute(sample)


def withdraw_conclusions(amendment: Amendment, approved: Iterable[WholeSample]) -> None:
    """`approved` are the amendment's samples as they were before it."""
    audit.lock_chain()
    for sample in approved:
        is_final = all(each.signoff == Injection.Signoff.APPROVED for each in sample.injections)
        if _keep(sample, announced="") or (sample.sample_id and is_final):
            events.conclusions_withdrawn(amendment, sample)


def examine_upgraded() -> None:
    """Earlier versions approved a sample's injections without comparing them."""
    for row in Sample.objects.filter(unexamined=True):
        with transaction.atomic():
            lock_batch(row.batch_id)
            audit.lock_chain()
            audit.update_sealed(Sample.objects.filter(pk=row.pk), unexamined=False)
            _raise_dispute(whole_sample(row))


def _raise_dispute(sample: WholeSample) -> None:
    analytes = listed(dispute.conclusion.analyte for dispute in sample.disputes)
    text = analytes and f"There is a conflict with an approved result of {analytes}."
    if _keep(sample, dispute=text) and text:
        summary = f"Found a conflict with an approved result in the sample {sample}"
        record_for_sample(None, sample, "sample.disputed", summary, analytes=analytes)
        notify(User.objects.filter(role=Role.SUPERVISOR), f"Sample {sample}: {text}", sample.head.path)


def _keep(sample: WholeSample, **values: str) -> bool:
    """Stores the value in the sample's first row alone. Returns whether a row had another."""
    [(field, value)] = values.items()
    wanted = {part: value if part == sample.head else "" for part in sample.parts}
    changed = [part for part in sample.parts if getattr(part, field) != wanted[part]]
    for part in changed:
        setattr(part, field, wanted[part])
        part.save(update_fields=[field])
    return bool(changed)
