"""A store of all the full and product-ion scans of a file. Each series stands where a method's store has an analyte."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from confirm_app.engine.centroid import centroids_of
from confirm_app.engine.errors import InputError
from confirm_app.engine.inventory import Inventory
from confirm_app.engine.method import Polarity
from confirm_app.engine.proposal.mass_traces import MassTraces
from confirm_app.engine.run import Chromatogram, Range, Scan, ScanEvent
from confirm_app.engine.scan_series import Series, SeriesInfo
from confirm_app.engine.traces import IonSource
from confirm_app.readers.data import open_run
from confirm_app.readers.extraction import open_extraction
from confirm_app.readers.extraction.store import Extracted, StoreWriter

_Kind = tuple[bool, Polarity | None, str, float | None]  # products, polarity, experiment, collision energy


class _Collected:
    def __init__(self) -> None:
        self.rows: list[tuple[float, float, float, int]] = []  # time, total, precursor, row in the store
        self.events: set[ScanEvent] = set()
        self.base_peaks = MassTraces()

    def extracted(self, products: bool) -> Extracted:
        rt_min, total, precursors, rows = np.array(sorted(self.rows)).T.copy()
        return Extracted(
            IonSource(), rt_min, total, precursors if products else None, rows.astype(np.int32), self._scan_range
        )

    @property
    def _scan_range(self) -> Range | None:
        limits = [mz for event in self.events for mz_range in event.mz_ranges for mz in mz_range]
        return (min(limits), max(limits)) if limits else None


def store_whole_run(path: Path, store: Path, *, name: str) -> list[SeriesInfo]:
    """Full scans come first."""
    inventory, row = Inventory(), 0
    found: dict[_Kind, _Collected] = defaultdict(_Collected)
    with open_run(path, name=name) as run, store.open("wb") as file:
        writer = StoreWriter(file)
        for scan in run:
            if isinstance(scan, Chromatogram):
                inventory.add_chromatogram(scan)
                continue
            inventory.add_scan(scan)
            if scan.rt_min is None or (kind := _kind_of(scan)) is None:
                continue
            mz, intensity = centroids_of(scan)
            writer.add_scan(scan.number, mz, intensity)
            series, base = found[kind], intensity.argmax(0, keepdims=True) if len(mz) else []
            series.rows.append((scan.rt_min, float(intensity.sum(dtype=float)), scan.event.fixed_mz or 0, row))
            series.events.add(scan.event)
            series.base_peaks.add(scan.rt_min, mz[base], intensity[base])
            row += 1
        if not found:
            raise InputError(f"The file has no full scans or product-ion scans. It holds {inventory.describe()}")
        kinds = sorted(found, key=lambda kind: (kind[0], abs(kind[3] or 0), -len(found[kind].rows)))
        writer.finish(run.info, [[found[kind].extracted(kind[0])] for kind in kinds])
    # Triggered scans seldom repeat a base peak, so they are taken to be as accurate as the full scans.
    accurate_survey = any(found[kind].base_peaks.is_accurate for kind in kinds if not kind[0])
    return [
        SeriesInfo(
            _name(kind),
            kind[1],
            kind[0],
            not kind[2].startswith("ITMS") and (found[kind].base_peaks.is_accurate or (kind[0] and accurate_survey)),
        )
        for kind in kinds
    ]


@contextmanager
def open_series(store: Path, infos: list[SeriesInfo]) -> Iterator[list[Series]]:
    with open_extraction(store) as extraction:
        traces = [extraction.traces(position)[0] for position in range(len(infos))]
        yield [
            Series(info, scans, trace.intensity.astype(float), trace.measured_mz)
            for position, (info, trace) in enumerate(zip(infos, traces, strict=True))
            if (scans := extraction.scans(position, 0))
        ]


def _kind_of(scan: Scan) -> _Kind | None:
    event = scan.event
    if event.acquisition == "full_scan":
        return False, event.polarity, event.experiment, event.collision_energy
    if event.acquisition == "product_scan" and event.fixed_mz:
        # Only the analyzer is kept of the experiment: some instruments number each triggered scan of a cycle.
        return True, event.polarity, "ITMS" * event.experiment.startswith("ITMS"), None
    return None


def _name(kind: _Kind) -> str:
    products, polarity, experiment, energy = kind
    experiment = f"experiment {int(experiment)}" if experiment.isdecimal() else experiment
    parts = ["Product-ion scans" if products else "Full scans", polarity, experiment, energy and f"{energy:g} eV"]
    return ", ".join(part for part in parts if isinstance(part, str) and part)
