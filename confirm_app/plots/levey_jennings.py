"""A Levey-Jennings chart: points over time, with lines at the mean and at 1, 2 and 3 SD."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from confirm_app.plots import theme
from confirm_app.plots.theme import Figure, Mark, faded, plain
from confirm_app.plots.trends import BLANK_SYMBOL, SYMBOLS

_LINES = {0: (theme.GOOD, "solid"), 1: (theme.LINE, "dot"), 2: (theme.NOISE, "dash"), 3: (theme.BAD, "dash")}


class ChartPoint(NamedTuple):
    at: datetime  # in the laboratory's zone, without it
    value: float
    url: str
    lines: Sequence[str]  # shown when it is pointed at
    role: str
    version: int
    lot: str
    approved: bool
    excluded: bool
    violates: bool


class ChartLimits(NamedTuple):
    since: datetime | None  # None: from the start
    mean: float
    sd: float


def levey_jennings(points: Sequence[ChartPoint], limits: Sequence[ChartLimits], title: str) -> Figure:
    margin = max((points[-1].at - points[0].at) / 40, timedelta(minutes=1))
    start, end = points[0].at - margin, points[-1].at + margin
    counted, changes = [point for point in points if not point.excluded], list(_changes(points))
    edges = [max(each.since or start, start) for each in limits] + [end]
    stretches = [(each, *span) for each, span in zip(limits, pairwise(edges), strict=True) if span[0] < span[1]]
    data = [
        *(line for stretch in stretches for line in _lines(*stretch)),
        _trace(counted)
        | {"mode": "lines", "line": {"color": faded(theme.SAMPLE, 0.3), "width": 1}, "hoverinfo": "skip"},
        _markers([point for point in counted if not point.violates], theme.SAMPLE, 8),
        _markers([point for point in points if point.excluded], theme.BLANK, 9, "x-thin-open"),
        _markers([point for point in counted if point.violates], theme.BAD, 12),
    ]
    dotted = {
        "type": "line",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": theme.MUTED, "width": 1, "dash": "dot"},
    }
    above = {"yref": "paper", "y": 1, "yanchor": "bottom"}
    layout = {
        "margin": {"l": 64, "r": 52, "t": 24, "b": 40},
        "xaxis": {"type": "date", "range": [start.isoformat(), end.isoformat()]},
        "yaxis": {"title": {"text": plain(title, 70)}, "showgrid": False, "automargin": True},
        "shapes": [dotted | {"x0": at, "x1": at} for at, _ in changes],
        "annotations": [
            *(above | {"x": at, "text": plain(text, 30), "hovertext": plain(text)} for at, text in changes),
            *(_labels(limits[-1]) if limits else ()),
        ],
    }
    return theme.figure(data, layout)


def _trace(points: Sequence[ChartPoint]) -> Mark:
    return {"type": "scatter", "x": [point.at.isoformat() for point in points], "y": [point.value for point in points]}


def _markers(points: Sequence[ChartPoint], colour: str, size: int, symbol: str = "") -> Mark:
    symbols = [symbol or SYMBOLS.get(each.role, BLANK_SYMBOL) + "-open" * (not each.approved) for each in points]
    return _trace(points) | {
        "mode": "markers",
        "marker": {"color": colour, "size": size, "symbol": symbols, "line": {"width": 1.5, "color": colour}},
        "customdata": [point.url for point in points],
        "hovertext": ["<br>".join(plain(line, 80) for line in point.lines) for point in points],
        "hoverinfo": "text",
    }


def _steps(limits: ChartLimits) -> range:
    return range(-3, 4) if limits.sd else range(1)


def _lines(limits: ChartLimits, start: datetime, end: datetime) -> Iterator[Mark]:
    for step in _steps(limits):
        colour, dash = _LINES[abs(step)]
        place = {"x": [start.isoformat(), end.isoformat()], "y": [limits.mean + step * limits.sd] * 2}
        line = {"color": colour, "dash": dash, "width": 1}
        yield {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "line": line, **place}


def _labels(limits: ChartLimits) -> Iterator[Mark]:
    for step in _steps(limits):
        text = f"{step:+d} SD".replace("-", "−") if step else "Mean"
        yield {"xref": "paper", "x": 1, "xanchor": "left", "y": limits.mean + step * limits.sd, "text": text}


def _changes(points: Sequence[ChartPoint]) -> Iterator[tuple[str, str]]:
    """Halfway between the two points that differ."""
    for before, after in pairwise(points):
        words = [f"Version {after.version}"] * (after.version != before.version)
        words += [f"Lot {after.lot or 'not recorded'}"] * (after.lot != before.lot)
        if words:
            yield (before.at + (after.at - before.at) / 2).isoformat(), ", ".join(words)
