"""Library spectra: as a yardstick for both injections, or in place of the reference."""

import math

from msgspec.structs import replace

from confirm_app.engine.checks.case import Case
from confirm_app.engine.checks.ions import ACCURATE_TOLERANCE_PPM, UNIT_TOLERANCE_DA, mz_tolerance_da
from confirm_app.engine.checks.limits import exceeds
from confirm_app.engine.checks.spectra import spectra_of
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.engine.similarity import match_factor
from confirm_app.engine.table import PeakTable, TableIon, TablePeak


def check_match_factors(case: Case, clause: str, entry: LibrarySpectrum, limit: float) -> None:
    scans = [both for stage in case.stages if stage.scanning for both in spectra_of(case, stage)]
    precursor_mz = _stage_of(entry, [both.precursor_mz for both in scans], case.table)
    both = next((both for both in scans if both.precursor_mz == precursor_mz), None)
    if both is None:
        case.add("library_match", clause, "not_evaluated", "The method acquires no scan like the library's spectrum")
        return
    for injection, spectrum in (("sample", both.sample), ("reference", both.reference)):
        if spectrum is None:
            case.add("library_match", clause, "missing", f"The {injection} has no spectrum")
            continue
        low, high = spectrum.source.scan_range or (0, math.inf)
        scanned = [peak for peak in entry.peaks if low <= peak[0] <= high]
        if not scanned:
            case.add("library_match", clause, "missing", f"The {injection}'s scans cover no ion of {entry.name}")
            continue
        factor = match_factor(
            spectrum.peaks, scanned, mz_tolerance_da(0, case.accurate), ACCURATE_TOLERANCE_PPM * case.accurate
        )
        matches = exceeds(factor, limit)
        message = f"The {injection} {'exceeds' if matches else 'does not exceed'} the match factor for {entry.name}"
        case.add("library_match", clause, "pass" if matches else "fail", message, None, factor, limit)


def _stage_of(entry: LibrarySpectrum, precursors: list[float | None], table: PeakTable) -> float | None:
    """The acquired precursor that the entry belongs to; None for the full scan."""
    acquired = [mz for mz in precursors if mz is not None]
    if entry.precursor_mz is None:
        return acquired[0] if None not in precursors and len(set(acquired)) == 1 else None
    near = [mz for mz in acquired if abs(mz - entry.precursor_mz) < UNIT_TOLERANCE_DA]
    if near:
        return near[0]
    # Libraries of EI spectra often give the molecular ion as a precursor.
    return None if table.technique.ionization == "ei" else entry.precursor_mz


def library_reference(table: PeakTable) -> PeakTable | None:
    """The table with the analyte's library spectrum as its reference, and every abundance from spectra."""
    entry, sample, accurate = table.analyte.library_spectrum, table.sample, table.technique.accurate_mass
    if entry is None or not table.analyte.library_as_reference:
        return None
    precursor_mz = _stage_of(entry, [ion.precursor_mz for ion in sample.ions], table)
    own = next((found.peaks for found in sample.spectra if found.precursor_mz == precursor_mz), sample.spectrum)
    reference_ions, sample_ions = [], []
    for ion in sample.ions:
        alike = ion.precursor_mz == precursor_mz and (
            None in (entry.polarity, ion.polarity) or entry.polarity == ion.polarity
        )
        mz, intensity = _strongest_near(entry.peaks if alike else [], ion.mz, accurate)
        known = TableIon(
            ion.mz, intensity, None, None, ion.precursor_mz, mz, ion.kind, ion.polarity, ion.collision_energy
        )
        absent = "" if intensity else "the library spectrum does not hold it"
        reference_ions.append(replace(known, acquisition=ion.acquisition, absent=absent))
        if alike and ion.spectrum_intensity is None and own:
            ion = replace(ion, spectrum_intensity=_strongest_near(own, ion.mz, accurate)[1])
        sample_ions.append(ion)
    return replace(
        table,
        technique=replace(table.technique, abundance="spectrum"),
        reference=TablePeak(reference_ions, spectra=[Spectrum(entry.peaks, precursor_mz)]),
        sample=replace(sample, ions=sample_ions),
    )


def _strongest_near(peaks: list[tuple[float, float]], mz: float, accurate: bool) -> tuple[float | None, float]:
    near = [peak for peak in peaks if abs(peak[0] - mz) <= mz_tolerance_da(mz, accurate)]
    return max(near, key=lambda peak: peak[1]) if near else (None, 0.0)
