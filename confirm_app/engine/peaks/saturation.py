"""Tops that a saturated detector has clipped, rounded or folded in.

A detector saturates on the tallest ion first, so that ion's top sags against a weaker one's, while their flanks agree.
Where there is no weaker ion to compare with, only a top far blunter than a normal peak's tells.
"""

import numpy as np
from msgspec.structs import replace

from confirm_app.engine.measurement import IonPeak
from confirm_app.engine.peaks.measuring import SATURATION_SNR, RegionMeasurement
from confirm_app.engine.peaks.rows import levels_at
from confirm_app.engine.traces import Array, Trace

SAG = 0.85  # of the ratio on the flanks; an unsteady spray moves all ions alike, so it leaves the ratio alone
SURE_SAG = 6  # times the scatter between the two ions from scan to scan, since a jagged top sags by chance
WIDER = 1.06  # a top that sags so far makes the ion's area over its height at least this much larger
WEAKER = 0.7  # of the height; ions nearer in height than this may all be saturated
TOP = 0.8  # of the height; the apex of a saturated peak is midway between its crossings of this level
_FLANK = (0.1, 0.5)  # of the height: above the noise, and below any saturation


def with_saturation(measured: RegionMeasurement, traces: list[Trace]) -> RegionMeasurement:
    """Marks the saturated ions, and puts their apexes in the middle of their tops."""
    clear = [(i, ion) for i in measured.strong if (ion := measured.ions[i]) and not ion.truncated]
    clear = [(i, ion) for i, ion in clear if ion.snr is None or ion.snr >= SATURATION_SNR]
    if not clear:
        return measured
    weakest, model = min(clear, key=lambda pair: pair[1].area)
    least_width = WIDER * model.area / model.height
    alike = model.height > WEAKER * max(ion.height for _, ion in clear)
    # A neighbour, or the skim that takes it off, deforms each ion's top in its own way.
    alone = not measured.unresolved and abs(model.baseline[1] - model.baseline[0]) < _FLANK[0] * model.height
    ions = measured.ions
    for position, ion in clear:
        if (
            ion.saturated
            or (alone and alike and position in measured.blunt)
            or (alone and ion.area / ion.height > least_width and _sags(traces[position], ion, traces[weakest], model))
        ):
            ions = [*ions[:position], _centred(ion, traces[position]), *ions[position + 1 :]]
    return measured if ions is measured.ions else measured._replace(ions=ions)


def _net(trace: Trace, ion: IonPeak) -> tuple[Array, Array]:
    """The times of the scans within the ion's bounds, and their heights above its baseline."""
    inside = slice(trace.rt_min.searchsorted(ion.bounds_min[0]), trace.rt_min.searchsorted(ion.bounds_min[1], "right"))
    rt_min = trace.rt_min[inside]
    return rt_min, trace.intensity[inside] - levels_at(ion.baseline_points, rt_min)


def _sags(trace: Trace, ion: IonPeak, weak_trace: Trace, weak: IonPeak) -> bool:
    """On both sides: a neighbour on one ion would spoil the ratio on one flank only."""
    rt_min, net = _net(trace, ion)
    model = np.interp(rt_min, *_net(weak_trace, weak)) / weak.height
    flank = (model > _FLANK[0]) & (model < _FLANK[1])
    parts = model > TOP, flank & (rt_min < weak.rt_min), flank & (rt_min > weak.rt_min)
    if not all(part.any() for part in parts):
        return False
    top, front, back = (net[part].sum() / model[part].sum() for part in parts)
    expected = min(front, back)
    scatter = np.abs(np.diff((net - top * model)[model > _FLANK[0]], 2)).mean() / 2
    return bool(max(front, back) / 2 < expected and top < min(SAG * expected, expected - SURE_SAG * scatter))


def _centred(ion: IonPeak, trace: Trace) -> IonPeak:
    rt_min, net = _net(trace, ion)
    high = np.flatnonzero(net >= TOP * net.max())
    first, last = high[0], high[-1]
    outward = (slice(max(first - 1, 0), first + 1), slice(last + 1, last - 1 if last else None, -1))
    edges_min = [np.interp(TOP * net.max(), net[edge], rt_min[edge]) for edge in outward]
    # Smoothing overshoots at the corners of a flat top.
    return replace(ion, saturated=True, rt_min=float(np.mean(edges_min)), height=min(ion.height, float(net.max())))
