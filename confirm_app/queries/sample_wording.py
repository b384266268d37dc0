"""A sample's conclusions in a few words, and as the API and the feed give them."""

from typing import Annotated, TypedDict

from msgspec import Meta

from confirm_app.engine.conclusions import Contribution, SampleConclusion
from confirm_app.engine.quantifying.display import shown
from confirm_app.engine.quantities import Finding, Range
from confirm_app.engine.table import Verdict


class StatedConclusion(TypedDict):
    analyte: str
    verdict: Annotated[Verdict, Meta(description="It is `inconclusive` while the injections' verdicts conflict.")]
    finding: Annotated[
        Finding | None, Meta(description="Null if the analyte has no levels, or if there is a conflict.")
    ]
    concentration: Annotated[float | None, Meta(description="The mean of the results in range. Null if there is none.")]
    unit: str | None
    range: Range | None
    conflict: Annotated[bool, Meta(description="True if the results disagree. The sample cannot then be submitted.")]


def stated(conclusion: SampleConclusion) -> StatedConclusion:
    quantity = conclusion.quantity
    return StatedConclusion(
        analyte=conclusion.analyte,
        verdict=conclusion.verdict,
        finding=conclusion.finding,
        concentration=conclusion.concentration,
        unit=quantity.unit if quantity else None,
        range=quantity.range if quantity else None,
        conflict=conclusion.conflict is not None,
    )


def result_words(result: Contribution | SampleConclusion) -> str:
    """Such as "identified, 12.5 ng/mL, positive"."""
    amount = "" if result.finding == "invalid" else shown(result.quantity)
    return ", ".join(filter(None, [result.verdict.replace("_", " "), amount, result.finding]))


def conclusion_words(conclusion: SampleConclusion) -> str:
    if conclusion.conflict:
        return "conflict"
    if conclusion.spread_percent is None:
        return result_words(conclusion)
    return f"{result_words(conclusion)} (mean of {len(conclusion.used)}, spread {conclusion.spread_percent:.1f} %)"
