"""Collecting SRM and SIM traces, whether the file stores them as chromatograms or as spectra."""

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np
from msgspec.structs import replace

from confirm_app.engine.errors import InputError
from confirm_app.engine.inventory import transition_label
from confirm_app.engine.matching.transitions import Transition
from confirm_app.engine.run import Chromatogram, Chromatograms, Scan, ScanEvent, Values, ascending
from confirm_app.readers import limits

MAX_PRODUCT_WINDOW_DA = 2.0  # a wider range spans several products
MAX_PRODUCTS = 500  # of one precursor
JITTER_DA = 0.15  # of a product's reported mass from scan to scan
_ALL_POINTS = "A tenth of the number of points in all chromatograms"


class TransitionCollector:
    def __init__(self, first_masses: Iterable[float] | None = None) -> None:
        """Only traces whose precursor, or SIM mass, is near one of `first_masses` are decoded. None: all."""
        self._wanted = None if first_masses is None else {int(mz) + step for mz in first_masses for step in (-1, 0, 1)}
        self._transitions: list[Transition] = []
        self._room_points = 10 * limits.LIMITS.array_length  # they are all held in memory
        self._points: dict[tuple[ScanEvent, float, int], array[float]] = {}
        self._summed_da: dict[ScanEvent, float] = {}
        self._listed_products: dict[ScanEvent, list[float]] = {}

    def add_chromatogram(self, trace: Chromatogram) -> None:
        self.add_chromatograms(Chromatograms.of(trace))

    def add_chromatograms(self, traces: Chromatograms) -> None:
        monitored, wanted = traces.monitored, self._wanted
        positions = [
            position
            for position, (_, acquisition, _, precursor_mz, mz, _, _, _) in enumerate(monitored)
            if mz is not None
            and (first_mz := precursor_mz if acquisition == "srm" else mz) is not None
            and (wanted is None or int(first_mz) in wanted)
        ]
        checked_times, span_min = None, (0.0, 0.0)
        for position, (rt_min, intensity) in zip(positions, traces.read(positions), strict=True):
            if not (points := len(rt_min)):
                continue
            self._room_points -= points
            if self._room_points < 0:
                raise InputError(limits.past_limit(_ALL_POINTS, "array_length"))
            if rt_min is not checked_times:  # a compound's transitions often share them
                rt_min, intensity = ascending(rt_min, intensity)
                checked_times, span_min = rt_min, (rt_min.item(0), rt_min.item(-1))
            name, _, polarity, precursor_mz, mz, energy, width, summed_da = monitored[position]
            masses = precursor_mz or 0.0, mz or 0.0
            self._transitions.append(
                Transition(name, masses, polarity, energy, width, span_min, rt_min, intensity, summed_da)
            )

    def add_srm_scan(self, scan: Scan) -> None:
        event = scan.event
        if scan.rt_min is None or not self._is_wanted(event.fixed_mz):
            return
        # The list of products changes as compounds that share the precursor come and go.
        key = replace(event, mz_ranges=(), resolution=None)
        repeats: Counter[float] = Counter()
        if 0 < (widest := max((high - low for low, high in event.mz_ranges), default=0)) <= MAX_PRODUCT_WINDOW_DA:
            self._summed_da[key] = max(round(widest, 4), self._summed_da.get(key, 0))
        for product_mz, intensity in self._products(event, *ascending(*scan.read())):
            product_mz = round(product_mz, 4)
            self._points.setdefault((key, product_mz, repeats[product_mz]), array("d")).extend((scan.rt_min, intensity))
            repeats[product_mz] += 1

    def transitions(self) -> list[Transition]:
        return [*self._transitions, *self._from_scans()]

    def _is_wanted(self, mz: float | None) -> bool:
        return mz is not None and (self._wanted is None or int(mz) in self._wanted)

    def _products(self, event: ScanEvent, mz: Values, intensity: Values) -> Iterable[tuple[float, float]]:
        ranges = event.mz_ranges
        if ranges and all(high - low <= MAX_PRODUCT_WINDOW_DA for low, high in ranges):
            centres = sorted((low + high) / 2 for low, high in ranges)
            if _alike(mz.tolist(), centres, MAX_PRODUCT_WINDOW_DA / 2):
                return zip(centres, intensity.tolist(), strict=True)
            middles = np.array(centres)
            nearest = ((middles[1:] + middles[:-1]) / 2).searchsorted(mz)
            inside = intensity * (np.abs(mz - middles[nearest]) <= MAX_PRODUCT_WINDOW_DA / 2)
            return zip(centres, np.bincount(nearest, inside, len(centres)).tolist(), strict=True)
        if len(mz) > MAX_PRODUCTS:
            raise InputError(f"An SRM scan has {len(mz):,} points and does not say which products it monitors")
        if not _alike(mz.tolist(), self._listed_products.setdefault(event, []), JITTER_DA):
            self._listed_products[event] = mz.tolist()
        return zip(self._listed_products[event], intensity.tolist(), strict=True)

    def _from_scans(self) -> Iterator[Transition]:
        for (event, product_mz, _), points in self._points.items():
            rt_min, intensity = ascending(np.array(points[::2]), np.array(points[1::2]))
            yield Transition(
                name=f"SRM scans of {transition_label(event.fixed_mz, product_mz)}",
                masses=(event.fixed_mz or 0.0, product_mz),
                polarity=event.polarity,
                collision_energy=event.collision_energy,
                isolation_width=round(event.isolation[1] - event.isolation[0], 4) if event.isolation else None,
                span_min=(rt_min.item(0), rt_min.item(-1)),
                rt_min=rt_min,
                intensity=intensity,
                summed_da=self._summed_da.get(event),
            )


def _alike(masses: list[float], others: list[float], tolerance_da: float) -> bool:
    return len(masses) == len(others) and all(abs(a - b) <= tolerance_da for a, b in zip(masses, others, strict=True))
