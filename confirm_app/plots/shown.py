"""The traces and peaks that a result is seen against."""

from dataclasses import dataclass

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.measurement import Interval, Peak
from confirm_app.engine.method import Analyte
from confirm_app.plots.runs import InjectionTraces


@dataclass(frozen=True)
class Chromatograms:
    analyte: Analyte
    outcome: Outcome
    sample: InjectionTraces
    reference: InjectionTraces | None
    standard: InjectionTraces | None  # the internal standard in the sample
    reference_standard: InjectionTraces | None
    blanks: list[InjectionTraces]  # the nearest, and one with a peak if that is another
    candidates: list[Peak]
    saved_peak: Peak | None  # differs from the sample's in a preview, which keeps its axes still

    @property
    def base_ion(self) -> int:
        judged = self.outcome.judgement.base_ion if self.outcome.judgement else None
        if judged is not None:
            return judged
        return (self.sample if self.sample.peak or not self.reference else self.reference).strongest_ion

    @property
    def noise_region_min(self) -> Interval | None:
        base = self.sample.ion_peak(self.base_ion)
        return base.noise_region_min if base else None

    @property
    def other_candidates(self) -> list[Peak]:
        start, end = self.sample.peak.bounds_min if self.sample.peak else (0, 0)
        return [peak for peak in self.candidates if not start <= peak.rt_min <= end]
