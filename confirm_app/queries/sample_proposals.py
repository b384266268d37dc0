"""Samples of other batches that have the same ID, and whether somebody has said that they are different ones."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q

from confirm_app.models import AuditEvent, Injection, Sample, SamplePair
from confirm_app.queries.samples import WholeSample

TOLD_APART = "sample.told_apart"


class Namesakes(NamedTuple):
    """Ids of samples, the latest first. A sample's A or B sample is in neither list."""

    proposed: list[int]
    told_apart: list[int]


def namesakes_of(samples: Sequence[WholeSample]) -> dict[int, Namesakes]:
    """By sample id."""
    injections = Injection.objects.filter(batch=OuterRef("batch"), sample_id=OuterRef("sample_id"), role="sample")
    rows = Sample.objects.filter(Exists(injections), sample_id__in={sample.sample_id for sample in samples} - {""})
    with_id: dict[tuple[str, bool], dict[int, int]] = defaultdict(dict)
    for pk, head, sample_id, simulated in rows.values_list("pk", "joined_to", "sample_id", "batch__simulated"):
        with_id[sample_id, simulated][pk] = head or pk
    parts, found = [part for sample in samples for part in sample.parts], {}
    answers = _partners(parts), _told_apart(parts)
    for sample in samples:
        heads = with_id[sample.sample_id, sample.head.batch.simulated]
        paired, apart = ({heads.get(pk) for part in sample.parts for pk in said[part.pk]} for said in answers)
        others = sorted(set(heads.values()) - paired - {sample.pk}, reverse=True)
        found[sample.pk] = Namesakes([pk for pk in others if pk not in apart], [pk for pk in others if pk in apart])
    return found


def _partners(rows: Sequence[Sample]) -> dict[int, set[int]]:
    others = defaultdict(set)
    for a, b in SamplePair.objects.filter(Q(a__in=rows) | Q(b__in=rows)).values_list("a", "b"):
        others[a].add(b)
        others[b].add(a)
    return others


def _told_apart(rows: Sequence[Sample]) -> dict[int, set[int]]:
    """The answer changes no record, so the audit trail alone holds it."""
    others, by_subject = defaultdict(set), {row.subject: row.pk for row in rows}
    for event in AuditEvent.objects.filter(subject__in=by_subject, action=TOLD_APART):
        others[by_subject[event.subject]].add(event.after["other"])
    return others
