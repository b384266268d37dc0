"""What concluding records: for one sample and analyte, the results that go in and the one conclusion."""

from typing import Literal

from confirm_app.engine.method import Record
from confirm_app.engine.quantities import Finding, Quantity
from confirm_app.engine.table import Verdict

DEFAULT_SPREAD_PERCENT = 20.0

ConflictKind = Literal["identity", "spread", "units", "findings"]


class Contribution(Record, frozen=True):
    """One result of the sample. Injections are given by their ids, since they can lie in several batches."""

    injection: int
    digest: str  # of the result
    verdict: Verdict
    finding: Finding | None = None
    quantity: Quantity | None = None  # only where an amount was measured
    must_exceed: bool = False  # its method takes an amount that equals the cut-off as negative
    replaced_by: int | None = None
    linked_by: list[int] = []  # the injections whose results take this one as a further technique
    spiked: bool = False  # the analyte was added to it, so it says nothing of the sample by itself


class Reliance(Record, frozen=True):
    """An analyst's answer to a conflict: the results to rely on. With none, the sample is inconclusive."""

    injections: list[int]
    reason: str
    by: str


class SampleConclusion(Record, frozen=True):
    """Its sentences name no injection."""

    analyte: str
    contributions: list[Contribution]
    verdict: Verdict
    why: str
    finding: Finding | None = None
    quantity: Quantity | None = None  # within the range, its concentration is the mean
    used: list[int] = []  # the injections that give the amount or, without one, the verdict
    spread_percent: float | None = None  # the highest amount less the lowest, of their mean
    sd: float | None = None
    spread_limit_percent: float = DEFAULT_SPREAD_PERCENT
    conflict: ConflictKind | None = None  # `why` then describes it
    reliance: Reliance | None = None

    @property
    def concentration(self) -> float | None:
        """None outside the range."""
        return self.quantity.concentration if self.quantity and self.quantity.range == "within" else None

    @property
    def statement(self) -> tuple[object, ...]:
        """What a client is told."""
        amount = self.quantity and (self.quantity.range, self.quantity.unit)
        return self.verdict, self.finding, self.concentration, amount, self.conflict


class SampleInjection(Record, frozen=True):
    """An injection of a sample."""

    id: int
    batch: int
    number: int
    name: str


class SignedReinjection(Record, frozen=True):
    injection: int
    replaces: int
    analytes: list[str]  # empty: all
    reason: str
    by: str


class SignedSample(Record, frozen=True):
    """A sample with several injections, as it is signed. With one injection, the results are the conclusions."""

    sample: int
    sample_id: str
    members: list[SampleInjection]
    reinjections: list[SignedReinjection]
    conclusions: list[SampleConclusion]
