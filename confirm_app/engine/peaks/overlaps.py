"""Where peaks overlap enough to need a fit."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from confirm_app.engine.measurement import IonPeak
from confirm_app.engine.peaks.measuring import Measured, RegionMeasurement

OVERLAP = 0.04  # of the lower peak's height: a drop through a valley below this misplaces under 2 % of its area
STEADY_SNR = 20  # below it, noise alone moves an ion's apex and width by as much as the next two
APEX_OFF = 0.15  # of the width at half height: from here on, an ion may hide a neighbour
WIDTH_OFF = 0.15  # the same for area over height


def overlapping(peaks: Sequence[Measured]) -> Iterator[range]:
    """The runs of regions that share signal, and lone regions whose ions suggest a hidden neighbour."""
    ends = [i + 1 for i, pair in enumerate(pairwise(peaks)) if not _share_signal(*pair)]
    for first, end in pairwise([0, *ends, len(peaks)] if peaks else []):
        if end - first > 1 or _hides_neighbour(peaks[first][1]):
            yield range(first, end)


def strong_ions(measured: RegionMeasurement) -> list[tuple[int, IonPeak]]:
    return [(position, ion) for position in measured.strong if (ion := measured.ions[position])]


def _share_signal(earlier: Measured, later: Measured) -> bool:
    valley_min = earlier[0].bounds_min[1]
    if valley_min != later[0].bounds_min[0] or earlier[0].curves or later[0].curves:
        return False
    return bool(earlier[1].strong and later[1].strong) and (is_high_at(earlier, 1) or is_high_at(later, 0))


def is_high_at(peak: Measured, bound: int) -> bool:
    """Whether an ion has not come down at the peak's start (0) or end (1). A skim's line does not count as down."""
    region, measured = peak
    for position, ion in strong_ions(measured):
        trace = region.member.traces[position]
        level = np.interp(region.bounds_min[bound], trace.rt_min, trace.intensity) - min(ion.baseline)
        if level > OVERLAP * ion.height + (ion.noise or 0):
            return True
    return False


def _hides_neighbour(measured: RegionMeasurement) -> bool:
    if not measured.strong or len(measured.ions) < 2:
        return False
    if measured.misshapen or measured.unresolved:
        return True
    ions = [ion for _, ion in strong_ions(measured) if ion.snr is None or ion.snr >= STEADY_SNR]
    if len(ions) < 2:
        return False
    times, widths_s = [ion.rt_min for ion in ions], [ion.area / ion.height for ion in ions]
    apart = 60 * (max(times) - min(times)) / min(widths_s) / APEX_OFF
    wider = (max(widths_s) / min(widths_s) - 1) / WIDTH_OFF
    return max(apart, wider) > (0.5 if measured.shouldered else 1)  # a shoulder that all ions share alike is no sign
