"""What a batch with retention markers shows: its markers' times, its hits, and the RTi of its references."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Case, QuerySet, When

from confirm_app.engine.batch.levels import Levels
from confirm_app.engine.batch.measuring import anchor_rt_min
from confirm_app.engine.batch.triage import POSITIVE
from confirm_app.engine.judging import retention_index
from confirm_app.engine.measurement import Peak
from confirm_app.engine.rti_values import KnownRti, screening_ions
from confirm_app.engine.table import Marker
from confirm_app.models import Batch, Injection, Result
from confirm_app.queries.outcomes import current_outcomes

_HITS_FIRST = (*POSITIVE, "not_identified", "inconclusive")


class ReferenceRti(NamedTuple):
    result: Result
    value: KnownRti | None
    remark: str  # why there is no value, or what is doubtful about it


def marker_times(batch: Batch, injections: Sequence[Injection]) -> dict[int, list[Marker]]:
    """By injection id and rising index, as the results use them. `injections` are all of the batch, in its order."""
    indices = {a.name: a.marker_index for a in batch.method_version.definition.analytes if a.marker_index is not None}
    rows = batch.results.filter(injection__in=injections, analyte__in=indices, has_peak=True)
    found = {pk: (injection, name) for pk, injection, name in rows.values_list("pk", "injection_id", "analyte")}
    peaks: dict[tuple[int, str], Peak | None] = {found[pk]: one.peak for pk, one in current_outcomes(found).items()}
    references = [injection.pk for injection in injections if injection.role == "reference"]
    times = defaultdict(list)
    for name in sorted(indices, key=indices.__getitem__):
        for injection in injections:
            in_references = (peaks.get((reference, name)) for reference in references)
            rt_min = anchor_rt_min(peaks.get((injection.pk, name)), in_references)
            times[injection.pk].append(Marker(indices[name], rt_min))
    return times


def marker_results(batch: Batch) -> QuerySet[Result]:
    names = [analyte.name for analyte in batch.method_version.definition.analytes if analyte.marker_index is not None]
    return batch.results.filter(analyte__in=names).order_by("injection__order", "position")


def doubtful_markers(batch: Batch) -> QuerySet[Result]:
    """Markers get no review of their own, though a wrong peak moves every RTi beside it."""
    return marker_results(batch).filter(has_peak=True).exclude(reason="").select_related("injection")


def screened(batch: Batch) -> QuerySet[Result]:
    """Every judged result but the plain negatives: hits, then near misses, then what could not be decided."""
    rank = Case(*(When(verdict=verdict, then=place) for place, verdict in enumerate(_HITS_FIRST)))
    rows = batch.results.filter(verdict__in=_HITS_FIRST).select_related("injection")
    return rows.order_by(rank, "injection__order", "position")


def hits_in_samples(batch: Batch) -> QuerySet[Result]:
    return batch.results.filter(verdict__in=POSITIVE, injection__role=Injection.Role.SAMPLE)


def reference_rti(batch: Batch) -> list[ReferenceRti]:
    """For each analyte that has a peak in an approved reference."""
    method, injections = batch.method_version.definition, list(batch.injections.all())
    references = [one for one in injections if one.role == "reference" and one.signoff == Injection.Signoff.APPROVED]
    markers, levels, records = (
        marker_times(batch, injections),
        Levels(method),
        {one.pk: one.record for one in references},
    )
    rows = batch.results.filter(injection__in=references, has_peak=True).select_related("injection")
    results = [
        result
        for result in rows.order_by("position", "injection__order")
        if method.analytes[result.position].is_target and levels.holds(records[result.injection_id], result.analyte)
    ]
    outcomes, found = current_outcomes(results), []
    for result in results:
        analyte, outcome, own = method.analytes[result.position], outcomes[result.pk], markers[result.injection_id]
        rt_min = anchor_rt_min(outcome.peak, ())
        index = retention_index(own, rt_min)
        if rt_min is None:
            found.append(ReferenceRti(result, None, "The peak is too weak."))
        elif not index.value:
            found.append(ReferenceRti(result, None, f"No RTi: {index.problem or 'it would be zero'}."))
        elif any(index.between[0] < marker.index < index.between[1] for marker in own):
            found.append(ReferenceRti(result, None, "A marker next to the peak was not found."))
        else:
            ions = screening_ions(analyte, method.settings.ionization)
            value = KnownRti(analyte.name, analyte.formula or "", ions, index.value)
            found.append(ReferenceRti(result, value, outcome.doubts[0].message if outcome.doubts else ""))
    return found
