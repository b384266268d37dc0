"""Each quantified analyte's run in a batch: its curve, and whether it was in control."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from itertools import takewhile

from django.db.models import Count

from confirm_app.engine.batch.levels import Levels, holder_of_runs
from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.batch.triage import Priority
from confirm_app.engine.quantities import Run
from confirm_app.models import Batch, Change, Result
from confirm_app.queries.finding_counts import standing_results
from confirm_app.queries.outcomes import current_outcomes


def runs_of(batch: Batch, analytes: Collection[str] | None = None) -> dict[str, tuple[Result, Run]]:
    """By analyte, in the method's order, with the result that holds each. Empty without levels."""
    names = batch.method_version.definition.quantified
    if analytes is not None:
        names &= set(analytes)
    injections = {injection.number: injection for injection in batch.injections.all()} if names else {}
    if not injections:
        return {}
    holder = injections[holder_of_runs([injection.record for injection in injections.values()]).number]
    results = [result for result in holder.results.order_by("position") if result.analyte in names]
    outcomes = current_outcomes(results)
    for result in results:
        result.batch = batch
    return {result.analyte: (result, run) for result in results if (run := outcomes[result.pk].run)}


def invalid_to_review(batch: Batch) -> dict[str, int]:
    """By analyte, how many results of its rejected run nobody has dealt with."""
    rows = batch.results.filter(review=Result.Review.OPEN, priority=Priority.REJECTED_RUN)
    return dict(rows.order_by("position").values_list("analyte").annotate(Count("pk")))


def findings_by_analyte(batch: Batch) -> defaultdict[str, Counter[str]]:
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for analyte, finding, count in (
        standing_results(batch).exclude(finding="").values_list("analyte", "finding").annotate(Count("pk"))
    ):
        counts[analyte][finding] = count
    return counts


def exclusion_reasons(results: Iterable[Result]) -> list[tuple[Result, Change]]:
    """Each of these calibrators that is excluded, with the change that did it."""
    found = []
    for result in results:
        revisions = result.revisions.select_related("change__actor").order_by("-number")
        since = list(takewhile(lambda one: one.outcome.decision and one.outcome.decision.excluded, revisions))
        found += [(result, revision.change) for revision in since[-1:]]
    return found


def is_calibrator(levels: Levels, injection: InjectionRecord, analyte: str) -> bool:
    return injection.role == "reference" and levels.nominal(injection, analyte) is not None


def absent_from_levels(batch: Batch) -> set[tuple[int, int]]:
    """The injection's id and the analyte's position, wherever a reference's or control's level lacks the analyte."""
    method = batch.method_version.definition
    if not method.levels:
        return set()
    levels, records = (
        Levels(method),
        {injection.pk: injection.record for injection in batch.injections.exclude(level="")},
    )
    analytes = list(enumerate(method.analytes))
    return {
        (pk, position)
        for pk, record in records.items()
        for position, one in analytes
        if not levels.holds(record, one.name)
    }
