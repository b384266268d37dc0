"""Whole spectra of the sample and the reference: which ions each holds."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import zip_longest
from operator import itemgetter
from typing import NamedTuple

from confirm_app.engine.checks.case import Case, Stage
from confirm_app.engine.checks.ions import UNIT_TOLERANCE_DA, label, mz_tolerance_da
from confirm_app.engine.checks.limits import EPSILON, exceeds, within
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.table import Check, Status, TablePeak

MAX_LISTED_IONS = 10
FAINT_SHARE = 0.1  # an ion this much weaker than in the other spectrum counts as present, but may be noise

_intensity = itemgetter(1)


class Scaled(NamedTuple):
    """A spectrum in order of m/z, without the ions set aside. Abundances are in percent of its strongest ion."""

    peaks: list[tuple[float, float]]
    strongest: float
    source: Spectrum

    def at(self, mz: float, tolerance_da: float) -> float:
        start = bisect_left(self.peaks, (mz - tolerance_da, 0))
        near = self.peaks[start : bisect_right(self.peaks, (mz + tolerance_da, math.inf), start)]
        return max(map(_intensity, near)) / self.strongest * 100 if near else 0.0

    def above(self, abundance: float) -> list[tuple[float, float]]:
        floor = (abundance + EPSILON) * self.strongest / 100
        return [(mz, intensity / self.strongest * 100) for mz, intensity in self.peaks if intensity > floor]

    def covers(self, mz: float) -> bool:
        return self.source.scan_range is None or within(mz, *self.source.scan_range)


class SpectrumPair(NamedTuple):
    precursor_mz: float | None
    reference: Scaled | None
    sample: Scaled | None


def spectra_of(case: Case, stage: Stage, sum_precursor: bool = False) -> list[SpectrumPair]:
    """At least one pair for a scanning stage. Each precursor, polarity and collision energy has its own."""
    precursors = {pair.reference.precursor_mz if stage.acquisition == "product_scan" else None for pair in stage.pairs}
    return [
        SpectrumPair(precursor_mz, *(_scaled(case, spectrum, stage, sum_precursor) for spectrum in both))
        for precursor_mz in sorted(precursors, key=lambda mz: mz or 0)
        for both in zip_longest(*(_find(case, peak, stage, precursor_mz) for peak in (case.reference, case.sample)))
    ]


def _find(case: Case, peak: TablePeak, stage: Stage, precursor_mz: float | None) -> Sequence[Spectrum | None]:
    if precursor_mz is None:
        found = [spectrum for spectrum in peak.spectra if stage.tandem or spectrum.precursor_mz is None]
    else:
        found = [spectrum for spectrum in peak.spectra if spectrum.precursor_mz == precursor_mz]
        found = found or [spectrum for spectrum in peak.spectra if _same_precursor(spectrum.precursor_mz, precursor_mz)]
    if found:
        return found
    only_scan = sum(other.scanning for other in case.stages) == 1
    if peak.spectrum is not None and (only_scan or stage.acquisition == case.table.technique.acquisition):
        return [Spectrum(peak.spectrum, precursor_mz)]
    return [None]


def _same_precursor(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and abs(one - other) < UNIT_TOLERANCE_DA


def _scaled(case: Case, spectrum: Spectrum | None, stage: Stage, sum_precursor: bool) -> Scaled | None:
    if spectrum is None:
        return None
    peaks, precursor_mz = list(filter(_intensity, spectrum.peaks)), spectrum.precursor_mz
    for ruling in case.table.rulings.set_aside:
        if ruling.precursor_mz is None:
            # With two stages, an ion without a precursor is one of the full scan.
            applies = not stage.tandem or len(case.stages) == 1
        else:
            applies = _same_precursor(ruling.precursor_mz, precursor_mz)
        if applies:
            tolerance_da = mz_tolerance_da(ruling.mz, case.accurate)
            peaks = [peak for peak in peaks if abs(peak[0] - ruling.mz) > tolerance_da]
    if sum_precursor and precursor_mz is not None and not case.accurate:
        split = [peak for peak in peaks if abs(peak[0] - precursor_mz) <= UNIT_TOLERANCE_DA]
        if len(split) > 1:
            peaks = [peak for peak in peaks if peak not in split] + [(precursor_mz, sum(peak[1] for peak in split))]
    if not peaks:
        return None
    peaks.sort()
    return Scaled(peaks, max(map(_intensity, peaks)), spectrum)


def list_set_aside(case: Case, clause: str) -> None:
    for ruling in case.table.rulings.set_aside:
        message = f"Set aside by an analyst: {ruling.reason}"
        case.checks.append(Check("ion_set_aside", clause, "warning", message, ruling.mz, ruling.precursor_mz))


def check_reference_ions(case: Case, clause: str, spectra: SpectrumPair, above_ra: float, unscanned: Status) -> None:
    """The reference's stronger ions are in the sample. `unscanned` is the status of one beyond its scan range."""
    kind, (precursor_mz, reference, sample) = "reference_ions_present", spectra
    if reference is None or sample is None:
        _report_no_spectrum(case, kind, clause, spectra)
        return
    findings: list[tuple[Status, float, float, str]] = []
    for mz, abundance, in_sample in _stronger_ions(case, reference, sample, above_ra):
        if not in_sample and not (sample.covers(mz) and reference.covers(mz)):
            findings.append((unscanned, mz, abundance, "A reference ion lies outside the common scan range"))
        elif not in_sample:
            findings.append(("fail", mz, abundance, "An ion of the reference's spectrum is not in the sample's"))
        elif in_sample < FAINT_SHARE * abundance:
            findings.append(
                ("warning", mz, abundance, "An ion of the reference's spectrum is much weaker in the sample's")
            )
    _report(case, kind, clause, precursor_mz, above_ra, findings, "The reference's ions are in the sample's spectrum")


def check_extraneous_ions(case: Case, clause: str, spectra: SpectrumPair, above_ra: float, above_mz: float = 0) -> None:
    """The sample's stronger ions are in the reference."""
    kind, (precursor_mz, reference, sample) = "extraneous_ions", spectra
    if reference is None or sample is None:
        _report_no_spectrum(case, kind, clause, spectra)
        return
    findings: list[tuple[Status, float, float, str]] = []
    for mz, abundance, in_reference in _stronger_ions(case, sample, reference, above_ra):
        if not exceeds(mz, above_mz):
            continue
        if not in_reference:
            findings.append(
                ("fail", mz, abundance, "An ion of the sample's spectrum is not in the reference's spectrum")
            )
        elif in_reference < FAINT_SHARE * abundance:
            findings.append(
                ("warning", mz, abundance, "An ion of the sample's spectrum is much weaker in the reference's")
            )
    _report(case, kind, clause, precursor_mz, above_ra, findings, "The sample's spectrum has no strong foreign ion")


def _stronger_ions(case: Case, one: Scaled, other: Scaled, above_ra: float) -> list[tuple[float, float, float]]:
    return [(mz, abundance, other.at(mz, mz_tolerance_da(mz, case.accurate))) for mz, abundance in one.above(above_ra)]


def _report_no_spectrum(case: Case, kind: str, clause: str, spectra: SpectrumPair) -> None:
    message = f"The {'sample' if spectra.sample is None else 'reference'} has no spectrum"
    case.checks.append(Check(kind, clause, "missing", message, None, spectra.precursor_mz))


def _report(
    case: Case,
    kind: str,
    clause: str,
    precursor_mz: float | None,
    limit: float,
    findings: list[tuple[Status, float, float, str]],
    all_is_well: str,
) -> None:
    deciding = ("fail", "missing")
    findings.sort(key=lambda finding: (finding[0] != "fail", finding[0] not in deciding, -finding[2]))
    if not findings or findings[0][0] not in deciding:
        case.checks.append(Check(kind, clause, "pass", all_is_well, None, precursor_mz))
    for status, mz, abundance, message in findings[:MAX_LISTED_IONS]:
        high = limit if status == "fail" else None
        case.checks.append(Check(kind, clause, status, message, mz, precursor_mz, abundance, None, high))
    if further := findings[MAX_LISTED_IONS:]:
        status, mz = further[0][:2]
        message = f"Further ions are not listed: {len(further)}, from {label(round(mz, 4), None)} on"
        case.checks.append(Check(kind, clause, status, message, None, precursor_mz))
