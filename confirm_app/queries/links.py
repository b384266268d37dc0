"""The results of other batches that a batch's results are linked to."""

from confirm_app.models import Batch, Result


def links_of(batch: Batch) -> list[tuple[int, int]]:
    """Pairs of an injection's number and a linked result's id."""
    links = Result.links.through.objects.filter(from_result__batch=batch, from_result__retired=False)
    return sorted(set(links.values_list("from_result__injection__number", "to_result")))
