"""Results with a peak that can still be accepted together: controls that pass, and amounts under the cut-off."""

from collections.abc import Iterable

from django.db.models import Q

from confirm_app.engine.batch.levels import Levels
from confirm_app.engine.batch.reservations import reservations
from confirm_app.engine.batch.triage import Priority
from confirm_app.models import Batch, Injection, Result
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.runs import is_calibrator, runs_of


def passing_controls(batch: Batch) -> list[int]:
    """The ids of the calibrators, QCs and other positive controls that are not reviewed, and raise no doubt."""
    method = batch.method_version.definition
    levels, names = Levels(method), method.quantified
    wanted = Q(injection__role=Injection.Role.POSITIVE_CONTROL, priority=Priority.IDENTIFICATION)
    wanted |= Q(injection__role=Injection.Role.REFERENCE, analyte__in=names, has_peak=True)
    records = {injection.pk: injection.record for injection in batch.injections.exclude(role=Injection.Role.SAMPLE)}
    rows = [
        (pk, records[injection], analyte)
        for pk, injection, analyte in _unreviewed(batch, wanted)
        if records[injection].role != "reference" or is_calibrator(levels, records[injection], analyte)
    ]
    runs = {name: run for name, (_, run) in runs_of(batch, {analyte for _, _, analyte in rows}).items()}
    outcomes = current_outcomes(pk for pk, _, _ in rows)
    return [
        pk
        for pk, record, analyte in rows
        if not reservations(outcomes[pk], record.role, run := runs.get(analyte))
        and (run is None or run.coefficients)  # without a curve, nothing has been shown to pass
    ]


def under_cutoff(batch: Batch) -> list[int]:
    """The ids of the unreviewed negatives that hold too much to be routine, and raise no doubt."""
    rows = _unreviewed(batch, Q(finding="negative", priority=Priority.DOUBTFUL))
    return [
        pk for pk, outcome in current_outcomes(row[0] for row in rows).items() if not reservations(outcome, "sample")
    ]


def _unreviewed(batch: Batch, wanted: Q) -> Iterable[tuple[int, int, str]]:
    results = batch.results.filter(wanted, review=Result.Review.OPEN, injection__signoff=Injection.Signoff.OPEN)
    return results.values_list("pk", "injection_id", "analyte")
