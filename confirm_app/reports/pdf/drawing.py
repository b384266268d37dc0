"""A vector figure: shapes as SVG, and labels that the template sets over them. Lengths are in points."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from confirm_app.engine.traces import Array
from confirm_app.reports.pdf.blocks import Block

WIDTH = 493  # of the page's text
DIGIT_WIDTH = 3.45
AXIS = "#8793a2"

Values = TypeVar("Values", float, Array)


class Scale(NamedTuple):
    """From values between `low` and `high` to places between `start` and `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: Values) -> Values:
        return self.start + (value - self.low) * ((self.end - self.start) / (self.high - self.low))

    def clipped(self, value: float) -> float:
        return self(min(max(value, self.low), self.high))


def round_ticks(scale: Scale, most: int) -> tuple[list[float], float]:
    """With the step between them."""
    span = scale.high - scale.low
    decade = 10 ** math.floor(math.log10(span / most))
    step = next(decade * factor for factor in (1, 2, 5, 10) if span / (decade * factor) <= most)
    return [n * step for n in range(math.ceil(scale.low / step), math.floor(scale.high / step) + 1)], step


class Drawing:
    def __init__(self, height: float) -> None:
        self._height = height
        self._shapes: list[str] = []
        self._labels: list[tuple[float, float, str]] = []

    def path(self, steps: str, colour: str, width: float = 0.5, dashes: str = "") -> None:
        dashed = f' stroke-dasharray="{dashes}"' if dashes else ""
        self._shapes.append(f'<path d="{steps}" stroke="{colour}" stroke-width="{width}"{dashed}/>')

    def band(self, left: float, right: float, top: float, bottom: float, colour: str) -> None:
        self._shapes.append(f'<path d="M{left:.1f} {top}H{right:.1f}V{bottom}H{left:.1f}Z" fill="{colour}"/>')

    def tint(self, steps: str, colour: str) -> None:
        self._shapes.append(f'<path d="{steps}Z" fill="{colour}" fill-opacity="0.15"/>')

    @contextmanager
    def clipped(self, left: float, right: float, top: float, bottom: float) -> Iterator[None]:
        """Lines that are drawn meanwhile run out of this box. Flattened at its edge, they would look saturated."""
        name = f"box{len(self._shapes)}"
        box = f'<clipPath id="{name}"><path d="M{left} {top}H{right}V{bottom}H{left}Z"/></clipPath>'
        self._shapes.append(f'{box}<g clip-path="url(#{name})">')
        yield
        self._shapes.append("</g>")

    def label(self, x: float, y: float, text: str, centred: bool = False) -> None:
        self._labels.append((round(x - (len(text) * DIGIT_WIDTH / 2 if centred else 0), 1), round(y, 1), text))

    def axis(self, scale: Scale, y: float, most_ticks: int) -> None:
        ticks, step = round_ticks(scale, most_ticks)
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        self.path(f"M{scale.start} {y}H{scale.end}" + "".join(f"M{scale(t):.1f} {y}v2" for t in ticks), AXIS)
        for tick in ticks:
            self.label(scale(tick), y + 4, f"{tick:.{decimals}f}", centred=True)

    def block(self) -> Block:
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {self._height}" fill="none" '
            f'stroke-linejoin="round">{"".join(self._shapes)}</svg>'
        )
        return {"kind": "drawing", "width": WIDTH, "height": self._height, "svg": svg, "labels": self._labels}
