"""Ions elute together. Signal whose apex lies apart from the peak's time belongs to another substance."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from confirm_app.engine.measurement import IonPeak, Peak
from confirm_app.engine.peaks.measuring import is_seen
from confirm_app.engine.traces import Trace

OWN_SHARE = 0.7  # of its height: an ion that is this high at the peak's time has a broad, double or jagged top there
SUMMED_SHARE = 0.25  # the same within bounds that a person set, where isomers may take turns at being the tallest
BESIDE_WIDTHS = 2  # at half height; an ion's peak further off than this has nothing to do with ours


def displaced_ions(ions: Sequence[IonPeak | None], lead: IonPeak, traces: list[Trace], *, summed: bool) -> list[int]:
    """Those whose apex lies more than half the peak's width, plus one scan, from the lead ion's."""
    if lead.fwhm_min is None:
        return []
    return [
        position
        for position, ion in enumerate(ions)
        if ion
        and abs(ion.rt_min - lead.rt_min) > lead.fwhm_min / 2
        and _is_apart(ion, traces[position], lead.rt_min, lead.fwhm_min, summed)
    ]


def _is_apart(ion: IonPeak, trace: Trace, rt_min: float, fwhm_min: float, summed: bool) -> bool:
    times = trace.rt_min
    scan_min = (times.item(-1) - times.item(0)) / (len(times) - 1)
    if abs(ion.rt_min - rt_min) <= fwhm_min / 2 + scan_min or not is_seen(ion):
        return False
    if not times.item(0) < rt_min < times.item(-1):
        return False  # the trace stops before the apex, which has a doubt of its own
    near_min = rt_min + np.array([-1, 0, 1]) * fwhm_min / 8
    level = np.interp(near_min, times, trace.intensity).mean() - np.interp(rt_min, ion.bounds_min, ion.baseline)
    return bool(level < (SUMMED_SHARE if summed else OWN_SHARE) * ion.height)


def with_ions_beside(peaks: list[Peak]) -> list[Peak]:
    """Marks as displaced the ions that a candidate lacks and a close neighbour has."""

    def marked(peak: Peak) -> Peak:
        near = [other for other in peaks if abs(other.rt_min - peak.rt_min) <= BESIDE_WIDTHS * (peak.fwhm_min or 0)]
        beside = {
            position
            for position, ion in enumerate(peak.ions)
            if not (ion and is_seen(ion)) and any((theirs := o.ions[position]) and is_seen(theirs) for o in near)
        }
        return replace(peak, displaced=sorted(beside.union(peak.displaced))) if beside else peak

    return list(map(marked, peaks)) if len(peaks) > 1 else peaks
