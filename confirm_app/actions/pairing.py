"""Pairing two samples as the A and the B sample of one collection. Neither's conclusions change."""

from django.db import transaction

from confirm_app import audit
from confirm_app.actions.guards import checked_text
from confirm_app.actions.sample_records import lock_samples
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Sample, SamplePair, User
from confirm_app.permissions import Permission, require


@transaction.atomic
def pair_samples(*, actor: User, a: Sample, b: Sample, seen: int | None = None) -> SamplePair:
    require(actor, Permission.REVIEW)
    first, second = lock_samples(a, b, seen=seen)
    if first.pk == second.pk:
        raise Refused(f"{first} cannot be its own B sample. Choose another sample.", "other")
    if first.head.batch.simulated != second.head.batch.simulated:
        raise Refused("A simulated sample cannot be paired with a measured one.", "other")
    for sample in (first, second):
        if sample.pair:
            raise Conflict(f"{sample} is already paired. Undo that pairing first.", "other")
        if not sample.injections:
            raise Conflict(f"{sample} no longer has an injection.", "other")
    pair = SamplePair.objects.create(a=first.head, b=second.head, paired_by=actor)
    _record(actor, pair, "sample.paired", "Paired {row} as the {side} sample with sample number {other}")
    return pair


@transaction.atomic
def unpair_samples(*, actor: User, pair: SamplePair, why: str) -> None:
    require(actor, Permission.REVIEW)
    why = checked_text(why, "reason", required=True)
    audit.lock_chain()
    rows = SamplePair.objects.filter(pk=pair.pk)
    if not rows.exists():
        raise Conflict("This pairing has already been undone.")
    audit.delete_sealed(rows)
    _record(actor, pair, "sample.unpaired", "Undid the pairing of {row} with sample number {other}", why)


def _record(actor: User, pair: SamplePair, action: str, summary: str, why: str = "") -> None:
    """An event for each sample. It gives the other only by its number, since a wrong partner is another person's."""
    for side, row, other in (("A", pair.a, pair.b), ("B", pair.b, pair.a)):
        text, after = summary.format(row=row, side=side, other=other.pk), {"side": side, "other": other.pk}
        audit.record(actor, action, text, subject=row.subject, after=after, why=why)
