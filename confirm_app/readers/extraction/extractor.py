"""One pass over a data file, which gives a trace for each ion of a method."""

from collections.abc import Sequence
from functools import cached_property

from msgspec.structs import replace

from confirm_app.engine.errors import InputError
from confirm_app.engine.inventory import Inventory
from confirm_app.engine.matching import fitness
from confirm_app.engine.matching.choice import AMBIGUOUS, SHARED
from confirm_app.engine.matching.scans import NOT_TRIGGERED
from confirm_app.engine.matching.targets import Target, targets_of
from confirm_app.engine.matching.transitions import Transition, match_transitions
from confirm_app.engine.matching.unlisted import unlisted_transitions
from confirm_app.engine.method import Method
from confirm_app.engine.run import Chromatogram, Chromatograms
from confirm_app.engine.traces import IonSource, RunInfo
from confirm_app.readers.data import Run
from confirm_app.readers.extraction.chromatograms import TransitionCollector
from confirm_app.readers.extraction.scans import ScanCollector
from confirm_app.readers.extraction.store import Extracted, StoreWriter


class Extractor:
    def __init__(self, method: Method, store: StoreWriter) -> None:
        self._method = method
        self._store = store
        self._targets = targets_of(method)
        self._inventory = Inventory()
        self.unlisted: dict[int, list[Transition]] = {}  # by analyte, once the file is read
        self._transitions = TransitionCollector({t.masses[0] or t.masses[1] for t in self._targets})

    @cached_property
    def _scans(self) -> ScanCollector:
        return ScanCollector(self._targets, self._method.settings, self._inventory, self._store)

    def extract(self, run: Run) -> tuple[RunInfo, list[list[Extracted]]]:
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
        matches = match_transitions(self._targets, transitions)
        self.unlisted = unlisted_transitions(self._targets, transitions, matches)
        matched = list(map(_from_match, self._targets, matches))
        analytes = []
        any_usable = False
        first_reason = ""
        start = 0
        for analyte in self._method.analytes:
            indexes = range(start, start + len(analyte.ions))
            start = indexes.stop
            traces = matched[indexes.start : start]
            if self._inventory.events:
                traces = self._with_scans(indexes, traces, [bool(matches[index]) for index in indexes])
            analytes.append(traces)
            if traces and not any_usable:
                any_usable = any(_is_answer(trace.source) for trace in traces)
                first_reason = first_reason or f"{analyte.name}, {analyte.ions[0].label}: {traces[0].source.absent}"

        holds = self._inventory.describe()
        if first_reason and not any_usable:
            detail = self._inventory.advice or first_reason
            raise InputError(f"The file has none of the method's ions. It holds {holds}. {detail}")
        return replace(run.info, holds=holds), analytes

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
