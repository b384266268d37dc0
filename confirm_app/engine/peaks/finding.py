"""From a stack of traces to the measured regions that are peaks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from confirm_app.engine.measurement import Interval
from confirm_app.engine.method import Settings
from confirm_app.engine.peaks.apexes import find_apexes
from confirm_app.engine.peaks.bounds import outline
from confirm_app.engine.peaks.chance import stands_out
from confirm_app.engine.peaks.combining import NOTICEABLE, Combined, combine
from confirm_app.engine.peaks.measuring import NOISELESS_POINTS, RegionMeasurement, is_seen, measure
from confirm_app.engine.peaks.sites import PeakRegion, sites_of
from confirm_app.engine.peaks.stack import Member, Stack

HIGH_AT_END = 5  # times the lower quartile of the trace's levels, which a drifting baseline seldom reaches


@dataclass(slots=True)
class Found:
    peaks: list[tuple[PeakRegion, RegionMeasurement]] = field(default_factory=list)  # in order of time
    faint_min: list[float] = field(default_factory=list)  # several ions peak, or the only one, but chance could do that
    brief_min: list[float] = field(default_factory=list)  # too few scans for a peak: on several ions, or by one scan
    misshapen_min: list[float] = field(default_factory=list)  # lasting signal that does not rise and fall as a peak
    cut_off_min: list[float] = field(default_factory=list)  # the trace starts or ends high above its baseline
    flanks_min: list[Interval] = field(default_factory=list)  # from there to the baseline; no noise is measured in them


def find_peaks(stack: Stack, settings: Settings) -> dict[int, Found]:
    """By the analyte's position in the method."""
    return {one.position: found for one, found in peaks_by_member(stack, settings).items()}


def peaks_by_member(stack: Stack, settings: Settings) -> dict[Member, Found]:
    """For each analyte of the stack that shows anything.

    A region that proves to be no peak is noise, and counts as such: the analyte's other regions are outlined
    and measured again without it, until all that are left hold.
    """
    combined = combine(stack)
    if combined is None:
        return {}
    found: dict[Member, Found] = defaultdict(Found)
    apexes = find_apexes(combined)
    for row, end_min, foot_min in _high_ends(combined, apexes):
        result = found[combined.members[row]]
        result.cut_off_min.append(end_min)
        result.flanks_min.append((min(end_min, foot_min), max(end_min, foot_min)))
    while apexes:
        regions = {
            row: sites_of(combined.members[row], own, found[combined.members[row]].flanks_min)
            for row, own in outline(combined, apexes).items()
        }
        measurements = iter(measure(stack, [region for own in regions.values() for region in own], settings))
        unsettled = {}
        for row, own in regions.items():
            result, measured, holding = found[combined.members[row]], [], []
            for apex, region, measurement in zip(apexes[row], own, measurements, strict=False):
                measured.append((region, measurement))
                if _is_peak(stack, region, measurement, [*(one.bounds_min for one in own), *result.flanks_min]):
                    holding.append(apex)
                elif len(measurement.clear) > 1 or (measurement.clear and _is_lone_ion_seen(measurement)):
                    result.faint_min.append(combined.rt_min.item(row, apex))
                elif len(measurement.brief) > 1 or any(
                    measurement.scans[ion] >= NOISELESS_POINTS - 1 for ion in measurement.brief
                ):
                    result.brief_min.append(combined.rt_min.item(row, apex))
                elif measurement.misshapen:
                    result.misshapen_min.append(combined.rt_min.item(row, apex))
            if len(holding) == len(own):
                result.peaks = measured
            elif holding:
                unsettled[row] = holding
        apexes = unsettled
    return found


def _is_lone_ion_seen(measurement: RegionMeasurement) -> bool:
    """An analyte with one ion has no second to raise the alarm."""
    return len(measurement.ions) == 1 and any(ion and is_seen(ion) for ion in measurement.ions)


def _is_peak(stack: Stack, region: PeakRegion, measurement: RegionMeasurement, peaks_min: list[Interval]) -> bool:
    if measurement.beyond_chance:
        return True
    member = region.member
    return any(
        stands_out(stack, row, ion, peaks_min, strong=position in measurement.strong)
        for position, row in zip(member.ions, member.rows, strict=True)
        if position in measurement.clear and (ion := measurement.ions[position])
    )


def _high_ends(combined: Combined, apexes: dict[int, list[int]]) -> Iterator[tuple[int, float, float]]:
    """The row, the time of its high end, and the time at which the signal has come down or meets a peak."""
    for row, end in np.argwhere(combined.strongest[:, [0, -1]] > 4 * NOTICEABLE).tolist():
        count, inward = combined.count[row], -1 if end else 1
        levels, rt_min = combined.strongest[row, :count][::inward], combined.rt_min[row, :count][::inward]
        usual = max(np.sort(levels)[count // 4], 1)
        if levels[:3].min() > HIGH_AT_END * usual:
            peaks = [count - 1 - apex if end else apex for apex in apexes.get(row, [])]
            yield row, rt_min.item(0), rt_min.item(min([(levels <= max(usual, NOTICEABLE)).argmax(), *peaks]))
