"""Bias and precision at one level. Each run is the list of its concentrations, and runs may differ in length."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

from confirm_app.engine.method import Record
from confirm_app.engine.performance.distributions import t_quantile
from confirm_app.engine.performance.lacking import Lacking

FEWEST_RUNS, FEWEST_REPEATS = 3, 3  # repeats are the degrees of freedom within the runs
FEWEST_SINGLE_RUNS = 5

Runs = Sequence[Sequence[float]]


class Bias(Record, frozen=True):
    mean: float
    percent: float
    half_width_percent: float  # of its 95 % confidence interval


class Precision(Record, frozen=True):
    """Relative standard deviations, in percent of the mean."""

    within_run: float | Lacking
    between_run: float | Lacking
    intermediate: float | Lacking  # both together


def bias(runs: Runs, nominal: float) -> Bias | Lacking:
    """From the runs' means, since the replicates of one run share the error of its curve."""
    if len(runs) < FEWEST_RUNS:
        return Lacking(f"concentrations from {FEWEST_RUNS} batches")
    means = [fmean(run) for run in runs]
    half_width = t_quantile(0.975, len(means) - 1) * stdev(means) / math.sqrt(len(means))
    return Bias(fmean(means), 100 * (fmean(means) / nominal - 1), 100 * half_width / nominal)


def precision(runs: Runs) -> Precision:
    """By one-way analysis of variance. A negative variance between the runs counts as none."""
    values = [value for run in runs for value in run]
    count, mean = len(values), fmean(values or [0])
    if values and mean <= 0:
        lacking = Lacking("a mean concentration above zero")
        return Precision(lacking, lacking, lacking)
    if count - len(runs) < FEWEST_REPEATS:
        lacking = Lacking(f"duplicates in {FEWEST_REPEATS} batches, or {FEWEST_REPEATS + 1} replicates in one")
        both = Lacking(f"duplicates in {FEWEST_RUNS} batches, or single QCs in {FEWEST_SINGLE_RUNS}")
        # One QC a run cannot part the two variances, but it scatters by their sum.
        total = 100 * stdev(values) / mean if len(runs) >= FEWEST_SINGLE_RUNS else both
        return Precision(lacking, Lacking(f"duplicates in {FEWEST_RUNS} batches"), total)
    means = [fmean(run) for run in runs]
    within = sum((value - own) ** 2 for run, own in zip(runs, means, strict=True) for value in run)
    within /= count - len(runs)
    if len(runs) < FEWEST_RUNS:
        lacking = Lacking(f"concentrations from {FEWEST_RUNS} batches")
        return Precision(100 * math.sqrt(within) / mean, lacking, lacking)
    among = sum(len(run) * (own - mean) ** 2 for run, own in zip(runs, means, strict=True)) / (len(runs) - 1)
    replicates = (count - sum(len(run) ** 2 for run in runs) / count) / (len(runs) - 1)
    between = max(among - within, 0) / replicates
    return Precision(*(100 * math.sqrt(variance) / mean for variance in (within, between, within + between)))
