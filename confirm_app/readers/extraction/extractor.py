"""One pass over a data file, which gives a trace for each ion of a method."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import accumulate

import numpy as np
from msgspec.structs import replace

from confirm_app.engine.batch.placing import Suspects
from confirm_app.engine.errors import InputError
from confirm_app.engine.inventory import Inventory
from confirm_app.engine.matching import fitness
from confirm_app.engine.matching.choice import AMBIGUOUS, SHARED
from confirm_app.engine.matching.companions import companion_ions
from confirm_app.engine.matching.scans import NOT_TRIGGERED
from confirm_app.engine.matching.targets import Target, targets_for, targets_of
from confirm_app.engine.matching.transitions import Transition, match_transitions
from confirm_app.engine.matching.unlisted import unlisted_transitions
from confirm_app.engine.method import Analyte, Ion, Method
from confirm_app.engine.peaks.detection import detect_some
from confirm_app.engine.run import Chromatogram, Chromatograms
from confirm_app.engine.standards import STANDARDS
from confirm_app.engine.suspects import placed, timed_markers
from confirm_app.engine.traces import IonSource, RunInfo, SuspectWindow, Trace
from confirm_app.readers.data import DataFile
from confirm_app.readers.extraction.chromatograms import TransitionCollector
from confirm_app.readers.extraction.scans import ScanCollector
from confirm_app.readers.extraction.store import Companions, Extracted, StoreWriter


class Extractor:
    def __init__(self, method: Method, store: StoreWriter) -> None:
        self._method = method
        self._store = store
        self._suspects = Suspects(method)
        needs_survey = method.standard in STANDARDS and STANDARDS[method.standard].needs_survey  # a proposal has none
        companions = partial(companion_ions, ionization=method.settings.ionization, needs_survey=needs_survey)
        # The companions follow the method's own analytes and ions. Only scans can give them.
        self._companions = {
            position: replace(analyte, ions=ions)
            for position, analyte in enumerate(method.analytes)
            if (ions := companions(analyte, is_suspect=position in self._suspects.rti))
        }
        self._entries = {position: entry for entry, position in enumerate(self._companions, len(method.analytes))}
        self._targets = list(targets_of(method))
        self._own_count = len(self._targets)
        for position, companion in self._companions.items():
            self._targets += targets_for(self._entries[position], companion, method.settings)
        self._starts = [0, *accumulate(len(one.ions) for one in (*method.analytes, *self._companions.values()))]
        # A suspect's place is known only once the markers are read. Until then it is followed through the whole run.
        for position in self._suspects.rti:
            if method.analytes[position].rt_min is not None:
                self._aim(position, replace(method.analytes[position], rt_min=None))
        self.places: dict[int, SuspectWindow] = {}
        self.companions: dict[int, Companions] = {}
        self.companion_traces: list[list[Extracted]] = []
        self._inventory = Inventory()
        self.unlisted: dict[int, list[Transition]] = {}  # by analyte, once the file is read
        self._transitions = TransitionCollector({t.masses[0] or t.masses[1] for t in targets_of(method)})

    @cached_property
    def _scans(self) -> ScanCollector:
        return ScanCollector(self._targets, self._method.settings, self._inventory, self._store)

    def extract(self, run: DataFile) -> tuple[RunInfo, list[list[Extracted]]]:
        """The traces of each analyte. The scans that they were taken from are in the store."""
        for record in run.grouped():
            if isinstance(record, Chromatograms):
                self._inventory.add_chromatograms(record)
                self._transitions.add_chromatograms(record)
            elif isinstance(record, Chromatogram):
                self._inventory.add_chromatogram(record)
                self._transitions.add_chromatogram(record)
            elif record.event.acquisition == "srm":
                self._inventory.add_scan(record)
                self._transitions.add_srm_scan(record)
            else:
                self._scans.add(record)

        transitions = self._transitions.transitions()
        if self._suspects.rti:
            self._place_suspects(transitions)
        own = self._targets[: self._own_count]
        matches = match_transitions(own, transitions)
        self.unlisted = unlisted_transitions(own, transitions, matches)
        analytes = []
        any_usable = False
        first_reason = ""
        for position, analyte in enumerate(self._method.analytes):
            indexes = self._indexes(position)
            traces = self._traces(indexes, matches[indexes.start : indexes.stop])
            analytes.append(traces)
            if traces and not any_usable:
                any_usable = any(_is_answer(trace.source) for trace in traces)
                first_reason = first_reason or f"{analyte.name}, {analyte.ions[0].label}: {traces[0].source.absent}"

        holds = self._inventory.describe()
        if first_reason and not any_usable:
            detail = self._inventory.advice or first_reason
            raise InputError(f"The file has none of the method's ions. It holds {holds}. {detail}")
        self._take_companions()
        return replace(run.info, holds=holds), analytes

    def _indexes(self, entry: int) -> range:
        return range(self._starts[entry], self._starts[entry + 1])

    def _traces(self, indexes: range, matches: Sequence[Transition | str]) -> list[Extracted]:
        traces = list(map(_from_match, self._targets[indexes.start : indexes.stop], matches))
        return self._with_scans(indexes, traces, list(map(bool, matches))) if self._inventory.events else traces

    def _place_suspects(self, transitions: list[Transition]) -> None:
        method, traces = self._method, {}
        for position in timed_markers(method.analytes):
            indexes = self._indexes(position)
            matches = match_transitions(self._targets[indexes.start : indexes.stop], transitions)
            traces[position] = self._traces(indexes, matches)
        self.places = self._suspects.places(detect_some(_MarkerTraces(traces), method, traces))
        for position in self._suspects.rti:
            analyte, place = method.analytes[position], self.places.get(position)
            self._aim(position, placed(analyte, place) if place else analyte)

    def _aim(self, position: int, analyte: Analyte) -> None:
        """Gives the targets of the analyte and of its companions the times of `analyte`."""
        entries = [(position, analyte)]
        if position in self._companions:
            entries.append((self._entries[position], replace(analyte, ions=self._companions[position].ions)))
        for entry, one in entries:
            indexes = self._indexes(entry)
            self._targets[indexes.start : indexes.stop] = targets_for(entry, one, self._method.settings)

    def _take_companions(self) -> None:
        kinds = {event.acquisition for event in self._inventory.events}
        may_fragment = "product_scan" in kinds or any(event.collision_energy for event in self._inventory.events)
        for position, companion in self._companions.items() if kinds else ():
            if may_fragment or not companion.ions[0].precursor_mz:
                found = list(self._companions_in(self._indexes(self._entries[position])))
                if any(trace.scan_rows is not None for _, trace in found):
                    entry = len(self._method.analytes) + len(self.companion_traces)
                    self.companions[position] = entry, [ion for ion, _ in found]
                    self.companion_traces.append([trace for _, trace in found])

    def _companions_in(self, indexes: range) -> Iterator[tuple[Ion, Extracted]]:
        """No method names a companion's collision energy, so each of several gives a trace."""
        for index, trace in zip(indexes, self._scans.traces(indexes), strict=True):
            ion = self._targets[index].ion
            if ion.precursor_mz and trace.source.absent.startswith(AMBIGUOUS):
                yield from self._scans.at_each_energy(index)
            else:
                yield ion, trace

    def _with_scans(self, indexes: Sequence[int], traces: list[Extracted], near: list[bool]) -> list[Extracted]:
        """The ions of one MS stage all come from chromatograms or all from scans, so that their ratios are sound."""
        from_scans = self._scans.traces(indexes)
        ions = [self._targets[index].ion for index in indexes]
        acquisition = self._method.settings.acquisition
        for is_product in (False, True):
            stage = [position for position, ion in enumerate(ions) if bool(ion.precursor_mz) == is_product]
            in_chromatograms = sum(not traces[position].source.absent for position in stage)
            in_scans = sum(not from_scans[position].source.absent for position in stage)
            if acquisition:
                prefer_scans = acquisition not in ("srm", "sim")
            else:
                prefer_scans = any(ions[position].tolerance_ppm for position in stage)
            use_scans = in_scans and (prefer_scans or not in_chromatograms)
            for position in stage:
                if use_scans or not (in_chromatograms or near[position]):
                    traces[position] = (
                        self._mark_untriggered(from_scans[position]) if is_product else from_scans[position]
                    )
        return traces

    def _mark_untriggered(self, trace: Extracted) -> Extracted:
        if trace.source.absent and self._is_data_dependent and not trace.source.absent.startswith((AMBIGUOUS, SHARED)):
            return Extracted.absent(NOT_TRIGGERED, data_dependent=True)
        return trace

    @cached_property
    def _is_data_dependent(self) -> bool:
        return self._inventory.is_data_dependent


@dataclass
class _MarkerTraces:
    """Enough of an extraction to find the markers' peaks, before the store is whole."""

    extracted: dict[int, list[Extracted]]
    info = RunInfo()

    def traces(self, analyte: int) -> list[Trace]:
        found = self.extracted[analyte]
        return [Trace(np.asarray(one.rt_min, np.float64), one.intensity, one.source, one.measured_mz) for one in found]

    def scans(self, analyte: int, ion: int) -> None:
        return None


def _from_match(target: Target, match: Transition | str) -> Extracted:
    if isinstance(match, str):
        return Extracted.absent(match or f"The file has no chromatogram for {target.ion.label}")
    if reason := fitness.why_not_accurate(target, match):
        return Extracted.absent(reason)
    caveats = fitness.width_caveats(target, match) + fitness.energy_caveats(target, match.collision_energy)
    source = IonSource("srm" if match.masses[0] else "sim", "", match.name, match.isolation_width, caveats=caveats)
    return Extracted(source, match.rt_min, match.intensity)


def _is_answer(source: IonSource) -> bool:
    """A blank may rightly have triggered no scan, and a file with an ambiguous or too wide trace does hold the ion."""
    return not source.absent or source.data_dependent or source.absent.startswith((AMBIGUOUS, fitness.NOT_ACCURATE))
