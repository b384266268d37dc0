"""How many results have each finding."""

from typing import TypedDict, cast

from django.db.models import Count, QuerySet

from confirm_app.models import Batch, Result
from confirm_app.queries.readings import FINDINGS
from confirm_app.queries.samples import replaced_results


class FindingCounts(TypedDict):
    """The number of samples' results with each finding. Results that a reinjection replaces are not counted."""

    positive: int
    unconfirmed: int
    invalid: int
    negative: int


def standing_results(batch: Batch) -> QuerySet[Result]:
    return batch.results.exclude(pk__in=list(replaced_results([batch.pk])))


def finding_counts(results: QuerySet[Result]) -> FindingCounts:
    counts = dict(results.values_list("finding").annotate(Count("pk")).order_by())
    return cast(FindingCounts, {finding: counts.get(finding, 0) for finding in FINDINGS})
