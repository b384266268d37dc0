"""Each quantified analyte's run in a batch: its curve, and whether it was in control."""

from collections.abc import Collection

from confirm_app.engine.quantities import Run
from confirm_app.models import Batch, Injection, Result
from confirm_app.queries.outcomes import current_outcomes


def runs_of(batch: Batch, analytes: Collection[str] | None = None) -> dict[str, tuple[Result, Run]]:
    """By analyte, in the method's order, with the result that holds each. None without levels or references."""
    names = batch.method_version.definition.quantified
    if analytes is not None:
        names &= set(analytes)
    holder = batch.injections.filter(role=Injection.Role.REFERENCE).order_by("number").first() if names else None
    if holder is None:
        return {}
    results = [result for result in holder.results.order_by("position") if result.analyte in names]
    outcomes = current_outcomes(results)
    for result in results:
        result.batch = batch
    return {result.analyte: (result, run) for result in results if (run := outcomes[result.pk].run)}
