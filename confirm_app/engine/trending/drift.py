"""Whether a measure moves from batch to batch, without any fixed limits.

The points of one batch are not independent of each other, so both tests take one mean for each batch.
"""

import math
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Drift = Literal["rising", "falling", "jumped up", "jumped down"]

FEWEST_BATCHES, MOST_BATCHES = 5, 20
# Student's t for p = 0.001, two-sided, by degrees of freedom. A method with 200 analytes makes 4,000 tests.
# fmt: off
CRITICAL_T = dict(enumerate((
    12.924, 8.610, 6.869, 5.959, 5.408, 5.041, 4.781, 4.587, 4.437, 4.318, 4.221, 4.140, 4.073, 4.015, 3.965, 3.922,
), FEWEST_BATCHES - 2))
# fmt: on
_ROUNDING = 1e-9


def batch_scores(values: NDArray[np.float64], levels: NDArray[np.intp], batches: NDArray[np.intp]) -> list[float]:
    """Each batch's mean distance from the levels' own means, in their SDs. Batches are numbered in order of time."""
    counts = np.maximum(np.bincount(levels), 1)
    means = np.bincount(levels, values) / counts
    deviations = values - means[levels]
    sds = np.sqrt(np.bincount(levels, deviations**2) / np.maximum(counts - 1, 1))
    scores = deviations / np.where(sds > _ROUNDING * np.abs(means), sds, np.inf)[levels]
    sizes = np.bincount(batches)
    return list((np.bincount(batches, scores)[sizes > 0] / sizes[sizes > 0]).tolist())


def drift_of(scores: list[float]) -> Drift | None:
    """Rising or falling: a straight line has a slope. Jumped: the last lies outside the others' prediction interval."""
    scores = scores[-MOST_BATCHES:]
    count = len(scores)
    if count < FEWEST_BATCHES or max(scores) - min(scores) < _ROUNDING:
        return None
    critical, (mean, squares) = CRITICAL_T[count - 2], _mean_and_squares(scores)
    products = sum((place - (count - 1) / 2) * (score - mean) for place, score in enumerate(scores))
    explained = products**2 / (count * (count**2 - 1) / 12)
    if explained * (count - 2) > critical**2 * (squares - explained):
        return "rising" if products > 0 else "falling"
    mean, squares = _mean_and_squares(scores[:-1])
    if abs(scores[-1] - mean) > critical * math.sqrt(squares / (count - 2) * count / (count - 1)):
        return "jumped up" if scores[-1] > mean else "jumped down"
    return None


def _mean_and_squares(values: list[float]) -> tuple[float, float]:
    mean = sum(values) / len(values)
    return mean, sum((value - mean) ** 2 for value in values)
