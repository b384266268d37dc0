"""Carrying a retention time from one injection to another by the markers on either side of it."""

from collections.abc import Sequence
from itertools import pairwise

from confirm_app.engine.table import Marker


def moved_with_markers(rt_min: float, usual: Sequence[Marker], own: Sequence[Marker]) -> float | None:
    """Both lists hold the same markers, by rising index. None: no two found in both lie around the time, in order."""
    pairs = [(a.rt_min, b.rt_min) for a, b in zip(usual, own, strict=True) if a.rt_min and b.rt_min]
    for (usual_start, start), (usual_end, end) in pairwise(pairs):
        if usual_start <= rt_min < usual_end and start < end:
            return start + (end - start) * (rt_min - usual_start) / (usual_end - usual_start)
    return None
