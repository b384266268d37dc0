"""Small chromatograms as SVG shapes. A hundred of them draw at once, where as many Plotly panels would take seconds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Interval
from confirm_app.engine.traces import Array
from confirm_app.plots.runs import InjectionTraces
from confirm_app.plots.theme import compact, ion_colour

WIDTH, HEIGHT = 200, 100
NOISE_HEADROOM = 2  # keeps a trace without a peak low in its frame


Lines = list[tuple[str, str]]  # colour, and the points of a polyline


class Thumbnail(NamedTuple):
    lines: Lines
    bounds: tuple[float, float] | None  # left edge and width
    window: tuple[float, float] | None
    highest: str  # empty without a trace
    reference_lines: Sequence[tuple[str, str]] = ()
    baseline: str = ""  # under the strongest ion


def thumbnail(
    run: InjectionTraces,
    range_min: Interval,
    window_min: Interval | None,
    full_scale: float | None = None,
    reference: InjectionTraces | None = None,
) -> Thumbnail:
    """Scaled to its own highest point, unless `full_scale` gives a common one."""
    highest = run.highest(list(range(len(run.traces))), range_min)
    full_scale = full_scale or highest * (1 if run.peak else NOISE_HEADROOM) or 1
    per_min = WIDTH / (range_min[1] - range_min[0])

    def polyline(times: Array, intensities: Array, top: float) -> str:
        points = np.column_stack(((times - range_min[0]) * per_min, HEIGHT - 1 - intensities * 0.9 * HEIGHT / top))
        return " ".join(map(str, points.round(1).ravel().tolist()))

    def lines(of: InjectionTraces, top: float) -> Lines:
        ions = reversed(range(len(of.traces)))
        return [(ion_colour(ion), polyline(*_thinned(*of.points(ion, range_min)), top)) for ion in ions]

    def placed(interval: Interval | None) -> tuple[float, float] | None:
        return interval and (round((interval[0] - range_min[0]) * per_min, 1), round(np.ptp(interval) * per_min, 1))

    strongest = run.ion_peak(run.strongest_ion)
    baseline = np.array(strongest.baseline_points) if strongest and not strongest.from_spectrum else None
    return Thumbnail(
        lines(run, full_scale),
        placed(run.peak.bounds_min if run.peak else None),
        placed(window_min),
        compact(highest) if any(len(trace.rt_min) for trace in run.traces) else "",
        lines(reference, _reference_scale(run, reference, full_scale)) if reference and reference.peak else [],
        "" if baseline is None else polyline(baseline[:, 0], baseline[:, 1], full_scale),
    )


def _reference_scale(run: InjectionTraces, reference: InjectionTraces, full_scale: float) -> float:
    """Its strongest ion is drawn as high as the run's, so that another ratio shows as a gap between two lines."""
    ion = [reference.strongest_ion]
    top, own_top = (one.highest(ion, one.peak.bounds_min) if one.peak else 0.0 for one in (reference, run))
    return (top * full_scale / own_top if own_top else top) or 1


def _thinned(times: Array, intensities: Array) -> tuple[Array, Array]:
    """The highest point of every few, so that no spike is lost."""
    step = len(times) // WIDTH + 1
    if step == 1:
        return times, intensities
    starts = np.arange(0, len(times), step)
    return times[starts], np.maximum.reduceat(intensities, starts)
