"""The share of injections that are identified, and the limit of identification."""

from collections.abc import Mapping
from typing import Literal

from confirm_app.engine.method import Record
from confirm_app.engine.performance.distributions import beta_quantile
from confirm_app.engine.performance.lacking import Lacking
from confirm_app.engine.quantifying.limits import is_under

FEWEST_FOR_A_SHARE, FEWEST_FOR_THE_LIMIT = 5, 10


class Proportion(Record, frozen=True):
    """In percent, with its 95 % confidence interval."""

    percent: float
    low: float
    high: float


class IdentificationLimit(Record, frozen=True):
    amount: float | None  # None: even the highest level falls short
    below: Literal["fails", "too_few", "untested"]  # what is known of the next lower level


def proportion(hits: int, count: int, of: str = "injections") -> Proportion | Lacking:
    """With the exact interval of Clopper and Pearson."""
    if count < FEWEST_FOR_A_SHARE:
        return Lacking(f"{FEWEST_FOR_A_SHARE} {of}")
    low = beta_quantile(0.025, hits, count - hits + 1) if hits else 0.0
    high = beta_quantile(0.975, hits + 1, count - hits) if hits < count else 1.0
    return Proportion(100 * hits / count, 100 * low, 100 * high)


def identification_limit(levels: Mapping[float, tuple[int, int]], percent: float) -> IdentificationLimit | Lacking:
    """The lowest amount from which every level reaches `percent`. Each amount has its hits and its count."""
    if not levels:
        return Lacking("positive controls whose levels give an amount")
    found = None
    for amount, (hits, count) in sorted(levels.items(), reverse=True):
        if count < FEWEST_FOR_THE_LIMIT:
            needs = f"{FEWEST_FOR_THE_LIMIT} positive controls at each level, from the highest down"
            return Lacking(needs) if found is None else IdentificationLimit(found, "too_few")
        if is_under(100 * hits / count, percent):
            return IdentificationLimit(found, "fails")
        found = amount
    return IdentificationLimit(found, "untested")
