"""The ions of one analyte in the negative control, the sample, the reference and further injections, side by side."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Interval, Peak
from confirm_app.engine.method import Analyte
from confirm_app.engine.traces import Array, Trace
from confirm_app.plots.drawing import NEIGHBOUR_LIMIT
from confirm_app.plots.fitted import FittedIon, fitted_ion
from confirm_app.plots.runs import InjectionTraces
from confirm_app.reports.pdf.blocks import Block, amount
from confirm_app.reports.pdf.drawing import AXIS, DIGIT_WIDTH, WIDTH, Drawing, Scale

KEY = (
    "Chromatograms are not smoothed. Time is in minutes, and the full-scale intensity is at the top left. A much "
    "taller neighbouring peak is cut off. The shaded band is the integrated range, thin lines are the baselines, "
    "and dashed vertical lines mark the allowed retention time. The negative control is drawn to the sample's scale "
    "unless its own signal there is higher."
)
FIT_KEY = (
    "Where a peak was fitted, its own component is tinted and its neighbours are thin dotted lines. The strip below "
    "shows the residual: the trace minus the baseline and all components."
)
# Dashes tell the ions apart in a black-and-white copy.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#b5558d", "#b88000", "#5b3fb0", "#444444")
_DASHES = ("", "3 1", "1 1", "4 1 1 1", "6 2")
_GAP, _TOP, _BOTTOM, _KEY_LINE = 12, 10, 92, 9
_STRIP = 26  # the height that residuals take
_LEAST_RESIDUAL_SHARE = 0.03  # of the panel's height, so that a good fit's residual does not look large
_MIN_HALF_SPAN_MIN = 0.2
_MAX_POINTS = 400
_TICK_WIDTH = 26
_END_KEPT = 14  # characters of a long title: aliquots differ at the ends of their names


class Panel(NamedTuple):
    title: str
    traces: Sequence[Trace] = ()
    peak: Peak | None = None
    window_min: Interval | None = None
    empty: str = "No trace in this time range"


def chromatograms(
    analyte: Analyte, expected_rt_min: float, control: Panel, sample: Panel, reference: Panel, *others: Panel
) -> Block:
    panels = (control, sample, reference, *others)
    span = _span(analyte, expected_rt_min, sample, reference, *others)
    cuts = [[_cut(trace, span) for trace in panel.traces] for panel in panels]
    tops = [_top(control, span, sample.peak), *(_top(panel, span) for panel in panels[1:])]
    tops[0] = max(tops[:2])
    places = _key_places(analyte, _BOTTOM + 14 + _STRIP * any(panel.peak and panel.peak.fit for panel in panels))
    drawing = Drawing(places[-1][1] + _KEY_LINE - 3)
    width = (WIDTH + _GAP) // len(panels) - _GAP
    for number, (panel, cut, top) in enumerate(zip(panels, cuts, tops, strict=True)):
        left = number * (width + _GAP)
        _draw(drawing, panel, cut, Scale(*span, left, left + width), top)
    for ion, (x, y), colour, dashes in zip(analyte.ions, places, cycle(_COLOURS), cycle(_DASHES)):
        drawing.path(f"M{x} {y + 2.5}h14", colour, 0.9, dashes)
        drawing.label(x + 17, y, ion.label)
    return drawing.block()


def _span(analyte: Analyte, expected_rt_min: float, *panels: Panel) -> Interval:
    """The peaks with as much again on either side. Without a peak in the sample, the whole search window."""
    reach = min(_MIN_HALF_SPAN_MIN, analyte.rt_window_min) if panels[0].peak else analyte.rt_window_min
    times = [expected_rt_min - reach, expected_rt_min + reach, *(panels[0].window_min or ())]
    for peak in (panel.peak for panel in panels if panel.peak):
        for start, end in {peak.bounds_min, *(ion.bounds_min for ion in peak.ions if ion)}:
            times += [start - (end - start) * 0.75, end + (end - start) * 0.75]
        times += [peak.fit.rt_min[0], peak.fit.rt_min[-1]] if peak.fit else []
    return max(min(times), 0.0), max(*times, min(times) + 0.01, 0.01)


def _top(panel: Panel, span: Interval, compared: Peak | None = None) -> float:
    """Full scale follows the peak, as on the page. A control follows the stretch of the `compared` peak."""
    run, ions = InjectionTraces("", list(panel.traces)), list(range(len(panel.traces)))
    in_sight, peak = run.highest(ions, span), compared or panel.peak
    own = run.highest(ions, peak.bounds_min) if peak else 0.0
    return min(in_sight, NEIGHBOUR_LIMIT * own) if own or compared else in_sight


def _cut(trace: Trace, span: Interval) -> tuple[Array, Array]:
    start, end = trace.rt_min.searchsorted(span)
    times, signal = trace.rt_min[start:end], trace.intensity[start:end].astype(np.float64)
    if len(times) > _MAX_POINTS:  # the lowest and the highest of each stretch, so that no spike is lost
        size = -(-2 * len(times) // _MAX_POINTS)
        stretches = np.pad(signal, (0, -len(signal) % size), mode="edge").reshape(-1, size)
        kept = np.stack([stretches.argmin(1), stretches.argmax(1)]) + size * np.arange(len(stretches))
        kept = np.unique(kept.clip(max=len(times) - 1))
        return times[kept], signal[kept]
    return times, signal


def _draw(drawing: Drawing, panel: Panel, cut: list[tuple[Array, Array]], x: Scale, top: float) -> None:
    most = int((x.end - x.start) / DIGIT_WIDTH) + 1
    title = (
        panel.title if len(panel.title) <= most else f"{panel.title[: most - _END_KEPT - 1]}…{panel.title[-_END_KEPT:]}"
    )
    drawing.label(x.start, 0, " ".join(title.split()))
    if not any(len(times) for times, _ in cut):
        drawing.band(x.start, x.end, _TOP, _BOTTOM, "#f6f8fa")
        drawing.label((x.start + x.end) / 2, (_TOP + _BOTTOM) / 2, panel.empty, centred=True)
        return
    lowest = min(0.0, *(float(signal.min()) for _, signal in cut if len(signal)))
    y = Scale(lowest, top if top > lowest else lowest + 1, _BOTTOM, _TOP + 8)
    if panel.peak:
        start, end = panel.peak.bounds_min
        drawing.band(x.clipped(start), x.clipped(end), _TOP, _BOTTOM, "#e9f1fc")
    drawing.path(f"M{x.start} {_BOTTOM}V{_TOP}M{x.start} {y.end}h2", AXIS)
    drawing.label(x.start + 2, y.end - 7, amount(y.high))
    drawing.axis(x, _BOTTOM, int((x.end - x.start) / _TICK_WIDTH + 0.7))
    if panel.window_min:
        uprights = "".join(f"M{x.clipped(time):.1f} {y.end}V{_BOTTOM}" for time in panel.window_min)
        drawing.path(uprights, "#1a2433", 0.4, "2 2")
    fits = [fitted_ion(panel.peak, ion, trace) for ion, trace in enumerate(panel.traces)]
    styled = [(fit, colour, dashes) for fit, colour, dashes in zip(fits, cycle(_COLOURS), cycle(_DASHES)) if fit]
    with drawing.clipped(x.start, x.end, y.end - 1, _BOTTOM + 1):
        _draw_traces(drawing, panel, cut, x, y)
        for fit, colour, _ in styled:
            _draw_components(drawing, fit, colour, x, y)
    if styled:
        _draw_residuals(drawing, styled, x, y)


def _draw_traces(drawing: Drawing, panel: Panel, cut: list[tuple[Array, Array]], x: Scale, y: Scale) -> None:
    found = panel.peak.ions if panel.peak else [None] * len(cut)
    for (times, signal), trace, ion, colour, dashes in zip(cut, panel.traces, found, cycle(_COLOURS), cycle(_DASHES)):
        points = np.column_stack([x(times), y(signal)]).ravel().tolist()
        if trace.source.data_dependent or len(times) == 1:  # nothing is known between triggered scans
            drawing.path((f"M%.1f %.1fV{_BOTTOM}" * len(times)) % tuple(points) or "M0 0", colour, 0.9, dashes)
        elif points:
            drawing.path("M" + ("%.1f %.1f " * len(times)) % tuple(points), colour, 0.7, dashes)
        if ion and not ion.from_spectrum and not (panel.peak and panel.peak.fit):
            drawing.path(_steps(x, y, *np.transpose(ion.baseline_points)), colour, 0.3)


def _draw_components(drawing: Drawing, fit: FittedIon, colour: str, x: Scale, y: Scale) -> None:
    outline = _steps(x, y, np.r_[fit.rt_min, fit.rt_min[::-1]], np.r_[fit.own, fit.baseline[::-1]])
    drawing.tint(outline, colour)
    drawing.path(outline, colour, 0.3)
    for neighbour in fit.neighbours:
        drawing.path(_steps(x, y, fit.rt_min, neighbour), colour, 0.6, "0.6 1.2")


def _draw_residuals(drawing: Drawing, styled: list[tuple[FittedIon, str, str]], x: Scale, y: Scale) -> None:
    reach = max(_LEAST_RESIDUAL_SHARE * y.high, *(float(abs(fit.residual).max(initial=0)) for fit, _, _ in styled))
    strip = Scale(-reach, reach, _BOTTOM + 10 + _STRIP, _BOTTOM + 20)
    drawing.label(x.start, _BOTTOM + 12, f"Residual, from −{amount(reach)} to {amount(reach)}")
    drawing.path(f"M{x.start} {strip.start}V{strip.end}M{x.start} {strip(0.0)}H{x.end}", AXIS, 0.3)
    for fit, colour, dashes in styled:
        drawing.path(_steps(x, strip, fit.scans_min, fit.residual), colour, 0.5, dashes)


def _steps(x: Scale, y: Scale, times: Array, levels: Array) -> str:
    points = [f"{x(time):.1f} {y(level):.1f}" for time, level in zip(times, levels, strict=True)]
    return "M" + " ".join(points or ["0 0"])


def _key_places(analyte: Analyte, top: int) -> list[tuple[int, int]]:
    width = int(max(len(ion.label) for ion in analyte.ions) * DIGIT_WIDTH) + 30
    across = max(WIDTH // width, 1)
    return [(n % across * width, top + n // across * _KEY_LINE) for n in range(len(analyte.ions))]
