"""Integration between bounds that an analyst has set."""

import math
from collections.abc import Mapping
from types import MappingProxyType

from confirm_app.engine.errors import InputError
from confirm_app.engine.measurement import Interval, Peak
from confirm_app.engine.method import Method
from confirm_app.engine.peaks.acquired import acquired
from confirm_app.engine.peaks.assembling import Assembler
from confirm_app.engine.peaks.finding import Found, find_peaks
from confirm_app.engine.peaks.measuring import measure
from confirm_app.engine.peaks.noise import FEWEST_NOISE_POINTS
from confirm_app.engine.peaks.second_look import follow_backgrounds
from confirm_app.engine.peaks.sites import NOWHERE, PeakRegion, noise_stretches
from confirm_app.engine.peaks.spectra import scans_within
from confirm_app.engine.peaks.stack import FEWEST_POINTS, examined_range, member, stacks
from confirm_app.engine.suspects import placed
from confirm_app.engine.traces import Extraction, FileExtraction, Trace


def integrate(
    extraction: Extraction,
    method: Method,
    analyte_index: int,
    *,
    bounds_min: Interval,
    ion_bounds_min: Mapping[int, Interval] = MappingProxyType({}),
    noise_region_min: Interval | None = None,
) -> Peak:
    """Measures as `detect` does, so a candidate's own bounds give that candidate. Others may hold a shoulder."""
    analyte, traces = method.analytes[analyte_index], extraction.traces(analyte_index)
    if isinstance(extraction, FileExtraction) and analyte_index in extraction.places:
        analyte = placed(analyte, extraction.places[analyte_index])
    _check(bounds_min, traces, FEWEST_POINTS, "bounds_min")
    for ion, own_min in ion_bounds_min.items():
        if not 0 <= ion < len(traces):
            raise InputError(f"{analyte.name} has no ion number {ion}", place="ion_bounds_min")
        _check(own_min, [traces[ion]], FEWEST_POINTS, "ion_bounds_min")
        if not _overlap(own_min, bounds_min):
            raise InputError(
                f"the bounds of m/z {analyte.ions[ion].label} lie outside the peak", place="ion_bounds_min"
            )
    extent_min = _hull(bounds_min, *ion_bounds_min.values())
    if noise_region_min is not None:
        _check(noise_region_min, traces, FEWEST_NOISE_POINTS, "noise_region_min")
        if _overlap(noise_region_min, extent_min):
            raise InputError("the noise region overlaps the peak", place="noise_region_min")

    range_min = _hull(examined_range(analyte), extent_min, noise_region_min or extent_min)
    # Nothing is integrated across a gap: the bounds take the unbroken part of which they hold most.
    parts = acquired([traces], [analyte.rt_min])[0].parts
    part = max(parts, key=lambda part: _scans(part, bounds_min))
    for place, span_min, fewest in (
        ("bounds_min", bounds_min, FEWEST_POINTS),
        ("noise_region_min", noise_region_min, FEWEST_NOISE_POINTS),
    ):
        if span_min and _scans(part, span_min) < fewest:
            cause = f"{span_min[0]:g} to {span_min[1]:g} min lies outside the time range in which the peak was acquired"
            raise InputError(cause, place=place)
    one = member(analyte_index, analyte.name, part, range_min)
    one.expected_min = analyte.rt_min
    stack = next(stacks([one]))
    automatic = find_peaks(stack, method.settings).get(analyte_index, Found())
    follow_backgrounds({one: automatic}, method.settings)
    found = [region for region, _ in automatic.peaks]
    on_curve = next((region for region in found if region.curves and _lies_on(extent_min, region.bounds_min)), None)
    footing_min = _hull(
        bounds_min, *(region.footing_min for region in found if _overlap(region.bounds_min, bounds_min))
    )
    if noise_region_min is None:
        taken = [extent_min, *(region.footing_min for region in found), *automatic.flanks_min]
        noise_min = noise_stretches(one, bounds_min, taken)
    else:
        noise_min = noise_region_min, NOWHERE
    if on_curve and noise_region_min is None and not _overlap(on_curve.noise_before_min, extent_min):
        noise_min = on_curve.noise_before_min, on_curve.noise_after_min
    bounds_min = float(bounds_min[0]), float(bounds_min[1])
    is_own = not ion_bounds_min and any(own.bounds_min == bounds_min for own in found)
    region = PeakRegion(
        one, bounds_min, footing_min, *noise_min, ion_bounds_min, not is_own, on_curve.curves if on_curve else {}
    )
    [measured] = measure(stack, [region], method.settings, shoulders=not is_own)
    return Assembler(extraction, analyte, method.settings, one, [own.bounds_min for own in found]).peak(
        region, measured
    )


def _check(range_min: Interval, traces: list[Trace], fewest: int, place: str) -> None:
    start_min, end_min = range_min
    if not (math.isfinite(start_min) and math.isfinite(end_min) and start_min < end_min):
        raise InputError(f"the start ({start_min:g} min) must come before the end ({end_min:g} min)", place=place)
    times = [trace.rt_min for trace in traces if len(trace.rt_min)]
    if not times:
        raise InputError("the file holds no trace to integrate", place=place)
    first_min, last_min = min(own[0] for own in times), max(own[-1] for own in times)
    # A dragged line may land just past the last point, and so may a time that was rounded to three decimals.
    slack_min = max((last_min - first_min) / max(map(len, times)), 0.001)
    if start_min < first_min - slack_min or end_min > last_min + slack_min:
        cause = (
            f"{start_min:g} to {end_min:g} min is outside the trace, which runs from {first_min:.3f} to {last_min:.3f}"
        )
        raise InputError(cause, place=place)
    if (points := _scans(traces, range_min)) < fewest:
        raise InputError(f"{start_min:g} to {end_min:g} min holds {points} points; {fewest} are needed", place=place)


def _scans(traces: list[Trace], range_min: Interval) -> int:
    return max(len(scans_within(trace.rt_min, range_min)) for trace in traces)


def _overlap(one: Interval, other: Interval) -> bool:
    return one[0] < other[1] and other[0] < one[1]


def _lies_on(bounds_min: Interval, curve_min: Interval) -> bool:
    """A curved baseline is known only between the bounds that it was made for."""
    return curve_min[0] <= bounds_min[0] and bounds_min[1] <= curve_min[1]


def _hull(*ranges: Interval) -> Interval:
    return min(start for start, _ in ranges), max(end for _, end in ranges)
