"""A fit as lines to draw, for the page and the report."""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.measurement import Peak
from confirm_app.engine.traces import Array, Trace


class FittedIon(NamedTuple):
    """All in the trace's own units. The components stand on the baseline."""

    rt_min: Array
    baseline: Array
    own: Array
    neighbours: list[Array]
    scans_min: Array
    residual: Array  # at each scan: the trace, less the baseline and all components


def fitted_ion(peak: Peak | None, ion: int, trace: Trace) -> FittedIon | None:
    if peak is None or peak.fit is None or (fit := peak.fit.ions[ion]) is None:
        return None
    rt_min, corners = np.array(peak.fit.rt_min), np.array(fit.baseline).T
    components = np.array(fit.amplitudes)[:, None] * np.array(peak.fit.shapes)
    inside = (trace.rt_min >= rt_min[0]) & (trace.rt_min <= rt_min[-1])
    scans_min, baseline = trace.rt_min[inside], np.interp(rt_min, *corners)
    model = np.interp(scans_min, *corners) + np.interp(scans_min, rt_min, components.sum(axis=0))
    neighbours = [baseline + component for component in components[1:] if component.any()]
    return FittedIon(rt_min, baseline, baseline + components[0], neighbours, scans_min, trace.intensity[inside] - model)
