"""A library spectrum as the shapes of an SVG. Fifty of them draw at once, where Plotly would take seconds."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

Peaks = Sequence[Sequence[float]]

WIDTH, HEIGHT = 1000, 300
LABELS, LABEL_WIDTH, LABEL_HEIGHT = 14, 62, 16
MOST_TICKS = 10


class Label(NamedTuple):
    x: float
    y: float
    text: str


class Sticks(NamedTuple):
    path: str
    labels: list[Label]
    ticks: list[Label]


def sticks(peaks: Peaks, most: int = 1000) -> Sticks:
    """The `most` strongest peaks, in a box of WIDTH by HEIGHT whose top is the base peak."""
    shown = heapq.nlargest(most, peaks, key=lambda peak: peak[1])
    first, last = min(mz for mz, _ in shown), max(mz for mz, _ in shown)
    margin = max((last - first) * 0.05, 5)
    low, high = max(first - margin, 0), last + margin

    def x_of(mz: float) -> float:
        return round((mz - low) / (high - low) * WIDTH, 1)

    tips = [Label(x_of(mz), round(HEIGHT * (1 - y / shown[0][1]), 1), mz_text(mz)) for mz, y in shown]
    labels: list[Label] = []
    for place, tip in enumerate(tips[:LABELS]):
        crossed = any(abs(tip.x - taller.x) < LABEL_WIDTH / 2 for taller in tips[:place])
        covered = any(abs(tip.x - other.x) < LABEL_WIDTH and tip.y - other.y < LABEL_HEIGHT for other in labels)
        if not (crossed or covered):
            labels.append(tip)
    step = next(n * 10**power for power in range(6) for n in (1, 2, 5) if (high - low) / (n * 10**power) <= MOST_TICKS)
    ticks = [Label(x_of(mz), HEIGHT, str(mz)) for mz in range(math.ceil(low / step) * step, int(high) + 1, step)]
    return Sticks("".join(f"M{tip.x:g} {HEIGHT}V{tip.y:g}" for tip in tips), labels, ticks)


def mz_text(mz: float) -> str:
    return f"{round(mz, 4):.10g}"
