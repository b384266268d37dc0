"""A calibration curve, and beside it how far each calibrator and QC lies from its value."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from confirm_app.engine.quantifying import display
from confirm_app.engine.quantifying.runs import curve_of
from confirm_app.engine.quantities import Run, RunPoint
from confirm_app.reports.pdf.blocks import Block
from confirm_app.reports.pdf.drawing import AXIS, DIGIT_WIDTH, WIDTH, Drawing, Scale, round_ticks

KEY = (
    "Dots are calibrators, crosses are excluded ones, and squares are QCs. A diamond is a sample within the range, "
    "before its dilution is applied. The dashed vertical line is the cut-off, "
    "and the shaded band is the calibrators' window."
)
_TOP, _BOTTOM, _HEIGHT = 13, 118, 139
_LOGARITHMIC_FROM = 30  # the ratio of the highest point to the lowest
_FIT, _QC, _EXCLUDED, _SAMPLE = "#0072b2", "#009e73", "#b0261e", "#d55e00"
_STEPS = 60  # of the drawn line
_LONGEST_TICK = 9  # characters


class _Axis(NamedTuple):
    scale: Scale
    logarithmic: bool = False

    def __call__(self, value: float) -> float:
        return self.scale.clipped(math.log10(max(value, 1e-300)) if self.logarithmic else value)

    @property
    def ticks(self) -> list[float]:
        if not self.logarithmic:
            return round_ticks(self.scale, 5)[0]
        low, high = self.scale.low, self.scale.high
        factors, powers = (1, 3) if high - low < 3 else (1,), range(math.floor(low), math.ceil(high) + 1)
        ticks = [f * 10.0**power for power in powers for f in factors if low <= power + math.log10(f) <= high]
        return ticks[:: 1 + len(ticks) // 8]


def curve(run: Run, samples: Sequence[tuple[float, float]], cutoff: float | None) -> Block | None:
    """`samples` are amounts with their responses. These and the cut-off are on the curve's scale: before dilution."""
    points = [point for point in run.points if point.nominal is not None and point.response is not None]
    if not points:
        return None
    amounts = [*(point.nominal or 0.0 for point in points), *(run.range or ())]
    responses = [*(point.response or 0.0 for point in points), *(response for _, response in samples)]
    fitted = curve_of(run)
    if fitted and run.range:  # the whole line must fit, also where the range reaches past the calibrators
        responses += map(fitted.response, np.linspace(*run.range, _STEPS).tolist())
    logarithmic = min(*amounts, *responses) > 0 and max(amounts) >= _LOGARITHMIC_FROM * min(amounts)
    drawing = Drawing(_HEIGHT)
    x, y = _axis(amounts, 38, 290, logarithmic), _axis(responses, _BOTTOM, _TOP, logarithmic)
    unit = f"Concentration{f', {run.unit}' if run.unit else ''}{', logarithmic' * logarithmic}"
    _frame(drawing, x, y, f"Response{', logarithmic' * logarithmic}", unit)
    if fitted and run.range:
        along = (np.geomspace if logarithmic else np.linspace)(*run.range, _STEPS).tolist()
        steps = [f"{x(amount):.1f} {y(fitted.response(amount)):.1f}" for amount in along]
        drawing.path("M" + " ".join(steps), _FIT, 0.7)
    if cutoff and x.scale.start < x(cutoff) < x.scale.end:
        drawing.path(f"M{x(cutoff):.1f} {_TOP}V{_BOTTOM}", "#1a2433", 0.4, "2 2")
    for amount, response in samples:
        drawing.path(f"M{x(amount):.1f} {y(response) - 4:.1f}l4 4l-4 4l-4 -4Z", _SAMPLE, 0.9)
    for point in points:
        _mark(drawing, point, x(point.nominal or 0.0), y(point.response or 0.0))
    _deviations(drawing, run, points, _axis(amounts, 328, WIDTH - 8, logarithmic), unit)
    return drawing.block()


def _deviations(drawing: Drawing, run: Run, points: Sequence[RunPoint], x: _Axis, unit: str) -> None:
    found = [(point, point.accuracy_percent - 100) for point in points if point.accuracy_percent is not None]
    if not found:
        return
    window = run.limits.calibrator_percent
    reach = 1.15 * max(window, 1, *(abs(deviation) for _, deviation in found))
    y = _Axis(Scale(-reach, reach, _BOTTOM, _TOP))
    drawing.band(x.scale.start, x.scale.end, round(y(window), 1), round(y(-window), 1), "#e9f1fc")
    drawing.path(f"M{x.scale.start} {y(0):.1f}H{x.scale.end}", AXIS, 0.3)
    _frame(drawing, x, y, "Deviation from the value, %", unit)
    for point, deviation in found:
        _mark(drawing, point, x(point.nominal or 0.0), y(deviation))


def _axis(values: Sequence[float], start: float, end: float, logarithmic: bool) -> _Axis:
    if logarithmic:
        return _Axis(Scale(math.log10(min(values)) - 0.15, math.log10(max(values)) + 0.15, start, end), True)
    return _Axis(Scale(min(0.0, *values), 1.06 * max(0.0, *values) or 1.0, start, end))


def _frame(drawing: Drawing, x: _Axis, y: _Axis, upright: str, across: str) -> None:
    left, right = x.scale.start, x.scale.end
    marks = [*(f"M{x(tick):.1f} {_BOTTOM}v2" for tick in x.ticks), *(f"M{left} {y(tick):.1f}h-2" for tick in y.ticks)]
    drawing.path(f"M{left} {_TOP}V{_BOTTOM}H{right}{''.join(marks)}", AXIS)
    for tick in x.ticks:
        drawing.label(x(tick), _BOTTOM + 4, _tick(tick), centred=True)
    for tick in y.ticks:
        drawing.label(left - 4 - DIGIT_WIDTH * len(_tick(tick)), y(tick) - 2.5, _tick(tick))
    drawing.label(left, 2, upright)
    drawing.label((left + right) / 2, _BOTTOM + 13, across, centred=True)


def _tick(value: float) -> str:
    text = display.limit(value)
    return text if len(text) <= _LONGEST_TICK else f"{value:.3g}"


def _mark(drawing: Drawing, point: RunPoint, x: float, y: float) -> None:
    if point.excluded:
        drawing.path(f"M{x - 2.5:.1f} {y - 2.5:.1f}l5 5m0 -5l-5 5", _EXCLUDED, 0.9)
    elif point.kind == "qc":
        drawing.path(f"M{x - 2.2:.1f} {y - 2.2:.1f}h4.4v4.4h-4.4Z", _QC, 0.8)
    else:
        drawing.path(f"M{x - 1:.1f} {y:.1f}a1 1 0 1 0 2 0a1 1 0 1 0 -2 0", _FIT, 2)
