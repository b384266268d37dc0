"""The order in which a sample's conclusions are shown, and those of an A sample beside its B sample's."""

from typing import Literal, NamedTuple

from confirm_app.engine.batch.triage import POSITIVE
from confirm_app.engine.conclusions import SampleConclusion
from confirm_app.queries.samples import WholeSample

# open: one of the two has no decisive conclusion. alone: only one was analysed for the analyte.
Agreement = Literal["differ", "open", "agree", "alone"]
PLAIN_NEGATIVE = 5


class Compared(NamedTuple):
    analyte: str
    a: SampleConclusion | None
    b: SampleConclusion | None

    @property
    def agreement(self) -> Agreement:
        a, b = self.a, self.b
        if a is None or b is None:
            return "alone"
        if any(each.conflict or each.verdict == "inconclusive" or each.finding == "invalid" for each in (a, b)):
            return "open"
        if a.verdict != b.verdict and (a.verdict in POSITIVE or b.verdict in POSITIVE):
            return "differ"
        return "differ" if a.finding and b.finding and a.finding != b.finding else "agree"

    @property
    def difference_percent(self) -> float | None:
        """B less A, of their mean. Only between amounts of the identified analyte that are within their ranges."""
        a, b = self.a, self.b
        if not (a and b and a.quantity and b.quantity and a.concentration and b.concentration):
            return None
        if a.quantity.unit != b.quantity.unit or {a.verdict, b.verdict} != {"identified"}:
            return None
        return 200 * (b.concentration - a.concentration) / (a.concentration + b.concentration)

    @property
    def rank(self) -> int:
        return -1 if self.agreement == "differ" else min(rank_of(each) for each in (self.a, self.b) if each)


def rank_of(conclusion: SampleConclusion) -> int:
    """Lower for what a reader must see first. A replaced result counts too, so that none is out of sight."""
    results = conclusion.contributions
    if conclusion.conflict:
        return 0
    if conclusion.finding == "positive" or (conclusion.verdict in POSITIVE and not conclusion.finding):
        return 1
    if conclusion.finding == "unconfirmed" or any(each.verdict in POSITIVE for each in results):
        return 2
    if conclusion.verdict != "not_detected" or conclusion.finding == "invalid":
        return 3
    return 4 if any(each.verdict == "not_identified" for each in results) else PLAIN_NEGATIVE


def compare(a: WholeSample, b: WholeSample) -> list[Compared]:
    """For every analyte of either, those that differ first."""
    of_a, of_b = ({each.analyte.casefold(): each for each in sample.conclusions} for sample in (a, b))
    rows = [Compared(each.analyte, of_a.get(key), of_b.get(key)) for key, each in (of_b | of_a).items()]
    return sorted(rows, key=lambda row: row.rank)
