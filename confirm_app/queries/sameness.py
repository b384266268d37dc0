"""Which injections of different batches may be of one sample."""

from django.db.models import Q

from confirm_app.models import Batch, Injection, Result
from confirm_app.queries.samples import WholeSample, replaced_results, sample_of, whole_samples


def same_sample(ours: Injection, theirs: Injection) -> bool:
    """Whether they may be, going by their IDs or, where one has none, by their names."""
    same = ours.sample_id == theirs.sample_id if ours.sample_id and theirs.sample_id else ours.name == theirs.name
    return same and ours.role == theirs.role == "sample"


def join_obstacle(ours: WholeSample, theirs: WholeSample) -> str:
    """Why two samples cannot be one, as a clause; empty if they can."""
    if ours.sample_id and theirs.sample_id and ours.sample_id != theirs.sample_id:
        return f"their IDs differ ({ours.sample_id} and {theirs.sample_id})"
    if not any(same_sample(a, b) and a.batch_id != b.batch_id for a in ours.injections for b in theirs.injections):
        return (
            "they have no injections in different batches with the same sample ID (or the same name, if there is no ID)"
        )
    if ours.head.batch.simulated != theirs.head.batch.simulated:
        return "only one of the two is simulated"
    if ours.pair and theirs.pair:
        return "they are an A and a B sample" if ours.pair == theirs.pair else "each is paired with another sample"
    return ""


def link_candidates(result: Result, most: int, *, spikes: bool = False) -> list[tuple[Result, bool]]:
    """The same analyte in other batches, and whether it is of this sample already. A link joins those that are not.

    With `spikes`, the sample's other injections in this batch too.
    """
    own = result.injection
    if (sample := sample_of(own)) is None:
        return []
    same = Q(name=own.name, sample_id="") | Q(sample_id=own.sample_id) if own.sample_id else Q(name=own.name)
    others = Injection.objects.filter(same | Q(pk__in=list(sample.by_id)), role=Injection.Role.SAMPLE)
    beside = [pk for pk in sample.by_id if spikes and pk != own.pk]
    alike = Result.objects.filter(
        injection__in=others.filter(~Q(batch=result.batch_id) | Q(pk__in=beside)),
        analyte__iexact=result.analyte,
        batch__status__in=Batch.JUDGED,
    ).select_related("injection", "batch")
    found = dict.fromkeys([*alike.filter(injection__in=list(sample.by_id)), *alike.order_by("-pk")[:most]])
    replaced = replaced_results({result.batch_id, *(each.batch_id for each in found)})
    pair = whole_samples([sample.pair.a, sample.pair.b]) if sample.pair else []
    partners = {pk for each in pair if each.pk != sample.pk for pk in each.by_id}
    usable = (each for each in found if each.pk not in replaced and each.injection_id not in partners)
    return [(each, each.injection_id in sample.by_id) for each in usable]
