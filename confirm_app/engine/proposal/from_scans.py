"""Analytes from scans: each clear peak with its most diagnostic ions, and fragments where there are product scans."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from confirm_app.engine.centroid import centroids_of
from confirm_app.engine.matching.scans import TRIGGER_TOLERANCE_DA, WIDE_ISOLATION_DA
from confirm_app.engine.method import Analyte, Ion, Ionization
from confirm_app.engine.proposal.components import Bump, Component, likeness
from confirm_app.engine.proposal.diagnostic import (
    MIN_ION_SHARE,
    Peaks,
    are_related,
    diagnostic_ions,
    is_carbon_isotope,
    is_same_mass,
)
from confirm_app.engine.proposal.drafts import draft
from confirm_app.engine.proposal.mass_traces import MassTraces
from confirm_app.engine.run import Scan, ScanEvent

MAX_ANALYTES = 200
MIN_PEAK_SHARE = 0.005  # of the tallest peak in the same series of scans
SAME_SHAPE = 0.98  # the correlation that alone shows two ions to be of one compound
SIMILAR_SHAPE = 0.93  # enough for ions whose masses agree too, or that come from different scans

Found = tuple[Component, list[Ion]]


class ScanSurvey:
    def __init__(self) -> None:
        self._series: dict[ScanEvent, MassTraces] = defaultdict(MassTraces)
        self._precursors: dict[float, float] = {}  # triggered scans of one precursor differ a little in mass

    def add(self, scan: Scan) -> None:
        event = scan.event
        if scan.rt_min is None or event.acquisition not in ("full_scan", "sim", "product_scan"):
            return
        wide = event.isolation is not None and event.isolation[1] - event.isolation[0] > WIDE_ISOLATION_DA
        series = replace(
            event,
            fixed_mz=event.fixed_mz and self._precursors.setdefault(round(event.fixed_mz, 2), round(event.fixed_mz, 4)),
            isolation=event.isolation if wide else None,
            mz_ranges=(),
            resolution=None,
        )
        self._series[series].add(scan.rt_min, *centroids_of(scan))

    def analytes(self, ionization: Ionization | None) -> list[Analyte]:
        found: list[Found] = []
        for event, traces in self._surveys():
            is_soft = ionization in ("esi", "apci") or (ionization is None and traces.is_accurate)
            for component in _clear(traces):
                if is_soft:
                    found += self._compounds(component, event, traces)
                elif ions := diagnostic_ions(traces.peaks(component.bumps), event, traces.is_accurate):
                    found.append((component, ions + self._fragments(component.bumps[0], traces, ions[0])[0]))
        for event, traces in self._series.items():
            if event.acquisition == "product_scan" and event.fixed_mz and not (event.isolation or event.data_dependent):
                for component in _clear(traces)[:1]:  # a targeted scan is there for one compound
                    known = any(other.elutes_at(component.rt_min) and _selects(event, ions[0]) for other, ions in found)
                    peaks = traces.peaks(component.bumps)
                    if not known and (ions := diagnostic_ions(peaks, event, traces.is_accurate, event.fixed_mz)):
                        found.append((component, ions))
        if any(ion.precursor_mz for _, ions in found for ion in ions):  # beside those, a lone ion is background
            found = [(component, ions) for component, ions in found if len(ions) > 1 or ions[0].precursor_mz]
        found.sort(key=lambda item: -item[0].bumps[0].height)
        return [draft(component, ions) for component, ions in found[:MAX_ANALYTES]]

    def _surveys(self) -> list[tuple[ScanEvent, MassTraces]]:
        """MS1 at the lowest energy. Lock-mass scans are MS1 too, but have no peaks."""
        surveys = [(event, traces) for event, traces in self._series.items() if event.acquisition != "product_scan"]
        lowest = min((abs(event.collision_energy or 0) for event, _ in surveys), default=0)
        return [(event, traces) for event, traces in surveys if abs(event.collision_energy or 0) == lowest]

    def _compounds(self, component: Component, event: ScanEvent, traces: MassTraces) -> Iterator[Found]:
        """With soft ionization a compound gives few ions, and others that merely elute with it must stay apart."""
        accurate, peaks = traces.is_accurate, traces.peaks(component.bumps)
        left = [
            (bump, peak)
            for bump, peak in zip(component.bumps, peaks, strict=True)
            if bump.height >= MIN_ION_SHARE * peaks[0][1] and not is_carbon_isotope(peak, peaks, accurate)
        ]
        while left:
            (first, first_peak), *others = left
            precursors = diagnostic_ions([first_peak], event, accurate)
            fragments, spectrum = self._fragments(first, traces, precursors[0]) if precursors else ([], [])
            own, left = [first_peak], []
            for bump, (mz, height) in others:
                explained = any(are_related(mz, other, accurate) for other, _ in own)
                explained |= any(is_same_mass(mz, other, accurate) for other, _ in spectrum)  # broken in the source
                alike = likeness(first, traces.trace(first), traces.trace(bump))
                if (explained and alike >= SIMILAR_SHAPE) or (not fragments and alike >= SAME_SHAPE):
                    own.append((mz, height))
                else:
                    left.append((bump, (mz, height)))
            ions = precursors + fragments if fragments else diagnostic_ions(own, event, accurate)
            if not fragments:  # sodium adducts hardly break, but the protonated molecule beside them does
                further = ([ion, *self._fragments(first, traces, ion)[0]] for ion in ions[1:])
                ions = next((some for some in further if len(some) > 1), ions)
            if ions:
                yield Component([first]), ions

    def _fragments(self, bump: Bump, survey: MassTraces, precursor: Ion) -> tuple[list[Ion], Peaks]:
        """The diagnostic ones, and all."""
        for event, traces in self._series.items():
            if event.acquisition != "product_scan" or not _selects(event, precursor):
                continue
            if event.isolation:  # a wide window holds other compounds too, so fragments must peak with this one
                near = (other for some in traces.found[1] for other in some.bumps if bump.elutes_at(other.rt_min))
                own = [one for one in near if likeness(one, traces.trace(one), survey.trace(bump)) >= SIMILAR_SHAPE]
                peaks = traces.peaks(sorted(own, reverse=True))
            else:
                peaks = traces.spectrum_within(bump)
            accurate = bool(precursor.tolerance_ppm) and not event.experiment.startswith("ITMS")
            if ions := diagnostic_ions(peaks, event, accurate, precursor.mz):
                return ions, peaks
        return [], []


def _selects(event: ScanEvent, ion: Ion) -> bool:
    mz = ion.precursor_mz or ion.mz
    if event.polarity != ion.polarity:
        return False
    if event.isolation:
        return event.isolation[0] <= mz <= event.isolation[1]
    return abs((event.fixed_mz or 0) - mz) <= (TRIGGER_TOLERANCE_DA if ion.tolerance_ppm else 0.5)


def _clear(traces: MassTraces) -> list[Component]:
    _, components = traces.found
    return [one for one in components if one.bumps[0].height >= MIN_PEAK_SHARE * components[0].bumps[0].height]
