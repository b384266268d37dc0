"""How alike two mass spectra are."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from operator import itemgetter, mul

Peaks = Sequence[tuple[float, float]]


def match_factor(spectrum: Peaks, library: Peaks, tolerance_da: float = 0.5, tolerance_ppm: float = 0) -> float:
    """100 × (Σ √(a·b))² / (Σ a · Σ b): the squared cosine of the square roots of the intensities.

    Each peak of the spectrum goes to the nearest library peak within the greater tolerance. Peaks without a partner,
    on either side, lower the factor.
    """
    return match_factors(spectrum, library, tolerance_da, tolerance_ppm)[0]


def match_factors(
    spectrum: Peaks, library: Peaks, tolerance_da: float = 0.5, tolerance_ppm: float = 0
) -> tuple[float, float]:
    """The forward factor, which is `match_factor`, and the reverse one, which ignores peaks that the library lacks."""
    known = sorted(filter(itemgetter(1), library))
    total = sum(map(itemgetter(1), spectrum))
    if not known or not total:
        return 0.0, 0.0
    mzs, heights = zip(*known, strict=True)
    halfway = [(lower + upper) / 2 for lower, upper in pairwise(mzs)]
    assigned = [0.0] * len(known)
    for mz, intensity in spectrum:
        nearest = bisect_left(halfway, mz)
        distance = abs(mzs[nearest] - mz)
        if distance <= tolerance_da or distance <= mz * tolerance_ppm * 1e-6:
            assigned[nearest] += intensity
    shared = sum(map(math.sqrt, map(mul, assigned, heights)))
    if not shared:
        return 0.0, 0.0
    forward, reverse = (min(100.0, 100 * shared**2 / (own * sum(heights))) for own in (total, sum(assigned)))
    return forward, reverse
