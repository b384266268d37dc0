"""An analyte in one injection, as the chromatogram figures take it."""

from dataclasses import dataclass, field

import numpy as np

from confirm_app.engine.measurement import Interval, IonPeak, Peak
from confirm_app.engine.traces import Array, Trace
from confirm_app.plots.fitted import FittedIon, fitted_ion


@dataclass(frozen=True)
class InjectionTraces:
    name: str
    traces: list[Trace] = field(default_factory=list)  # none if the file could not be read
    peak: Peak | None = None

    def points(self, ion: int, range_min: Interval) -> tuple[Array, Array]:
        """With one more on either side, so that the line reaches the edge."""
        if ion >= len(self.traces):
            return np.empty(0), np.empty(0)
        trace = self.traces[ion]
        start, end = trace.rt_min.searchsorted(range_min)
        inside = slice(max(start - 1, 0), end + 1)
        return trace.rt_min[inside], trace.intensity[inside].astype(np.float64)

    def highest(self, ions: list[int], range_min: Interval) -> float:
        tops = [
            trace.intensity[(trace.rt_min >= range_min[0]) & (trace.rt_min <= range_min[1])].max(initial=0)
            for ion, trace in enumerate(self.traces)
            if ion in ions
        ]
        return float(max(tops, default=0))

    def ion_peak(self, ion: int) -> IonPeak | None:
        return self.peak.ions[ion] if self.peak else None

    def fitted(self, ion: int) -> FittedIon | None:
        return fitted_ion(self.peak, ion, self.traces[ion]) if self.traces else None

    @property
    def strongest_ion(self) -> int:
        ions = self.peak.ions if self.peak else []
        return max(range(len(ions)), key=lambda i: ion.area if (ion := ions[i]) else -1.0, default=0)

    @property
    def extent_min(self) -> Interval | None:
        return hull(*((float(t.rt_min[0]), float(t.rt_min[-1])) for t in self.traces if len(t.rt_min)))


def hull(*ranges: Interval | None) -> Interval | None:
    given = [interval for interval in ranges if interval]
    return (min(start for start, _ in given), max(end for _, end in given)) if given else None


def widened(range_min: Interval, share: float) -> Interval:
    margin = (range_min[1] - range_min[0]) * share
    return range_min[0] - margin, range_min[1] + margin


Run = InjectionTraces  # the released name
