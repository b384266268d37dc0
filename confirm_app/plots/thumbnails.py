"""Small chromatograms as SVG shapes. A hundred of them draw at once, where as many Plotly panels would take seconds."""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Interval
from confirm_app.engine.traces import Array
from confirm_app.plots.runs import Run
from confirm_app.plots.theme import compact, ion_colour

WIDTH, HEIGHT = 200, 100
NOISE_HEADROOM = 2  # keeps a trace without a peak low in its frame


class Thumbnail(NamedTuple):
    lines: list[tuple[str, str]]  # colour, and the points of a polyline
    bounds: tuple[float, float] | None  # left edge and width
    window: tuple[float, float] | None
    highest: str


def thumbnail(run: Run, range_min: Interval, window_min: Interval | None, full_scale: float | None = None) -> Thumbnail:
    """Scaled to its own highest point, unless `full_scale` gives a common one."""
    ions = list(range(len(run.traces)))
    highest = run.highest(ions, range_min)
    full_scale = full_scale or highest * (1 if run.peak else NOISE_HEADROOM) or 1
    per_min, per_count = WIDTH / (range_min[1] - range_min[0]), 0.94 * HEIGHT / full_scale
    lines = []
    for ion in reversed(ions):
        times, intensities = _thinned(*run.points(ion, range_min))
        points = np.column_stack(((times - range_min[0]) * per_min, HEIGHT - 1 - intensities * per_count))
        lines.append((ion_colour(ion), " ".join(map(str, points.round(1).ravel().tolist()))))

    def placed(interval: Interval | None) -> tuple[float, float] | None:
        return interval and (round((interval[0] - range_min[0]) * per_min, 1), round(np.ptp(interval) * per_min, 1))

    return Thumbnail(lines, placed(run.peak.bounds_min if run.peak else None), placed(window_min), compact(highest))


def _thinned(times: Array, intensities: Array) -> tuple[Array, Array]:
    """The highest point of every few, so that no spike is lost."""
    step = len(times) // WIDTH + 1
    if step == 1:
        return times, intensities
    starts = np.arange(0, len(times), step)
    return times[starts], np.maximum.reduceat(intensities, starts)
