"""The traces of many analytes, cut to the stretch that is examined and laid out as rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, zip_longest
from operator import is_not

import numpy as np

from confirm_app.engine.errors import InputError
from confirm_app.engine.measurement import Interval
from confirm_app.engine.method import Analyte
from confirm_app.engine.peaks.rows import Indices, Mask, padded
from confirm_app.engine.traces import Array, Trace

FEWEST_POINTS = 3  # a rise, a top and a fall
CANDIDATE_WINDOWS = 2  # candidates are kept this many search windows out, since the internal standard may drift
CONTEXT_MIN = 1.0  # beyond that, for tails, baseline and noise
_MOST_POINTS_AT_ONCE = 500_000  # bounds the memory
_POINTS_WORTH_A_STACK = 50_000  # fewer cost less as padding among longer traces than in a pass of their own
_LARGEST_INTENSITY = 1e38  # what single precision holds


@dataclass(slots=True, eq=False)
class Member:
    """One analyte's part of a stack."""

    position: int  # in the method
    name: str
    traces: list[Trace]  # one for each ion, empty ones too
    lengths: list[int]
    ions: list[int]  # those that have a row
    triggered: list[int]  # those from data-dependent scans
    rows: range = range(0)
    grid_row: int = 0  # the row on whose times the ions are combined
    grid_min: Array = field(init=False)  # those times
    wanted_min: Interval = (-np.inf, np.inf)  # peaks outside it are measured only as neighbours
    expected_min: float | None = None  # the method's time

    def is_wanted(self, bounds_min: Interval) -> bool:
        return bounds_min[1] >= self.wanted_min[0] and bounds_min[0] <= self.wanted_min[1]

    def covers(self, ion: int, span_min: Interval) -> bool:
        """Whether the ion was scanned throughout, give or take one scan."""
        if ion not in self.ions or ion in self.triggered:
            return False
        first_min, last_min = self.traces[ion].rt_min.item(0), self.traces[ion].rt_min.item(-1)
        scan_min = (last_min - first_min) / (self.lengths[ion] - 1)
        return first_min - scan_min <= span_min[0] and span_min[1] <= last_min + scan_min


@dataclass(frozen=True, slots=True)
class Stack:
    """`intensity` is rows x scans, a row for each ion. `count` has their lengths without the padding."""

    members: list[Member]
    rt_min: Array  # a row for each clock
    clock: Indices  # of each row; an analyte's ions mostly share their times
    intensity: Array
    count: Indices
    triggered: Mask  # data-dependent scans beside a continuous trace; they take no part in finding peaks

    def position_of(self, rows: Indices, *times_min: Array) -> list[Indices]:
        """For each time, how many of the row's points come before it."""
        wanted_min, width = np.array(times_min), self.rt_min.shape[1]
        before = self.clock[rows] * width - 1
        last = before + width
        passed = before
        for bit in reversed(range(width.bit_length())):  # bisection, of all rows at once
            tried = np.minimum(passed + (1 << bit), last)
            passed = np.where(self.rt_min.take(tried) < wanted_min, tried, passed)
        return list(np.minimum(passed - before, self.count[rows]))


def candidate_range(analyte: Analyte) -> Interval:
    if analyte.rt_min is None:
        return -np.inf, np.inf
    reach_min = CANDIDATE_WINDOWS * analyte.rt_window_min
    return analyte.rt_min - reach_min, analyte.rt_min + reach_min


def examined_range(analyte: Analyte) -> Interval:
    start, end = candidate_range(analyte)
    return start - CONTEXT_MIN, end + CONTEXT_MIN


def member(position: int, name: str, traces: Sequence[Trace], range_min: Interval) -> Member:
    """An analyte's traces, cut to a range of times."""
    start_min, end_min = range_min
    one = Member(position, name, [], [], [], [])
    whole_min, kept = None, None
    for ion, trace in enumerate(traces):
        if trace.rt_min is not whole_min:
            whole_min = rt_min = trace.rt_min
            kept = None
            if len(rt_min) and (rt_min.item(0) < start_min or rt_min.item(-1) > end_min):
                kept = slice(rt_min.searchsorted(start_min), rt_min.searchsorted(end_min, "right"))
                rt_min = rt_min[kept]
            length = len(rt_min)
        if kept is not None:
            measured_mz = None if trace.measured_mz is None else trace.measured_mz[kept]
            trace = Trace(rt_min, trace.intensity[kept], trace.source, measured_mz)  # ions go on sharing their times
        one.traces.append(trace)
        one.lengths.append(length)
        if length >= FEWEST_POINTS:
            one.ions.append(ion)
        if trace.source.data_dependent:
            one.triggered.append(ion)
    return one


def member_of(position: int, analyte: Analyte, traces: Sequence[Trace]) -> Member:
    start_min, end_min = candidate_range(analyte)
    one = member(position, analyte.name, traces, (start_min - CONTEXT_MIN, end_min + CONTEXT_MIN))
    one.wanted_min, one.expected_min = (start_min, end_min), analyte.rt_min
    return one


def stacks(members: Sequence[Member]) -> Iterator[Stack]:
    """Analytes with traces of similar length share a stack, which keeps the padding small."""
    by_size: dict[int, list[Member]] = defaultdict(list)
    for one in members:
        if one.ions:
            by_size[max(one.lengths).bit_length()].append(one)
    sizes, similar = sorted(by_size), []
    for bits, next_bits in zip_longest(sizes, sizes[1:]):
        similar += by_size[bits]
        rows = sum(len(one.ions) for one in similar)
        if next_bits and rows << next_bits <= _POINTS_WORTH_A_STACK:
            continue
        parts = min(1 + (rows << bits) // _MOST_POINTS_AT_ONCE, len(similar))
        for part in range(parts):
            yield _stacked(similar[part::parts])
        similar = []


def _stacked(members: list[Member]) -> Stack:
    traces = [one.traces[ion] for one in members for ion in one.ions]
    count = np.array([one.lengths[ion] for one in members for ion in one.ions])
    triggered, first = np.zeros(len(count), dtype=bool), 0
    for one in members:
        one.rows, leading = range(first, first + len(one.ions)), one.ions
        if one.triggered and (continuous := [ion for ion in one.ions if ion not in one.triggered]):
            triggered[one.rows], leading = [ion in one.triggered for ion in one.ions], continuous
        longest = max(leading, key=one.lengths.__getitem__)
        if one.expected_min and not one.covers(longest, at_peak := (one.expected_min, one.expected_min)):
            longest = max(leading, key=lambda ion: (one.covers(ion, at_peak), one.lengths[ion]))
        one.grid_row, one.grid_min = first + one.ions.index(longest), one.traces[longest].rt_min
        first = one.rows.stop
    times = [trace.rt_min for trace in traces]
    new_clock = [True, *map(is_not, times, times[1:])]
    intensity = padded([trace.intensity for trace in traces], count)
    if not _is_sound(intensity):
        faulty = next(one for one in members if not _is_sound(intensity[one.rows]))
        raise InputError("a trace holds intensities that are not finite numbers", place=faulty.name)
    rt_min = padded(list(compress(times, new_clock)), count[new_clock])
    return Stack(members, rt_min, np.cumsum(new_clock) - 1, intensity, count, triggered)


def _is_sound(intensity: Array) -> bool:
    return bool(-_LARGEST_INTENSITY < intensity.min() <= intensity.max() < _LARGEST_INTENSITY)
