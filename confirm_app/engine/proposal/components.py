"""Finding compounds in a run of which nothing is known: clear peaks, and the traces that have them together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from confirm_app.engine.run import Values

MIN_POINTS = 5
MIN_SIGNAL_TO_NOISE = 8.0  # against the standard deviation; a reference is expected to be clear
MIN_HEIGHT_SHARE = 0.01  # of a trace's tallest peak
MAX_PEAKS = 30  # of one trace


class Bump(NamedTuple):
    height: float  # above the higher of its two feet
    rt_min: float
    fwhm_min: float
    trace: int

    def elutes_at(self, rt_min: float) -> bool:
        return abs(rt_min - self.rt_min) <= self.fwhm_min / 2


class Component(NamedTuple):
    """Peaks that elute together, the tallest first."""

    bumps: list[Bump]

    @property
    def rt_min(self) -> float:
        return self.bumps[0].rt_min

    def elutes_at(self, rt_min: float) -> bool:
        return self.bumps[0].elutes_at(rt_min)


def components_of(traces: Sequence[tuple[Values, Values]]) -> list[Component]:
    """The tallest first."""
    components: list[Component] = []
    for bump in sorted((b for index, trace in enumerate(traces) for b in _bumps(*trace, index)), reverse=True):
        together = (component for component in components if component.elutes_at(bump.rt_min))
        nearest = min(together, key=lambda component: abs(component.rt_min - bump.rt_min), default=None)
        if nearest is None:
            components.append(Component([bump]))
        elif all(other.trace != bump.trace for other in nearest.bumps):
            nearest.bumps.append(bump)
    return components


def likeness(bump: Bump, trace: tuple[Values, Values], other: tuple[Values, Values]) -> float:
    """The correlation of two traces across a peak of the first."""
    rt_min, intensity = trace
    across = np.abs(rt_min - bump.rt_min) <= 1.2 * bump.fwhm_min
    own, theirs = intensity[across], np.interp(rt_min[across], *other)
    return float(np.corrcoef(own, theirs)[0, 1]) if len(own) > 2 and np.ptp(own) and np.ptp(theirs) else 0.0


def _bumps(rt_min: Values, intensity: Values, trace: int) -> list[Bump]:
    if len(intensity) < MIN_POINTS:
        return []
    padded = np.pad(intensity.astype(np.float64), 1, mode="edge")
    despiked = np.median([padded[:-2], padded[1:-1], padded[2:]], axis=0)
    y = np.convolve(np.pad(despiked, 1, mode="edge"), [0.25, 0.5, 0.25], mode="valid")
    noise = 1.05 * float(np.median(np.abs(np.diff(padded[1:-1]))))  # the standard deviation, if noise is white

    bumps: list[Bump] = []
    tops = np.flatnonzero((y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:])) + 1
    for top in tops[np.argsort(-y[tops], kind="stable")[: 10 * MAX_PEAKS]].tolist():
        left, right = _slope(y[top::-1]), _slope(y[top:], stop_at_equal=False)
        height = y[top] - max(left.min(), right.min(), float(np.median(y)) if len(y) > 100 else -np.inf)
        least = max(MIN_SIGNAL_TO_NOISE * noise, 0.3 * y[top], MIN_HEIGHT_SHARE * bumps[0].height if bumps else 0)
        if height <= least:
            continue
        start, end = top - int(np.argmax(left < y[top] - height / 2)), top + int(np.argmax(right < y[top] - height / 2))
        if end - start > 2 and np.count_nonzero(intensity[start : end + 1] > y[top] - 0.9 * height) > 2:
            weights = np.maximum(y[start : end + 1] - (y[top] - height / 2), 0) ** 2
            apex_min = float(np.average(rt_min[start : end + 1], weights=weights))
            fwhm_min = float(rt_min[end] - rt_min[start]) * (end - start - 1) / (end - start)
            bumps.append(Bump(float(height), apex_min, fwhm_min, trace))
    return bumps[:MAX_PEAKS]


def _slope(side: Values, *, stop_at_equal: bool = True) -> Values:
    """From a top outward, until the trace is higher again. Of two equal tops, the earlier owns the other."""
    higher = side[1:] >= side[0] if stop_at_equal else side[1:] > side[0]
    return side[: int(higher.argmax()) + 1] if higher.any() else side
