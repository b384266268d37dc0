"""A peak's place among its neighbours: its bounds, where its baseline is anchored, and where noise can be measured."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from confirm_app.engine.measurement import Interval, Polyline
from confirm_app.engine.peaks.bounds import Outline
from confirm_app.engine.peaks.stack import Member

NOISE_WIDTHS = 2  # of the peak between its bounds: about five widths at half height
NOISE_POINTS = 20  # at least, where the trace has them; the spread of fewer falls well short of the noise
SHORT_NOISE_POINTS = 10  # a nearer stretch this long is preferred to a longer one farther off
NOWHERE = (0.0, -1.0)  # an empty stretch


class PeakRegion(NamedTuple):
    member: Member
    bounds_min: Interval
    footing_min: Interval  # the baseline is anchored just outside; wider than the bounds where peaks touch
    noise_before_min: Interval
    noise_after_min: Interval
    ion_bounds_min: Mapping[int, Interval] = {}
    is_set: bool = False  # by an analyst or by the method, and not found
    curves: Mapping[int, Polyline] = {}  # by ion: what lies under the peak, in place of a straight baseline
    is_fitted: bool = False  # the curves include its neighbours


def sites_of(member: Member, outlines: Sequence[Outline], flanks_min: Sequence[Interval]) -> list[PeakRegion]:
    """Peaks that touch share one footing. `flanks_min` are cut-off peaks at the trace's ends, which are no noise."""
    if len(outlines) == 1:
        bounds_min = outlines[0].start_min, outlines[0].end_min
        return [
            PeakRegion(member, bounds_min, bounds_min, *noise_stretches(member, bounds_min, [bounds_min, *flanks_min]))
        ]
    groups: list[list[Outline]] = []
    for peak in outlines:
        if peak.joined:
            groups[-1].append(peak)
        else:
            groups.append([peak])
    taken = [(group[0].start_min, group[-1].end_min) for group in groups]
    regions = []
    for group, span_min in zip(groups, taken, strict=True):
        for peak in group:
            bounds_min = peak.start_min, peak.end_min
            noise = noise_stretches(member, bounds_min, [*taken, *flanks_min])
            regions.append(PeakRegion(member, bounds_min, bounds_min if peak.rider else span_min, *noise))
    return regions


def noise_stretches(member: Member, bounds_min: Interval, taken: Sequence[Interval]) -> tuple[Interval, Interval]:
    """The nearest peak-free stretch before the bounds and after them. `taken` includes the peak itself."""
    start_min, end_min = member.grid_min.item(0), member.grid_min.item(-1)
    step_min = (end_min - start_min) / (len(member.grid_min) - 1)
    width_min = bounds_min[1] - bounds_min[0]
    wanted_min, enough_min = max(NOISE_WIDTHS * width_min, NOISE_POINTS * step_min), SHORT_NOISE_POINTS * step_min
    before, after = [], []
    free_min = start_min - step_min / 2
    for busy_min, until_min in [*sorted(taken), (end_min + step_min, end_min)]:
        if busy_min > free_min:
            gap = free_min + step_min / 4, busy_min - step_min / 4
            if busy_min <= bounds_min[0]:
                before.append((-gap[1], -gap[0]))  # mirrored, so that both sides run away from the peak
            else:
                after.append(gap)
        free_min = max(free_min, until_min)
    near_min, far_min = _stretch(before[::-1], wanted_min, enough_min, width_min / 4)
    first = max(-far_min, start_min), -near_min
    near_min, far_min = _stretch(after, wanted_min, enough_min, width_min / 4)
    return first if before else NOWHERE, (near_min, min(far_min, end_min)) if after else NOWHERE


def _stretch(gaps: list[Interval], wanted_min: float, enough_min: float, clearance_min: float) -> Interval:
    """Keeps clear of the feet of peaks as far as the gap allows."""
    if not gaps:
        return NOWHERE
    start, end = gaps[0] if len(gaps) == 1 else max(gaps, key=lambda gap: min(gap[1] - gap[0], enough_min))
    start += min(clearance_min, max(end - start - enough_min, 0) / 2)
    return start, min(start + wanted_min, end)


Site = PeakRegion  # the released name
