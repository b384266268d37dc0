"""Whether an ion of a spectrum rises and falls with the peak."""

from typing import NamedTuple

import numpy as np

from confirm_app.engine import peaks
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.measurement import BELONGS_FROM, Peak
from confirm_app.engine.peaks.spectra import scans_within
from confirm_app.engine.traces import Trace
from confirm_app.models import Injection, Result
from confirm_app.queries.inputs import extraction_of

FEWEST_SCANS = 5  # over three or four, noise alone often brings the correlation of a true ion under the limit


class Belonging(NamedTuple):
    where: str  # "sample" or "reference"
    trace: Trace
    base_trace: Trace
    bounds_min: tuple[float, float]
    correlation: float | None  # None: it could not be measured

    @property
    def intensities(self) -> np.ndarray:
        """Of the ion, in each scan within the peak."""
        inside = scans_within(self.trace.rt_min, self.bounds_min)
        return self.trace.intensity[inside.start : inside.stop]

    @property
    def follows(self) -> bool:
        return self.correlation is not None and self.correlation >= BELONGS_FROM

    @property
    def is_foreign(self) -> bool:
        """Only this allows the ion to be set aside."""
        return self.correlation is not None and not self.follows

    @property
    def finding(self) -> str:
        """A sentence, without its full stop."""
        scans, where = len(self.intensities), f"In the {self.where},"
        if self.correlation is None:
            cause = "the base ion does not rise and fall" if self.intensities.any() else "this ion has no signal"
            if scans < FEWEST_SCANS:
                cause = f"the peak has {scans} scan{'s' * (scans != 1)} of this ion, and {FEWEST_SCANS} are needed"
            return f"{where} {cause}, so nothing shows that the ion belongs to another compound"
        if np.ptp(self.intensities) == 0:
            return f"{where} this trace is flat, so it does not follow the peak"
        figure = f"r = {self.correlation:.2f}; an ion of this peak needs at least {BELONGS_FROM:.2f}"
        return f"{where} this trace {'follows' if self.follows else 'does not follow'} the peak ({figure})"


def belonging(
    result: Result, mz: float, precursor_mz: float | None = None, outcome: Outcome | None = None
) -> Belonging | None:
    """From the sample or the reference, whichever speaks more for the ion being the analyte's. None without scans.

    `outcome` gives the peak and the reference. By default it is the saved one.
    """
    outcome = outcome or result.current.outcome
    found = [_in(result, result.injection, outcome.peak, "sample", mz, precursor_mz)]
    if outcome.reference is not None:
        reference = result.batch.results.get(injection__number=outcome.reference, analyte=result.analyte)
        found.append(_in(result, reference.injection, reference.current.outcome.peak, "reference", mz, precursor_mz))
    if found[0] is None:
        return None
    # An injection that lacks the ion says nothing of it. One that has it in too few scans leaves the question open.
    holding = [one for one in found if one and one.intensities.any()]
    return min(holding, key=lambda one: (not one.follows, one.is_foreign), default=found[0])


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
    enough = len(scans_within(trace.rt_min, peak.bounds_min)) >= FEWEST_SCANS
    correlation = peaks.coelution(trace, base_trace, peak.bounds_min) if enough else None
    return Belonging(where, trace, base_trace, peak.bounds_min, correlation)
