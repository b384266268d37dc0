"""Completes a pair of times of which the analyst gave only one."""

import math

from msgspec.structs import replace

from confirm_app.actions.processing.upgrades import keeping_peaks
from confirm_app.engine.batch.measuring import Measurer
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.measurement import Interval, Peak
from confirm_app.engine.traces import Trace
from confirm_app.errors import Refused
from confirm_app.models import Result
from confirm_app.plots.runs import InjectionTraces
from confirm_app.queries.inputs import batch_inputs, extraction_of, stored_decisions

NOT_GIVEN = math.nan


def with_times_completed(result: Result, decision: Decision) -> Decision:
    """A time that is `NOT_GIVEN` is taken from the peak that the rest of the decision gives, not from the saved one."""
    if _is_open(decision.bounds_min):
        peak = _peak_with(result, replace(decision, bounds_min=None, ion_bounds_min={}, noise_region_min=None))
        bounds_min = _completed(decision.bounds_min, peak.bounds_min if peak else None, "bounds_min")
        decision = replace(decision, bounds_min=bounds_min)
    if any(map(_is_open, decision.ion_bounds_min.values())):
        peak = _peak_with(result, replace(decision, ion_bounds_min={}, noise_region_min=None))
        usual, own = _bounds_of_ions(result, peak) if peak else {}, decision.ion_bounds_min.items()
        completed = {ion: _completed(pair, usual.get(ion), f"ion_bounds_min_{ion}") for ion, pair in own}
        decision = replace(decision, ion_bounds_min=completed)
    if _is_open(decision.noise_region_min):
        run = InjectionTraces("", peak=_peak_with(result, replace(decision, noise_region_min=None)))
        judgement = result.current.outcome.judgement
        base = run.ion_peak(judgement.base_ion if judgement and judgement.base_ion is not None else run.strongest_ion)
        region_min = _completed(decision.noise_region_min, base.noise_region_min if base else None, "noise_region_min")
        decision = replace(decision, noise_region_min=region_min)
    return decision


def ion_bounds(peak: Peak, trace: Trace) -> Interval:
    """The peak's bounds, as far as this ion was acquired. A scheduled transition may begin or end within the peak."""
    if not len(trace.rt_min):
        return peak.bounds_min
    return max(peak.bounds_min[0], float(trace.rt_min[0])), min(peak.bounds_min[1], float(trace.rt_min[-1]))


def outwards(range_min: Interval) -> Interval:
    """To three decimals, so that a bound keeps its scan."""
    return math.floor(range_min[0] * 1000 + 1e-6) / 1000, math.ceil(range_min[1] * 1000 - 1e-6) / 1000


def _bounds_of_ions(result: Result, peak: Peak) -> dict[int, Interval]:
    with extraction_of(result.injection) as extraction:
        return {ion: ion_bounds(peak, trace) for ion, trace in enumerate(extraction.traces(result.position))}


def _is_open(pair: Interval | None) -> bool:
    return pair is not None and any(map(math.isnan, pair))


def _completed(pair: Interval | None, usual_min: Interval | None, field: str) -> Interval:
    if pair and not _is_open(pair):
        return pair
    if pair is None or usual_min is None:
        raise Refused("Give both the start and the end.", field)
    start, end = outwards(usual_min)
    return start if math.isnan(pair[0]) else pair[0], end if math.isnan(pair[1]) else pair[1]


def _peak_with(result: Result, decision: Decision) -> Peak | None:
    batch, own = result.batch, result.injection
    injections = list(batch.injections.all())
    inputs = batch_inputs(batch, injections, stored_decisions(batch))
    inputs = keeping_peaks(inputs, batch, injections, lambda each, position: (each, position) != (own, result.position))
    return Measurer(inputs).measure(own.record, result.position, decision).peak
