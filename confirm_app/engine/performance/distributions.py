"""Student's t, F and the beta distribution. All follow from the incomplete beta function."""

import math
from collections.abc import Callable
from functools import lru_cache

_TINY, _MOST_TERMS = 1e-300, 10_000


def beta_cdf(x: float, a: float, b: float) -> float:
    """By its continued fraction, which converges quickly on the near side of the mean."""
    if not 0 < x < 1:
        return float(x >= 1)
    if x > (a + 1) / (a + b + 2):
        return 1 - beta_cdf(1 - x, b, a)
    fraction, c, d = 1.0, 1.0, 0.0
    for step in range(1, _MOST_TERMS):
        m = step // 2
        term = x * (-(a + m) * (a + b + m) if step % 2 else m * (b - m)) / ((a + step - 1) * (a + step))
        c, d = (1 + term / c) or _TINY, 1 / ((1 + term * d) or _TINY)
        fraction *= c * d
        if abs(c * d - 1) < 1e-15:
            break
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log1p(-x) - log_beta) / (a * fraction)


@lru_cache(maxsize=4096)
def beta_quantile(p: float, a: float, b: float) -> float:
    return first_where(lambda x: beta_cdf(x, a, b) >= p, 1.0)


def t_quantile(p: float, freedom: int) -> float:
    """For p over one half."""
    return math.sqrt(freedom * (1 / beta_quantile(2 * (1 - p), freedom / 2, 0.5) - 1))


def f_tail(f: float, above: int, below: int) -> float:
    """The chance of a larger F, with these degrees of freedom above and below the line."""
    return beta_cdf(below / (below + above * f), below / 2, above / 2)


def first_where(holds: Callable[[float], bool], high: float) -> float:
    """By bisection between 0, where it does not hold, and `high`, where it does."""
    low = 0.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
