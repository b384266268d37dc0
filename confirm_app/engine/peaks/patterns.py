"""Measures an ion's isotope pattern in the scans at a peak's apex, less the background."""

from collections.abc import Sequence

import numpy as np

from confirm_app.engine.isotopes import PatternedIon, isotope_pattern
from confirm_app.engine.masses import CARBON_13, HEAVY_STEPS
from confirm_app.engine.measurement import Interval, IsotopePattern, IsotopePeak
from confirm_app.engine.peaks.averaging import Centroids
from confirm_app.engine.peaks.spectra import spectral_noise
from confirm_app.engine.traces import Array, ScanSeries

LEAST_TOLERANCE_DA = 0.002  # the centroids of weak and of unresolved isotope peaks stray further than the first one's
# Were the ion itself an isotope peak, its compound would have a stronger one this far below it.
_LIGHTER = {-1: (-CARBON_13, -CARBON_13), -2: (-HEAVY_STEPS["Br"], -HEAVY_STEPS["Cl"])}


def measured_pattern(
    ion: PatternedIon,
    tolerance_ppm: float,
    series: ScanSeries,
    scans: Sequence[int],
    background: Sequence[int],
    trace_noise: float | None,
) -> IsotopePattern | None:
    """None if these scans do not show the ion. A peak outside the scanned masses has no intensity."""
    expected = isotope_pattern(ion.formula)
    if not (scans and expected):
        return None
    on_peak, beside = ([series.read(scan) for scan in sorted(some)] for some in (scans, background))
    reach = ion.mz * tolerance_ppm * 1e-6
    found_mz = _mean_mz(on_peak, (ion.mz - reach, ion.mz + reach))
    if found_mz is None:
        return None
    # The ranges follow the first peak's own mass error, which the others share.
    reach, charge = max(reach, LEAST_TOLERANCE_DA), ion.charge
    rows = [(peak.step, peak.added, peak.lightest, peak.heaviest, peak.percent) for peak in expected]
    if expected[0].step == 0:
        rows = [(step, sum(span) / 2, *span, 0.0) for step, span in sorted(_LIGHTER.items())] + rows
    ranges = np.array([row[2:4] for row in rows]) / charge + found_mz + [-reach, reach]
    net = np.maximum(_mean_sums(on_peak, ranges) - _mean_sums(beside, ranges), 0).tolist()
    low, high = series.scan_range or (0, np.inf)
    peaks = [
        IsotopePeak(
            step, ion.mz + added / charge, (start, end), percent, amount if low <= start < end <= high else None
        )
        for (step, added, _, _, percent), (start, end), amount in zip(rows, ranges.tolist(), net, strict=True)
    ]
    if not any(peak.step == 0 and peak.intensity for peak in peaks):
        return None
    quiet = (beside or on_peak)[0][1]
    noise = max(spectral_noise(quiet[quiet > 0]) or 0.0, trace_noise or 0.0)
    numbers = (series.scan_numbers[sorted(some)].tolist() for some in (scans, background))
    return IsotopePattern(ion.position, ion.formula, peaks, noise, *numbers)


def _mean_mz(scans: Sequence[Centroids], span: Interval) -> float | None:
    weight = moment = 0.0
    for mz, intensity in scans:
        own = slice(*mz.searchsorted(span))
        weight, moment = weight + intensity[own].sum(), moment + float(mz[own] @ intensity[own])
    return float(moment / weight) if weight > 0 else None


def _mean_sums(scans: Sequence[Centroids], ranges: Array) -> Array:
    sums = np.zeros(len(ranges))
    for mz, intensity in scans:
        for row, (first, end) in enumerate(mz.searchsorted(ranges).tolist()):
            if first < end:
                sums[row] += intensity[first:end].sum()
    return sums / max(len(scans), 1)
