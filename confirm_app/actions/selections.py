"""The results that someone selected in a grid. A selection gives the revision that was shown, by result id."""

from collections.abc import Iterable, Mapping

from confirm_app.actions.guards import require_editable
from confirm_app.errors import Overtaken, Refused, Stale
from confirm_app.models import Batch, Result


def selected_results(batch: Batch, revisions: Mapping[int, int]) -> list[Result]:
    """In the order of injection."""
    if not revisions:
        raise Refused("Select at least one result.", "results")
    rows = Result.including_retired.filter(batch=batch, pk__in=revisions).select_related("injection")
    results = list(rows.order_by("injection__order", "position"))
    if len(results) < len(revisions):
        raise Refused("A selected result is not in this batch.", "results")
    for result in results:
        result.batch = batch
    return results


def require_as_shown(results: Iterable[Result], revisions: Mapping[int, int], seen: int | None) -> None:
    """Each may be changed, and nothing has happened to it since it was drawn. A refusal names the result."""
    for result in results:
        try:
            require_editable(result, revisions[result.pk], seen)
        except Overtaken as error:
            raise Overtaken(f"{result}: {error}", error.seen) from error
        except Stale as error:
            raise Stale(f"{result}: {error}") from error
