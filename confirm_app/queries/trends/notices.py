"""What Home, a batch's pages and its signer are told of trends."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Exists, OuterRef

from confirm_app.models import AuditEvent, Batch, Change, Method, TrendLimits
from confirm_app.queries.trends.controls import Control, controls_of
from confirm_app.queries.trends.exclusions import trends_subject
from confirm_app.queries.trends.limits import Violation, limits_of, violations_in


class OutOfControl(NamedTuple):
    batch: int
    batch_name: str
    method: int
    analytes: list[str]


_last_found: dict[int, tuple[object, list[OutOfControl]]] = {}  # by method, with all that it follows from


def violations_of(batch: Batch) -> list[Violation]:
    method = batch.method_version.method_id
    limits = limits_of(method)
    return list(violations_in(controls_of(method), limits, {batch.pk})) if limits else []


def out_of_control() -> list[OutOfControl]:
    """The batches that break fixed limits and are not yet approved, the latest first."""
    waiting = Batch.objects.filter(status__in=(Batch.Status.IN_REVIEW, Batch.Status.SUBMITTED))
    limited = Method.objects.filter(Exists(TrendLimits.objects.filter(method=OuterRef("pk"), ended=False)))
    batches = defaultdict(set)
    for pk, method in waiting.filter(method_version__method__in=limited).values_list("pk", "method_version__method"):
        batches[method].add(pk)
    return sorted((each for method, ids in batches.items() for each in _remembered(method, ids)), reverse=True)


def _remembered(method: int, batch_ids: set[int]) -> list[OutOfControl]:
    """Home asks every few seconds, and a method can have thousands of limits."""
    changes = Change.objects.filter(batch__method_version__method=method)
    events = AuditEvent.objects.filter(subject=trends_subject(method))
    controls = controls_of(method)
    state = hash(tuple(controls)), batch_ids, changes.count(), events.values_list("hash").order_by("sequence").last()
    known = _last_found.get(method)
    if known is None or known[0] != state:
        known = _last_found[method] = state, _found(method, controls, batch_ids)
    return known[1]


def _found(method: int, controls: Sequence[Control], batch_ids: set[int]) -> list[OutOfControl]:
    analytes = defaultdict(set)
    for each in violations_in(controls, limits_of(method), batch_ids):
        analytes[each.point.control.batch, each.point.control.batch_name].add(each.analyte)
    return [OutOfControl(pk, name, method, sorted(names)) for (pk, name), names in analytes.items()]
