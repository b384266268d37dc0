"""Telling a scan range that was set from one that only follows the signal."""

from dataclasses import dataclass, field

from msgspec.structs import replace

from confirm_app.engine.matching.coverage import POINT_RANGE_DA
from confirm_app.engine.run import Range, ScanEvent

MAX_SET_RANGES = 8  # of one kind of scan, with limits that are no round numbers


@dataclass(slots=True)
class _Seen:
    extent: Range
    ranges: set[Range] = field(default_factory=set)


class RangeSettler:
    """Some converters give the extent of each scan's signal as its range. An ion outside it was scanned and not
    seen, so its trace needs a zero there. Such scans are given the extent of all the signal so far."""

    def __init__(self) -> None:
        self._seen: dict[ScanEvent, _Seen] = {}

    def settled(self, event: ScanEvent) -> ScanEvent:
        if len(event.mz_ranges) != 1 or event.acquisition not in ("full_scan", "product_scan"):
            return event
        low, high = mz_range = event.mz_ranges[0]
        if high - low <= POINT_RANGE_DA or low % 0.5 == high % 0.5 == 0:
            return event
        seen = self._seen.setdefault(replace(event, mz_ranges=()), _Seen(mz_range))
        seen.extent = min(low, seen.extent[0]), max(high, seen.extent[1])
        if mz_range in seen.ranges:
            return event
        if len(seen.ranges) < MAX_SET_RANGES:
            seen.ranges.add(mz_range)
            return event
        return replace(event, mz_ranges=(seen.extent,), range_follows_signal=True)
