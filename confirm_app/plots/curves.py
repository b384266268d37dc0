"""An analyte's calibration curve with its calibrators, QCs and samples, and their residuals below."""

from typing import Literal, NamedTuple

import numpy as np

from confirm_app.engine.quantifying.display import figure, limit
from confirm_app.engine.quantifying.runs import curve_of
from confirm_app.engine.quantities import Run
from confirm_app.plots import theme
from confirm_app.plots.theme import Figure, Mark, faded, plain

PlacedKind = Literal["calibrator", "qc", "sample", "excluded", "failed"]
SAMPLES_REACH = 2  # times the calibrators' span. One far beyond it would squeeze the curve into a corner.
_STEPS = 120
_MARKERS: dict[PlacedKind, dict[str, object]] = {
    "sample": {"symbol": "circle-open", "color": theme.SAMPLE, "size": 8},
    "qc": {"symbol": "square", "color": theme.GOOD, "size": 8},
    "calibrator": {"symbol": "diamond", "color": theme.REFERENCE, "size": 9},
    "excluded": {"symbol": "diamond-open", "color": theme.MUTED, "size": 10},
    "failed": {"symbol": "x", "color": theme.BAD, "size": 11},
}


class Placed(NamedTuple):
    kind: PlacedKind
    name: str
    url: str
    amount: float  # before any dilution: the nominal value, or for a sample the calculated one
    response: float
    accuracy_percent: float | None = None


def in_view(placed: list[Placed], logarithmic: bool) -> list[Placed]:
    known = [point.amount for point in placed if point.kind != "sample" and point.amount > 0]
    low, high = min(known, default=0) / SAMPLES_REACH**3 if logarithmic else 0, max(known, default=0) * SAMPLES_REACH
    near = [point for point in placed if point.kind != "sample" or low <= point.amount <= high]
    return [point for point in near if not logarithmic or (point.amount > 0 and point.response > 0)]


def curve_figure(run: Run, placed: list[Placed], cutoff: float | None, logarithmic: bool, response: str) -> Figure:
    """`placed` are those that `in_view` keeps, and `response` says what the response is."""
    amounts = [point.amount for point in placed] + list(run.range or ()) + ([cutoff] if cutoff else [])
    positive = [amount for amount in amounts if amount > 0] or [1.0]
    ends = (min(positive) / 1.3, max(positive) * 1.3) if logarithmic else (0.0, max(positive) * 1.04)
    data = [*_line(run, ends, logarithmic)]
    for kind, marker in _MARKERS.items():
        points = [point for point in placed if point.kind == kind]
        data.append(_points(points, [point.response for point in points], marker, "y"))
        judged = [point for point in points if point.accuracy_percent is not None]
        data.append(_points(judged, [(point.accuracy_percent or 0) - 100 for point in judged], marker, "y2"))
    scale, unit = "log" if logarithmic else "linear", f" ({plain(run.unit)})" if run.unit else ""
    allowed = run.limits.calibrator_percent
    widest = max([allowed, *(abs(p.accuracy_percent - 100) for p in placed if p.accuracy_percent is not None)]) * 1.2
    across = {"xref": "paper", "x0": 0, "x1": 1, "yref": "y2"}
    shapes: list[Mark] = [
        {"type": "rect", **across, "y0": -allowed, "y1": allowed, "fillcolor": faded(theme.GOOD, 0.12)},
        {"type": "line", **across, "y0": 0, "y1": 0, "line": {"color": theme.LINE, "width": 1}},
    ]
    annotations = []
    if cutoff:
        line = {"color": theme.INK, "width": 1, "dash": "dash"}
        shapes.append({"type": "line", "yref": "paper", "y0": 0, "y1": 1, "x0": cutoff, "x1": cutoff, "line": line})
        place = {"x": float(np.log10(cutoff)) if logarithmic else cutoff, "yref": "paper", "y": 1}
        annotations.append({**place, "xanchor": "left", "yanchor": "top", "text": f"Cut-off {limit(cutoff)}"})
    ticks = {"dtick": "D2", "tickformat": ",~g"} if logarithmic else {}
    layout = {
        "margin": {"l": 60, "r": 14, "t": 12, "b": 40},
        "xaxis": {
            "type": scale,
            "anchor": "y2",
            "range": np.log10(ends).tolist() if logarithmic else [-0.015 * ends[1], ends[1]],
            "title": {"text": f"Concentration before dilution{unit}"},
            **ticks,
        },
        "yaxis": {"type": scale, "domain": [0.3, 1], "title": {"text": response}, **ticks},
        "yaxis2": {"domain": [0, 0.25], "range": [-widest, widest], "title": {"text": "Residual (%)"}},
        "shapes": shapes,
        "annotations": annotations,
    }
    return theme.figure(data, layout)


def _line(run: Run, ends: tuple[float, float], logarithmic: bool) -> list[Mark]:
    """Solid within the range, and dotted beyond it."""
    curve, marks = curve_of(run), []
    if curve is None:
        return []
    for span, dash in ((ends, "dot"), (run.range or curve.span, "solid")):
        steps = np.geomspace(*span, _STEPS) if logarithmic and span[0] > 0 else np.linspace(*span, _STEPS)
        pairs = [(x, curve.response(x)) for x in steps.tolist() if not logarithmic or (x > 0 < curve.response(x))]
        line = {"color": theme.INK, "width": 1.5 if dash == "solid" else 1, "dash": dash}
        x, y = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
        marks.append({"type": "scatter", "mode": "lines", "x": x, "y": y, "line": line, "hoverinfo": "skip"})
    return marks


def _points(points: list[Placed], values: list[float], marker: dict[str, object], axis: str) -> Mark:
    return {
        "type": "scatter",
        "mode": "markers",
        "yaxis": axis,
        "x": [point.amount for point in points],
        "y": values,
        "customdata": [point.url for point in points],
        "hovertext": [_hover(point) for point in points],
        "hoverinfo": "text",
        "marker": marker,
    }


def _hover(point: Placed) -> str:
    accuracy = "" if point.accuracy_percent is None else f" · {figure(point.accuracy_percent)} %"
    return f"{plain(point.name, 60)} · response {figure(point.response)}{accuracy}"
