"""The traces of one packaged data file, against which its recorded areas are held."""

from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path

import numpy as np

from confirm_app.engine.matching.transitions import Transition
from confirm_app.engine.measurement import Peak
from confirm_app.engine.method import Ion, Method
from confirm_app.engine.run import Chromatogram, ascending
from confirm_app.engine.traces import Extraction, FileExtraction, ScanSeries
from confirm_app.evidence.integrals import Signal, area_fault
from confirm_app.evidence.patterns import pattern_fault
from confirm_app.readers.data import open_run
from confirm_app.readers.extraction.chromatograms import TransitionCollector

SAME_ION_DA = 0.5


class RawData:
    def __init__(self, method: Method, extraction: Extraction, original: Callable[[], Path]) -> None:
        self._method, self._extraction, self._original = method, extraction, original

    def area_faults(self, position: int, peak: Peak, *, other_engine: bool) -> Iterator[str]:
        """Another engine may have taken a chromatogram that this one passes over, so then each of the ion's counts."""
        ions, traces = self._method.analytes[position].ions, self._extraction.traces(position)
        for place, (ion, trace, _) in enumerate(zip(ions, traces, peak.ions, strict=True)):
            fault = area_fault(peak, place, Signal(trace.rt_min, trace.intensity))
            if fault and not (other_engine and any(not area_fault(peak, place, s) for s in self._signals_of(ion))):
                yield f"peak.ions[{place}].{fault}"
        for place, pattern in enumerate(peak.isotopes):
            if fault := pattern_fault(pattern, self._series_of(position, pattern.ion)):
                yield f"peak.isotopes[{place}] {fault}"

    def _series_of(self, position: int, ion: int) -> list[ScanSeries]:
        extraction = self._extraction
        own = extraction.scans(position, ion) if ion < len(self._method.analytes[position].ions) else None
        beside = extraction.companions(position) if isinstance(extraction, FileExtraction) else []
        return [*filter(None, [own]), *(series for _, _, series in beside)]

    def _signals_of(self, ion: Ion) -> Iterator[Signal]:
        wanted = ion.precursor_mz or 0.0, ion.mz
        own = [one for one in self._transitions if np.allclose(one.masses, wanted, rtol=0, atol=SAME_ION_DA)]
        yield from (Signal(one.rt_min, one.intensity) for one in own)
        if len(own) > 1:  # one trace may be stored in pieces
            times, intensities = zip(*((one.rt_min, one.intensity) for one in own), strict=True)
            yield Signal(*ascending(np.concatenate(times), np.concatenate(intensities)))

    @cached_property
    def _transitions(self) -> list[Transition]:
        collector = TransitionCollector(ion.precursor_mz or ion.mz for a in self._method.analytes for ion in a.ions)
        with open_run(self._original()) as run:
            for record in run:
                if isinstance(record, Chromatogram):
                    collector.add_chromatogram(record)
                elif record.event.acquisition == "srm":
                    collector.add_srm_scan(record)
        return collector.transitions()
