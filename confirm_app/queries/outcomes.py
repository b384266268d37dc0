"""The latest outcomes of many results, in one query."""

from collections.abc import Iterable

from django.db.models import F

from confirm_app import encoding
from confirm_app.engine.batch.records import Outcome
from confirm_app.models import Result, Revision

_IDS_A_QUERY = 5000


def current_outcomes(results: Iterable[Result | int]) -> dict[int, Outcome]:
    """By result id."""
    ids = [result if isinstance(result, int) else result.pk for result in results]
    outcomes = {}
    for start in range(0, len(ids), _IDS_A_QUERY):
        latest = Revision.objects.filter(result_id__in=ids[start : start + _IDS_A_QUERY], number=F("result__revision"))
        for result_id, data in latest.values_list("result_id", "data"):
            outcomes[result_id] = encoding.unpack_as(data, Outcome)
    return outcomes
