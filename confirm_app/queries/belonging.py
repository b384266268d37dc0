"""Whether an ion of a spectrum rises and falls with the peak."""

from typing import NamedTuple

from confirm_app.engine import peaks
from confirm_app.engine.measurement import Peak
from confirm_app.engine.traces import Trace
from confirm_app.models import Injection, Result
from confirm_app.queries.inputs import extraction_of

BELONGS_FROM = 0.9


class Belonging(NamedTuple):
    where: str  # "sample" or "reference"
    trace: Trace
    base_trace: Trace
    bounds_min: tuple[float, float]
    correlation: float


def belonging(result: Result, mz: float, precursor_mz: float | None = None) -> Belonging | None:
    """From the sample or the reference, whichever speaks more for the ion being the analyte's. None without scans."""
    outcome = result.current.outcome
    found = [_in(result, result.injection, outcome.peak, "sample", mz, precursor_mz)]
    if outcome.reference is not None:
        reference = result.batch.results.get(injection__number=outcome.reference, analyte=result.analyte)
        found.append(_in(result, reference.injection, reference.current.outcome.peak, "reference", mz, precursor_mz))
    sample, *others = found
    return next((other for other in others if other and other.correlation >= BELONGS_FROM), sample) if sample else None


def _in(
    result: Result, injection: Injection, peak: Peak | None, where: str, mz: float, precursor_mz: float | None
) -> Belonging | None:
    method = result.batch.method_version.definition
    ions = method.analytes[result.position].ions
    if peak is None:
        return None
    areas = {i: ion.area for i, ion in enumerate(peak.ions) if ion}
    stage = [i for i in areas if ions[i].precursor_mz == precursor_mz] or ([*areas] if precursor_mz is None else [])
    if not stage:
        return None
    base = max(stage, key=areas.__getitem__)
    with extraction_of(injection) as extraction:
        if extraction.scans(result.position, base) is None:
            return None
        trace = peaks.ion_trace(extraction, method, result.position, base, mz)
        base_trace = extraction.traces(result.position)[base]
    return Belonging(where, trace, base_trace, peak.bounds_min, peaks.coelution(trace, base_trace, peak.bounds_min))
