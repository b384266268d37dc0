"""Which parts of a trace are data. Gaps in acquisition are not, and nor are the zeros that pad a scheduled window.

Every later step sees an unbroken stretch of real scans, so it treats the edge of a gap like the end of a trace.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Interval
from confirm_app.engine.run import Values
from confirm_app.engine.traces import Array, Trace

GAP_STEPS = 5  # a gap is this many times the usual step; changes of polarity or dwell time stay below it
LONG_GAP_MIN = 0.05  # on a quiet baseline, a shorter pause is the instrument taking other scans
HIGH_AT_GAP = 0.1  # of the trace's range: from here up, a pause may hide a part of a peak
ZERO_RUN = 4  # fewer zeros in a row are dropouts
FEWEST_IN_WINDOW = 16  # scans; fewer cannot show whether they are a baseline or a peak
CHANCE_OF_ZEROS = 1e-4  # a run of zeros that the background beside it gives more rarely than this is padding
LEVEL = (0.15, 0.8)  # a background rises by less than the first share; a noisy one may reach the second by chance
_STEPS_AROUND = 5  # on each side, for the usual step


class Acquired(NamedTuple):
    """Of one analyte."""

    parts: list[list[Trace]]  # in order of time; each has an unbroken trace for every ion, which may be empty
    stretches_min: list[list[Interval]]  # for each ion, the times that those traces cover


def acquired(analytes: Sequence[list[Trace]], expected_min: Sequence[float | None]) -> list[Acquired]:
    """For each analyte's traces. An ion with a gap of its own keeps the stretch nearest the expected time."""
    uneven = _uneven_clocks(analytes)
    found = []
    for traces, rt_min in zip(analytes, expected_min, strict=True):
        if any(id(trace.rt_min) in uneven or _may_be_padded(trace) for trace in traces):
            parts = _parts(traces, rt_min or 0.0)
            covered = [[span for part in parts for span in _span(part[ion])] for ion in range(len(traces))]
            found.append(Acquired(parts, covered))
        else:
            found.append(Acquired([traces], list(map(_span, traces))))
    return found


def _span(trace: Trace) -> list[Interval]:
    return [(trace.rt_min.item(0), trace.rt_min.item(-1))] if len(trace.rt_min) else []


def _uneven_clocks(analytes: Sequence[list[Trace]]) -> set[int]:
    """A quick first look, at all traces at once: the ids of the time arrays that have a step far above their mean."""
    clocks = {id(trace.rt_min): trace.rt_min for traces in analytes for trace in traces if len(trace.rt_min) > 2}
    if not clocks:
        return set()
    sizes, times = np.array(list(map(len, clocks.values()))), np.concatenate(list(clocks.values()))
    ends = sizes.cumsum()
    steps = np.diff(times, append=0.0)
    steps[ends - 1] = 0
    mean = (times[ends - 1] - times[ends - sizes]) / (sizes - 1)
    uneven = np.maximum.reduceat(steps, ends - sizes) > GAP_STEPS / 2 * mean
    return {key for key, is_uneven in zip(clocks, uneven.tolist(), strict=True) if is_uneven}


def _may_be_padded(trace: Trace) -> bool:
    """Only a stored chromatogram can be. In a trace taken from scans, a zero is a scan that saw nothing."""
    return trace.measured_mz is None and int(np.count_nonzero(trace.intensity)) <= len(trace.intensity) - ZERO_RUN


def _parts(traces: list[Trace], expected_min: float) -> list[list[Trace]]:
    """A part ends where no ion was acquired."""
    stretches = [[] if trace.source.data_dependent else _stretches(trace, traces) for trace in traces]
    spans = sorted(span for own in stretches for stretch in own for span in _span(stretch))
    cuts_min, reached_min = [-np.inf], np.inf
    for start_min, end_min in spans:
        if start_min > reached_min:
            cuts_min.append((reached_min + start_min) / 2)
        reached_min = end_min if reached_min == np.inf else max(reached_min, end_min)

    def distance(stretch: Trace) -> float:
        return max(stretch.rt_min.item(0) - expected_min, expected_min - stretch.rt_min.item(-1))

    def within(trace: Trace, own: list[Trace], start_min: float, end_min: float) -> Trace:
        if trace.source.data_dependent:
            return trace.part(slice(*trace.rt_min.searchsorted([start_min, end_min])))
        inside = [stretch for stretch in own if start_min < stretch.rt_min[0] < end_min]
        return min(inside, key=distance) if inside else trace.part(slice(0))

    return [
        [within(trace, own, *span) for trace, own in zip(traces, stretches, strict=True)]
        for span in pairwise([*cuts_min, np.inf])
    ]


def _stretches(trace: Trace, siblings: list[Trace]) -> list[Trace]:
    if not len(trace.rt_min):
        return []
    windows = [trace.part(window) for window in _windows(trace, siblings)] or [trace]
    return [
        window.part(slice(first, end)) if end - first < len(window.rt_min) else window
        for window in windows
        for first, end in pairwise([0, *_after_gaps(window.rt_min, window.intensity), len(window.rt_min)])
    ]


def _after_gaps(rt_min: Array, intensity: Values) -> list[int]:
    """The first scan after each gap."""
    steps = np.diff(rt_min)
    if len(steps) < 2:
        return []
    found = []
    for step in np.flatnonzero(steps > GAP_STEPS / 2 * steps.mean()).tolist():
        usual = np.median(steps[max(step - _STEPS_AROUND, 0) : step + _STEPS_AROUND + 1])
        if steps[step] > GAP_STEPS * usual > 0 and not _is_bridged(rt_min, intensity - intensity.min(), step):
            found.append(step + 1)
    return found


def _is_bridged(rt_min: Array, level: Values, before: int) -> bool:
    """Whether a straight line can stand in for the missing scans: the gap is short beside the peak that it lies in."""
    gap_min, edge = rt_min[before + 1] - rt_min[before], level[before : before + 2].max()
    if edge <= HIGH_AT_GAP * level.max():
        return bool(gap_min < LONG_GAP_MIN)
    low = np.flatnonzero(level < edge / 2)
    first = min(low[low <= before].max(initial=-1) + 1, before)
    last = max(low[low > before].min(initial=len(level)) - 1, before + 1)
    high_min = rt_min[last] - rt_min[first] - gap_min
    return bool(gap_min < (high_min / 2 if last - first > GAP_STEPS else LONG_GAP_MIN / GAP_STEPS))


def _windows(trace: Trace, siblings: list[Trace]) -> list[slice]:
    """The scheduled windows of a padded trace; none if its zeros are a true baseline.

    A peak on a true zero baseline rises from its first scan on. A window starts or ends on a level background, which
    stops dead. Or it is cut through a peak, and then all ions start and stop on the same scan.
    """
    if not _may_be_padded(trace) or not (nonzero := np.flatnonzero(trace.intensity)).size:
        return []
    # Among sparse counts, short runs of zeros are usual. Only a far longer one lies between two windows.
    runs = np.diff(nonzero) - 1
    usual_run = np.quantile(runs, 0.9) if len(runs) >= FEWEST_IN_WINDOW and runs.max() >= ZERO_RUN else 0
    breaks = np.flatnonzero(runs >= ZERO_RUN * (1 + 2 * usual_run))
    firsts, ends = nonzero[[0, *(breaks + 1)]], nonzero[[*breaks, -1]] + 1
    windows = list(map(slice, firsts.tolist(), ends.tolist()))
    padding = len(trace.intensity) - int((ends - firsts).sum())
    return windows if all(_is_window(trace, window, padding, siblings) for window in windows) else []


def _is_window(trace: Trace, window: slice, padding: int, siblings: list[Trace]) -> bool:
    values = trace.intensity[window].astype(np.float64)
    if np.count_nonzero(values) < FEWEST_IN_WINDOW:
        return False
    # A threshold would cut both flanks of a peak at the same level.
    cut_high = max(values[0], values[-1]) > 3 * min(values[0], values[-1]) + HIGH_AT_GAP * values.max()
    scans = max(len(values) // 4, FEWEST_IN_WINDOW // 2)
    for inward, meets_zeros in ((values, window.start > 0), (values[::-1], window.stop < len(trace.intensity))):
        # The other end may be the one that stops dead, from the background's level or above.
        stops_dead = (
            meets_zeros or np.median(inward[-ZERO_RUN:]) > inward[:scans].mean() / 2 > np.ptp(inward[:scans]) / 4
        )
        if (stops_dead or cut_high) and _is_background(inward[:scans], padding):
            return True
    others = [other for other in siblings if other is not trace and len(other.rt_min) == len(trace.rt_min)]
    return cut_high and bool(others) and all(_has_edges(other.intensity, window) for other in others)


def _is_background(inward: Array, padding: int) -> bool:
    """Whether these scans, from a window's edge inward, are a noisy level that would not give so many zeros."""
    outer, inner = np.array_split(inward, 2)
    noise = np.abs(np.diff(inward, 2)).mean() / 2  # about one standard deviation
    chance = 3 * noise * (4 / len(inward)) ** 0.5  # three standard errors of the difference between the halves
    is_level = noise > 0 and abs(inner.mean() - outer.mean()) < np.clip(chance / outer.mean(), *LEVEL) * outer.mean()
    share_of_zeros = (len(inward) - np.count_nonzero(inward) + 1) / (len(inward) + 1)
    return bool(is_level and share_of_zeros**padding < CHANCE_OF_ZEROS)


def _has_edges(intensity: Values, window: slice) -> bool:
    outside = np.r_[intensity[window.start - 1 : window.start], intensity[window.stop : window.stop + 1]]
    return bool(intensity[window.start] and intensity[window.stop - 1] and not outside.any())
