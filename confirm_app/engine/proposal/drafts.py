"""Making analytes of what was found."""

from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace

from confirm_app.engine.method import DEFAULT_RT_WINDOW_MIN, Analyte, Ion
from confirm_app.engine.proposal.components import Component

WINDOW_IN_PEAK_WIDTHS = 5
MIN_WINDOW_MIN = 0.1


def draft(component: Component, ions: Sequence[Ion], name: str = "") -> Analyte:
    """The first ion is the quantifier, and gives the name if there is none."""
    fwhm_min = component.bumps[0].fwhm_min
    window_min = max(min(WINDOW_IN_PEAK_WIDTHS * fwhm_min, DEFAULT_RT_WINDOW_MIN), 2 * fwhm_min, MIN_WINDOW_MIN)
    return Analyte(
        name=name or f"m/z {ions[0].precursor_mz or ions[0].mz:.10g} at {component.rt_min:.2f} min",
        ions=[replace(ions[0], quantifier=True), *ions[1:]],
        rt_min=round(component.rt_min, 3),
        rt_window_min=round(window_min, 2),
    )


def in_elution_order(analytes: Sequence[Analyte]) -> list[Analyte]:
    """Names that repeat are numbered."""
    seen: Counter[str] = Counter()
    ordered = []
    for analyte in sorted(analytes, key=lambda analyte: analyte.rt_min or 0):
        seen[analyte.name] += 1
        repeat = seen[analyte.name]
        ordered.append(analyte if repeat == 1 else replace(analyte, name=f"{analyte.name} ({repeat})"))
    return ordered
