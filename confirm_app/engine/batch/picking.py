"""The peak in use for one analyte in one injection: the automatic choice, or an analyst's."""

from contextlib import AbstractContextManager

from msgspec.structs import replace

from confirm_app.engine import peaks
from confirm_app.engine.batch.records import BatchInputs, Decision
from confirm_app.engine.batch.tracing import traced_peak
from confirm_app.engine.errors import InputError
from confirm_app.engine.measurement import Choice, Detection, Doubt, Guide, Peak
from confirm_app.engine.suspects import placed
from confirm_app.engine.traces import Extraction


class UnfitDecision(InputError):
    """A decision that cannot be applied. It may belong to another result than the one that is being judged."""

    key: tuple[int, str]  # the injection's number and the analyte's name


def pick(
    inputs: BatchInputs, number: int, position: int, detection: Detection, guide: Guide, decision: Decision
) -> tuple[Peak | None, list[Doubt]]:
    try:
        return _picked(inputs, number, position, detection, guide, decision)
    except InputError as error:
        unfit = UnfitDecision(error.faults[0].cause, place=error.faults[0].place)
        unfit.key = number, inputs.method.analytes[position].name
        raise unfit from error


def _picked(
    inputs: BatchInputs, number: int, position: int, detection: Detection, guide: Guide, decision: Decision
) -> tuple[Peak | None, list[Doubt]]:
    if inputs.settled and (stored := inputs.settled(number, position)):
        return stored.peak, stored.peak.doubts if stored.peak else []
    if decision.no_peak:
        return None, []
    doubts: list[Doubt] = []
    if decision.overlap == "fit" and not inputs.method.settings.fit_overlaps:
        with _traces(inputs, number) as extraction:
            fitted = peaks.detect_with_fits(extraction, inputs.method, position).candidates
            fitted = [traced_peak(one, extraction, inputs.method, position) for one in fitted]
        detection = replace(detection, candidates=fitted)
    if decision.candidate_rt_min is not None:
        peak: Peak | None = _candidate_at(detection, decision.candidate_rt_min)
    else:
        analyte = inputs.method.analytes[position]
        if guide.place:
            analyte = placed(analyte, guide.place)
        # A suspect that the markers do not place has no time. Any peak of its mass would do, so none is chosen.
        is_lost = analyte.rt_min is None and detection.searched_min is not None
        choice = Choice(None) if is_lost else peaks.choose(detection, analyte, guide)
        peak = None if choice.candidate is None else detection.candidates[choice.candidate]
        doubts = [] if decision.bounds_min else choice.doubts
    if decision.overlap == "fit" and not (peak and peak.fit):
        cause = "the peak overlaps no other, or its traces do not give a close and unique fit"
        raise InputError(cause, place="overlap")
    if peak and peak.fit and (decision.overlap == "drop" or decision.integrates):
        peak = peak.fit.drop
    if decision.integrates:
        peak = _integrated(inputs, number, position, peak, decision)
    return peak, [*doubts, *peak.doubts] if peak else doubts


def _traces(inputs: BatchInputs, number: int) -> AbstractContextManager[Extraction]:
    if inputs.extraction is None:
        raise ValueError("Manual integration needs the injection's traces.")
    return inputs.extraction(number)


def _candidate_at(detection: Detection, rt_min: float) -> Peak:
    around = [peak for peak in detection.candidates if peak.bounds_min[0] <= rt_min <= peak.bounds_min[1]]
    if not around:
        raise InputError(f"there is no candidate peak at {rt_min:.3f} min", place="candidate_rt_min")
    return min(around, key=lambda peak: abs(peak.rt_min - rt_min))


def _integrated(inputs: BatchInputs, number: int, position: int, peak: Peak | None, decision: Decision) -> Peak:
    bounds = decision.bounds_min or (peak.bounds_min if peak else None)
    if bounds is None:
        raise InputError("there is no peak to measure; set its bounds first", place="bounds_min")
    with _traces(inputs, number) as extraction:
        peak = peaks.integrate(
            extraction,
            inputs.method,
            position,
            bounds_min=bounds,
            ion_bounds_min=decision.ion_bounds_min,
            noise_region_min=decision.noise_region_min,
        )
        return traced_peak(peak, extraction, inputs.method, position)
