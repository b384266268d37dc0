"""Taking traces from scans as they stream, and spooling the scans themselves to the store."""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from confirm_app.engine.centroid import centroids_of
from confirm_app.engine.errors import InputError
from confirm_app.engine.inventory import Inventory
from confirm_app.engine.matching.choice import SHARED
from confirm_app.engine.matching.coverage import POINT_RANGE_DA, Coverage, indistinct
from confirm_app.engine.matching.ranges import RangeSettler
from confirm_app.engine.matching.scans import Rows, ScanChooser
from confirm_app.engine.matching.targets import Target, outside_window
from confirm_app.engine.method import Ion, Settings
from confirm_app.engine.run import Scan, ScanEvent
from confirm_app.engine.traces import Array, IonSource
from confirm_app.readers.extraction.signals import SignalTable
from confirm_app.readers.extraction.store import Extracted, StoreWriter

SLICES_PER_MIN = 10  # the targets to look for are worked out once for each slice of time
MAX_LISTED_MASSES = 60
UNCOMBINED_MOBILITIES = (
    "The file has a spectrum for each ion mobility. Convert it again with msconvert's --combineIonMobilitySpectra"
)


class ScanCollector:
    def __init__(self, targets: Sequence[Target], settings: Settings, inventory: Inventory, store: StoreWriter) -> None:
        self._targets = targets
        self._settings = settings
        self._inventory = inventory
        self._store = store
        self._coverage = Coverage(targets, settings)
        self._ranges = RangeSettler()
        self._covered = lru_cache(maxsize=512)(self._coverage.of)
        self._active = lru_cache(maxsize=512)(self._active_in)
        self._kept_min = np.array([target.kept_min for target in targets]).reshape(-1, 2)
        self._accurate = any(target.ion.tolerance_ppm for target in targets)
        self._signals = SignalTable(len(targets))
        self._row_times = array("d")
        self._row_events: list[ScanEvent] = []
        self._rows: dict[ScanEvent, array[int]] = defaultdict(lambda: array("q"))

    def add(self, scan: Scan) -> None:
        if scan.event.acquisition == "sim":
            scan = self._with_monitored_masses(scan)
        elif scan.event.mz_ranges and scan.event not in self._inventory.events:
            scan.event = self._ranges.settled(scan.event)
        self._inventory.add_scan(scan)
        if scan.rt_min is None:
            return
        targets, edges = self._active(scan.event, math.floor(max(-1e6, min(scan.rt_min, 1e6)) * SLICES_PER_MIN))
        if not len(targets):
            return
        mz, intensity = centroids_of(scan)
        rows = self._rows[scan.event]
        if scan.event.by_mobility and rows and self._row_times[rows[-1]] == scan.rt_min:
            raise InputError(UNCOMBINED_MOBILITIES, place=f"scan {scan.number}")
        rows.append(len(self._row_times))
        self._row_times.append(scan.rt_min)
        self._row_events.append(scan.event)
        self._signals.add_row(targets, edges, mz, intensity)
        self._store.add_scan(scan.number, mz, intensity)

    def traces(self, indexes: Sequence[int]) -> list[Extracted]:
        """For the targets of one analyte, once the whole file has been added."""
        traces: list[Extracted] = []
        choices: dict[object, tuple[Rows, IonSource, Array, NDArray[np.int32]] | str] = {}
        has_survey_ion = any(self._targets[index].ion.precursor_mz is None for index in indexes)
        for index in indexes:
            target, events = self._targets[index], self._events_by_target[index]
            alike = (replace(target.ion, mz=0, formula=None, kind=None, quantifier=False), *events)
            if alike not in choices:
                choices[alike] = self._choose(target, events, has_survey_ion=has_survey_ion)
            choice = choices[alike]
            if isinstance(choice, str):
                traces.append(Extracted.absent(choice or self._why_absent(index)))
                continue
            if twin := self._twin(target, choice[1], indexes, traces):
                traces.append(
                    Extracted.absent(f"{SHARED}: in these scans it cannot be distinguished from {twin.ion.label}")
                )
                continue
            traces.append(self._trace(index, *choice))
        return traces

    def at_each_energy(self, index: int) -> Iterator[tuple[Ion, Extracted]]:
        """For a product ion that was acquired at several collision energies."""
        target, events = self._targets[index], self._events_by_target[index]
        fragmenting = (e for e in events if e.acquisition == "product_scan" or self._chooser.fragments_all(e))
        for energy in sorted({abs(event.collision_energy) for event in fragmenting if event.collision_energy}):
            ion = replace(target.ion, collision_energy=energy)
            if not isinstance(choice := self._choose(replace(target, ion=ion), events, has_survey_ion=False), str):
                yield ion, self._trace(index, *choice)

    def _trace(
        self, index: int, rows: Rows, source: IonSource, rt_min: Array, stored_rows: NDArray[np.int32]
    ) -> Extracted:
        trace = Extracted(source, rt_min, *self._signals.signal(index, rows))
        if source.acquisition not in ("sim", "srm"):
            trace.scan_rows, trace.scan_range = stored_rows, self._scan_range(rows[len(rows) // 2])
        return trace

    def _with_monitored_masses(self, scan: Scan) -> Scan:
        """A quadrupole's SIM scan covers the masses that it lists, and not the stretch between them."""
        ranges = scan.event.mz_ranges
        if ranges and (self._accurate or len(ranges) > 1 or ranges[0][1] - ranges[0][0] <= POINT_RANGE_DA):
            return scan
        mz, intensity = scan.read()
        if not 0 < len(mz) <= MAX_LISTED_MASSES:
            return scan if len(mz) else replace(scan, event=replace(scan.event, mz_ranges=((0.0, 0.0),)))
        listed = tuple((mass - 0.05, mass + 0.05) for mass in np.unique(mz.astype(np.float64).round(1)).tolist())
        return Scan(replace(scan.event, mz_ranges=listed), scan.number, scan.rt_min, lambda: (mz, intensity))

    def _active_in(self, event: ScanEvent, time_slice: int) -> tuple[NDArray[np.intp], Array]:
        targets, windows = self._covered(event)
        if not len(targets):
            return targets, windows
        start, end = self._kept_min[targets].T * SLICES_PER_MIN
        active = np.flatnonzero((start <= time_slice + 1) & (end >= time_slice))
        active = active[windows[active, 0].argsort()]  # searching is quicker for ascending keys
        return targets[active], windows[active].ravel()

    @cached_property
    def _events_by_target(self) -> list[list[ScanEvent]]:
        events: list[list[ScanEvent]] = [[] for _ in self._targets]
        for event in self._rows:
            for index in self._covered(event).targets.tolist():
                events[index].append(event)
        return events

    @cached_property
    def _chooser(self) -> ScanChooser:
        return ScanChooser(np.asarray(self._row_times), self._inventory, self._settings.acquisition)

    def _choose(
        self, target: Target, events: list[ScanEvent], *, has_survey_ion: bool
    ) -> tuple[Rows, IonSource, Array, NDArray[np.int32]] | str:
        times = np.asarray(self._row_times)
        rows_by_event = {}
        for event in events:
            rows = np.asarray(self._rows[event])
            kept = rows[(times[rows] >= target.kept_min[0]) & (times[rows] <= target.kept_min[1])]
            if len(kept):
                rows_by_event[event] = kept
        choice = self._chooser.choose(target, rows_by_event, has_survey_ion=has_survey_ion)
        return choice if isinstance(choice, str) else (*choice, times[choice[0]], choice[0].astype(np.int32))

    def _twin(
        self, target: Target, source: IonSource, indexes: Sequence[int], earlier: list[Extracted]
    ) -> Target | None:
        """An earlier ion of the analyte that has the same signal of the same scans."""
        for index, trace in zip(indexes, earlier, strict=False):
            other = self._targets[index]
            if trace.source.label != source.label:
                continue
            if source.acquisition in ("precursor_scan", "neutral_loss"):
                apart_da = (target.ion.precursor_mz or target.ion.mz) - (other.ion.precursor_mz or other.ion.mz)
                if abs(apart_da) < target.tolerance_da + other.tolerance_da - 1e-6:
                    return other
            elif indistinct(target, other):
                return other
        return None

    def _scan_range(self, row: int) -> tuple[float, float] | None:
        event = self._row_events[row]
        limits = [mz for mz_range in event.mz_ranges for mz in mz_range]
        return (min(limits), max(limits)) if limits else None

    def _why_absent(self, index: int) -> str:
        target = self._targets[index]
        events = self._events_by_stage[index]
        if not events:
            return f"The file has no chromatogram or scans for {target.ion.label}"
        events = [e for e in events if e.polarity == target.ion.polarity or not (e.polarity and target.ion.polarity)]
        if not events:
            return f"Not acquired in {target.ion.polarity} mode"
        spans = [self._inventory.events[event] for event in events if index in self._covered(event).targets]
        if target.ion.precursor_mz and all(event.acquisition == "full_scan" for event in events):
            return f"The file has no chromatogram or product-ion scans for {target.ion.label}"
        if not spans:
            return f"m/z {target.ion.mz:.10g} lies outside the masses that were scanned"
        return outside_window(target, min(span.first_min for span in spans), max(span.last_min for span in spans))

    @cached_property
    def _events_by_stage(self) -> list[list[ScanEvent]]:
        events: list[list[ScanEvent]] = [[] for _ in self._targets]
        for event in self._inventory.events:
            for index in np.flatnonzero(self._coverage.by_stage(event)).tolist():
                events[index].append(event)
        return events
