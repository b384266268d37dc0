"""Candidates for an analyte that has only data-dependent scans, and so no chromatogram to show a peak."""

import numpy as np

from confirm_app.engine.measurement import Interval
from confirm_app.engine.peaks.stack import Member

BURST_GAP_MIN = 0.1  # scans further apart than this are taken for different peaks
_MARGIN_MIN = 0.005  # gives a burst of one scan bounds that are apart


def has_only_triggered_scans(member: Member) -> bool:
    scanned = {ion for ion, length in enumerate(member.lengths) if length} if member.triggered else None
    return scanned.issubset(member.triggered) if scanned else False


def bursts(member: Member) -> list[tuple[float, Interval]]:
    """For each run of scans that hold any of the ions: the time of its strongest scan, and its extent."""
    times, scan = np.unique(np.concatenate([trace.rt_min for trace in member.traces]), return_inverse=True)
    summed = np.bincount(scan, np.concatenate([trace.intensity for trace in member.traces]))
    holding = np.flatnonzero(summed > 0)
    breaks = np.flatnonzero((np.diff(holding) > 1) | (np.diff(times[holding]) > BURST_GAP_MIN)) + 1
    return [
        (times.item(run[summed[run].argmax()]), (times.item(run[0]) - _MARGIN_MIN, times.item(run[-1]) + _MARGIN_MIN))
        for run in np.split(holding, breaks)
        if len(run)
    ]
