"""Figures, and the table that they are printed in."""

from collections.abc import Callable, Mapping, Sequence
from statistics import median
from typing import NamedTuple


class Figure(NamedTuple):
    work: str
    value: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {None: "", True: "met", False: "NOT MET"}[self.met]
        return f"| {self.work} | {self.value} | {self.target} | {verdict} |"


TABLE_HEAD = "| Work | Median (least to most) | Must reach | |\n| --- | --- | --- | --- |"


def spread(
    work: str, values: Sequence[float], unit: str, *, at_most: float | None = None, at_least: float | None = None
) -> Figure:
    middle = median(values)
    text = f"{_rounded(middle)} {unit}"
    if len(values) > 1:
        text += f" ({_rounded(min(values))} to {_rounded(max(values))})"
    if at_most is not None:
        return Figure(work, text, f"≤ {at_most:g} {unit}", middle <= at_most)
    if at_least is not None:
        return Figure(work, text, f"≥ {at_least:g} {unit}", middle >= at_least)
    return Figure(work, text)


def in_turns(rounds: int, contenders: Mapping[str, Callable[[], float]]) -> dict[str, list[float]]:
    """Every contender runs once a round, so that a change in the machine's speed touches all alike."""
    times: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, run in contenders.items():
            times[name].append(run())
    return times


def ratios(numerators: Sequence[float], denominators: Sequence[float]) -> list[float]:
    return [above / below for above, below in zip(numerators, denominators, strict=True)]


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
