"""A second look at the few peaks that are untidy, one analyte at a time: double tops, backgrounds and overlaps.

Each step proposes new regions. They are measured together, by the same code as any other.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from confirm_app.engine.method import Settings
from confirm_app.engine.peaks.backgrounds import on_its_background
from confirm_app.engine.peaks.double_tops import joined_where
from confirm_app.engine.peaks.finding import Found
from confirm_app.engine.peaks.measuring import Measured, RegionMeasurement, measure
from confirm_app.engine.peaks.overlaps import is_high_at, overlapping
from confirm_app.engine.peaks.partners import size
from confirm_app.engine.peaks.saturation import with_saturation
from confirm_app.engine.peaks.separations import Separation, separate
from confirm_app.engine.peaks.sites import PeakRegion
from confirm_app.engine.peaks.stack import Member, stacks

CONTENDER = 0.02  # of the largest peak's size; a smaller one is chosen only for lying at the expected time


class Fitted(NamedTuple):
    separation: Separation
    measurement: RegionMeasurement  # of what is left of the traces without the baseline and the neighbours


# By a region's place among its analyte's: the fitted peaks that replace it. An empty list: no sound fit was found.
Fits = dict[int, list[Fitted]]


def measured(regions: Sequence[PeakRegion], settings: Settings) -> list[RegionMeasurement]:
    """Of any analytes."""
    by_member: dict[Member, list[int]] = defaultdict(list)
    for place, region in enumerate(regions):
        by_member[region.member].append(place)
    measurements: dict[int, RegionMeasurement] = {}
    for stack in stacks(list(by_member)):
        places = [place for one in stack.members for place in by_member[one]]
        measurements |= dict(zip(places, measure(stack, [regions[place] for place in places], settings), strict=True))
    return [measurements[place] for place in range(len(regions))]


def join_double_tops(found: Mapping[Member, Found], standards: Mapping[int, int], settings: Settings) -> None:
    """`standards` has the position of each analyte's labelled standard. Those are settled first."""
    labelled = set(standards.values())
    several = [one for one, own in found.items() if len(own.peaks) > 1]
    proposed = {
        one: joined_where(found[one].peaks, lambda tops: tops.are_folded() or tops.are_one_substance())
        for one in several
        if one.position in labelled
    }
    _settle(found, proposed, settings)
    of_standards: dict[int | None, list[Measured]] = defaultdict(list)
    for one, own in found.items():
        if one.position in labelled:
            of_standards[one.position] += own.peaks

    def proposal(one: Member) -> list[Measured | PeakRegion]:
        standard = of_standards[standards.get(one.position)]
        return joined_where(found[one].peaks, lambda tops: tops.are_folded() or tops.are_shared_with(standard))

    _settle(found, {one: proposal(one) for one in several if one.position not in labelled}, settings)


def _settle(
    found: Mapping[Member, Found], proposed: Mapping[Member, list[Measured | PeakRegion]], settings: Settings
) -> None:
    measurements = iter(
        measured([item for own in proposed.values() for item in own if isinstance(item, PeakRegion)], settings)
    )
    for one, own in proposed.items():
        found[one].peaks = [(item, next(measurements)) if isinstance(item, PeakRegion) else item for item in own]


def _is_contender(peak: Measured, peaks: list[Measured]) -> bool:
    """Real traces are full of small bumps. Time is spent only on a peak that might be chosen."""
    region, measurement = peak
    member = region.member
    if len(peaks) == 1 or not member.is_wanted(region.bounds_min):
        return member.is_wanted(region.bounds_min)
    start_min, end_min = region.bounds_min
    if start_min <= (member.expected_min or 0) <= end_min:
        return True
    has_signal = 2 * (len(measurement.clear) + len(measurement.misshapen)) > len(member.ions)
    return has_signal and size(measurement.ions) > CONTENDER * max(size(other.ions) for _, other in peaks)


def follow_backgrounds(found: Mapping[Member, Found], settings: Settings) -> None:
    """A curve replaces the straight baseline unless a strong ion would lose its peak by it."""
    proposed = [
        (own, place, region)
        for own in found.values()
        for place, peak in enumerate(own.peaks)
        if _is_contender(peak, own.peaks) and (region := on_its_background(*peak))
    ]
    for (own, place, region), measurement in zip(
        proposed, measured([region for *_, region in proposed], settings), strict=True
    ):
        if set(measurement.clear).issuperset(own.peaks[place][1].strong) and measurement.clear:
            own.peaks[place] = region, measurement


def fit_overlaps(found: Mapping[Member, Found], settings: Settings) -> dict[Member, Fits]:
    """Leaves `found` as it is, since every fitted peak keeps its drop."""
    fits: dict[Member, Fits] = defaultdict(dict)
    proposed: list[tuple[list[Fitted], Separation]] = []
    for one, own in found.items():
        for run in overlapping(own.peaks):
            for place, parts in _separated(one, own.peaks, run):
                fits[one][place] = []
                proposed += [(fits[one][place], part) for part in parts]
    measurements = measured([part.region for _, part in proposed], settings)
    for (fitted, part), measurement in zip(proposed, measurements, strict=True):
        fitted.append(Fitted(part, measurement))
    return fits


def _separated(one: Member, peaks: list[Measured], run: range) -> Iterator[tuple[int, list[Separation]]]:
    """The regions whose figures the overlap affects. A tall peak beside a small one keeps its plain ones."""
    group = peaks[run.start : run.stop]
    if any(region.curves for region, _ in group) or not any(_is_contender(peak, peaks) for peak in group):
        return
    start_min = peaks[run.start - 1][0].bounds_min[1] if run.start else one.grid_min.item(0)
    end_min = peaks[run.stop][0].bounds_min[0] if run.stop < len(peaks) else one.grid_min.item(-1)
    by_region = separate(
        [(region, with_saturation(measurement, one.traces)) for region, measurement in group], (start_min, end_min)
    )
    for place, peak in zip(run, group, strict=True):
        parts = by_region[place - run.start] if by_region else []
        touched = (place > run[0] and is_high_at(peak, 0)) or (place < run[-1] and is_high_at(peak, 1))
        hides_one = len(parts) > 1 or any(part.hides_another for part in parts) or (by_region and len(run) == 1)
        if touched or hides_one:
            yield place, parts
