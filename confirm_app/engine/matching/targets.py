"""The ions of a method as one flat list, each with the times and masses at which it is looked for."""

import math

from msgspec import Struct

from confirm_app.engine.method import Analyte, Ion, Method, Settings
from confirm_app.engine.run import Range

MIN_MARGIN_MIN = 1.0  # kept on each side of the search window, for drift and noise

Masses = tuple[float, float]  # precursor (0 for SIM) and product


class Target(Struct, gc=False):
    analyte: int
    ion: Ion
    masses: Masses
    rt_min: float | None
    search_min: Range
    kept_min: Range
    tolerance_da: float


_latest: tuple[Method | None, list[Target]] = None, []


def targets_of(method: Method) -> list[Target]:
    """The files of a batch share the list, so it must not be changed."""
    global _latest
    if (latest := _latest)[0] is not method:
        latest = _latest = method, _listed(method)
    return latest[1]


def _listed(method: Method) -> list[Target]:
    return [target for index, one in enumerate(method.analytes) for target in targets_for(index, one, method.settings)]


def targets_for(index: int, analyte: Analyte, settings: Settings) -> list[Target]:
    targets = []
    search_min = kept_min = (-math.inf, math.inf)
    if analyte.rt_min is not None:
        margin_min = max(MIN_MARGIN_MIN, analyte.rt_window_min)
        search_min = (analyte.rt_min - analyte.rt_window_min, analyte.rt_min + analyte.rt_window_min)
        kept_min = (search_min[0] - margin_min, search_min[1] + margin_min)
    for ion in analyte.ions:
        tolerance_da = ion.mz * ion.tolerance_ppm * 1e-6 if ion.tolerance_ppm else settings.unit_tolerance_da
        masses = ion.precursor_mz or 0.0, ion.mz
        targets.append(Target(index, ion, masses, analyte.rt_min, search_min, kept_min, tolerance_da))
    return targets


def overlap(one: Range, other: Range) -> bool:
    return one[0] <= other[1] and other[0] <= one[1]


def outside_window(target: Target, first_min: float, last_min: float) -> str:
    start, end = target.search_min
    return f"Not acquired in the search window of {start:.2f} to {end:.2f} min" + (
        ""
        if overlap(target.search_min, (first_min, last_min))
        else f", only from {first_min:.2f} to {last_min:.2f} min"
    )
