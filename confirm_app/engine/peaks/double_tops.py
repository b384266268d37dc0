"""Two maxima that are one peak: a top that saturation has folded in, or one that the labelled standard shares."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from confirm_app.engine.measurement import IonPeak
from confirm_app.engine.peaks.measuring import Measured, RegionMeasurement
from confirm_app.engine.peaks.sites import PeakRegion
from confirm_app.engine.peaks.stack import Member
from confirm_app.engine.traces import Array

SAME_CEILING = 0.95  # both horns of a folded top reach the detector's limit, so they are this alike in height
SHALLOW = 0.3  # of the lower top: a valley below this parts two peaks, such as the isomers of a standard
MINOR_TOP = 0.2  # of the higher top: a lower one is an impurity
SAME_PATTERN = 1.5  # how far the proportions of the ions may differ between two tops of one substance
SAME_PROPORTION = 2.0  # and how far the proportion of the two tops, between an analyte and its standard


def joined_where(peaks: Sequence[Measured], is_one: Callable[["Tops"], bool]) -> list[Measured | PeakRegion]:
    """The peaks, with a region that is yet to be measured in place of each run of tops that are one peak."""
    result: list[Measured | PeakRegion] = list(peaks[:1])
    for earlier, later in pairwise(peaks):
        touching = earlier[0].bounds_min[1] == later[0].bounds_min[0]
        if touching and earlier[1].clear and later[1].clear and is_one(Tops(earlier, later)):
            last = result.pop()
            result.append(_united(last if isinstance(last, PeakRegion) else last[0], later[0]))
        else:
            result.append(later)
    return result


def _united(earlier: PeakRegion, later: PeakRegion) -> PeakRegion:
    return earlier._replace(
        bounds_min=(earlier.bounds_min[0], later.bounds_min[1]),
        footing_min=(
            min(earlier.footing_min[0], later.footing_min[0]),
            max(earlier.footing_min[1], later.footing_min[1]),
        ),
        noise_after_min=later.noise_after_min,
    )


class Tops:
    """Two peaks that touch."""

    def __init__(self, earlier: Measured, later: Measured) -> None:
        region = earlier[0]
        self.times_min = np.array([_tallest(earlier[1]).rt_min, region.bounds_min[1], _tallest(later[1]).rt_min])
        # A row for each ion, with its levels at the first top, in the valley and at the second top.
        self.levels = _levels(region.member, self.times_min, (region.footing_min[0], later[0].footing_min[1]))

    def are_folded(self) -> bool:
        """An ion has two equal horns. Another has horns just as high, or else its apex between them."""
        first, valley, second = self.levels.T
        lower, higher = np.minimum(first, second), np.maximum(first, second)
        horned = (lower > SAME_CEILING * self.levels.max()) & (valley < lower)
        return bool(
            horned.sum() > 1 or (horned.any() and ((valley > higher) & (valley > self.levels.max() / 100)).any())
        )

    def are_one_substance(self) -> bool:
        """For a labelled standard, which is known to be pure."""
        first, valley, second = self.levels.sum(axis=0)
        lower = min(first, second)
        return bool(valley > SHALLOW * lower and lower > MINOR_TOP * max(first, second) and self._match())

    def are_shared_with(self, standard: Sequence[Measured]) -> bool:
        """Whether one peak of the standard spans both tops, in about the same proportion."""
        first_min, _, second_min = self.times_min
        for region, _ in standard:
            if region.bounds_min[0] < first_min and second_min < region.bounds_min[1]:
                theirs = _levels(region.member, self.times_min, region.footing_min).sum(axis=0)
                ours = self.levels.sum(axis=0)
                # A single top that lies between ours is no double top, and nor is a tail.
                is_double = min(theirs[::2]) > max(MINOR_TOP * theirs.max(), theirs[1] / SAME_PATTERN)
                return bool(is_double and _alike(ours[::2], theirs[::2], SAME_PROPORTION) and self._match())
        return False

    def _match(self) -> bool:
        """Of the ions that matter, at most one in four may differ, for it may carry an interference."""
        first, _, second = self.levels[self.levels.max(axis=1) > self.levels.max() / 10].T
        if min(first.min(), second.min()) <= 0:
            return False
        off = np.abs(np.log(first / second) - np.median(np.log(first / second)))
        return bool(4 * (off > np.log(SAME_PATTERN) / (1 + (len(off) == 2))).sum() <= len(off))


def _tallest(measured: RegionMeasurement) -> IonPeak:
    return max((ion for position in measured.clear if (ion := measured.ions[position])), key=lambda ion: ion.height)


def _levels(member: Member, times_min: Array, footing_min: tuple[float, float]) -> Array:
    """Above the lower of each trace's two feet."""
    traces = (member.traces[ion] for ion in member.ions)
    values = np.array([np.interp([*times_min, *footing_min], trace.rt_min, trace.intensity) for trace in traces])
    return values[:, :-2] - values[:, -2:].min(axis=1, keepdims=True)


def _alike(ours: Array, theirs: Array, factor: float) -> bool:
    one, other = ours[0] * theirs[1], ours[1] * theirs[0]
    return bool(0 < max(one, other) < factor * min(one, other))
