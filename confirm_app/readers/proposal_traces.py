"""Small chromatograms of proposed analytes, so that an analyst sees each peak before confirming it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from confirm_app.engine.method import Analyte, Method
from confirm_app.engine.proposal.mixtures import mixture_doubt
from confirm_app.engine.traces import Trace
from confirm_app.readers.extraction import extract

Outline = list[tuple[float, float]]  # x from 0 to 100 across the search window, y from 0 to 100 of the tallest ion
POINTS = 60
MOST_IONS = 8


class Sketch(NamedTuple):
    outlines: list[Outline]  # of each ion
    doubt: str  # why the ions may not belong together


def sketches(path: Path, analytes: Sequence[Analyte], store: Path, *, name: str) -> list[Sketch]:
    """One for each analyte. Every analyte must have a time."""
    if not analytes:
        return []
    with extract(path, Method("", list(analytes)), store, name=name) as extraction:
        traced = ((analyte, extraction.traces(i)) for i, analyte in enumerate(analytes))
        return [Sketch(_of_analyte(one, traces[:MOST_IONS]), mixture_doubt(one, traces)) for one, traces in traced]


def outlines(path: Path, analytes: Sequence[Analyte], store: Path, *, name: str) -> list[list[Outline]]:
    return [sketch.outlines for sketch in sketches(path, analytes, store, name=name)]


def _of_analyte(analyte: Analyte, traces: Sequence[Trace]) -> list[Outline]:
    start_min, width_min = (analyte.rt_min or 0) - analyte.rt_window_min, 2 * analyte.rt_window_min
    kept = []
    for trace in traces:
        share = (trace.rt_min - start_min) / width_min
        inside = np.flatnonzero((share >= 0) & (share <= 1))
        # The tallest point of each stretch, so that thinning never hides a peak or a spike.
        stretches = np.array_split(inside, min(POINTS, len(inside))) if len(inside) else []
        tallest = [stretch[trace.intensity[stretch].argmax()] for stretch in stretches]
        kept.append([(float(share[point]), float(trace.intensity[point])) for point in tallest])
    top = max((height for points in kept for _, height in points), default=0) or 1
    return [[(round(100 * x, 1), round(100 * height / top, 1)) for x, height in points] for points in kept]
