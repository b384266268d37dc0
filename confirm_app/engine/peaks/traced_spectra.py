"""Which ions of a peak's spectra stand out from their own noise, and how closely each follows the peak."""

import numpy as np
from msgspec.structs import replace

from confirm_app.engine.measurement import IonPeak, Peak, Spectrum, TracedIon
from confirm_app.engine.method import Ion, Method, Settings
from confirm_app.engine.peaks.averaging import average
from confirm_app.engine.peaks.spectra import scans_within, tolerance_da
from confirm_app.engine.traces import Array, Extraction, ScanSeries

MOST_TRACED = 500  # the strongest centroids of the averaged spectrum
FEWEST_SCANS = 5  # within the peak for a correlation, and on one side of it for the noise
NOISE_SCANS = 12  # on each side
# Well below what a standard asks, so that an ion just over a limit in one injection is found in the other.
KEPT_SNR, KEPT_POINTS, KEPT_CORRELATION = 1.5, 3, 0.7


def with_traced_spectra(peak: Peak, extraction: Extraction, method: Method, position: int) -> Peak:
    if not peak.spectra:
        return peak
    ions, traces = method.analytes[position].ions, extraction.traces(position)
    measured = [(ion.area, place, ion) for place, ion in enumerate(peak.ions) if ion and not ion.from_spectrum]
    spectra = list(peak.spectra)
    for _, place, own in sorted(measured, key=lambda one: one[:2], reverse=True):
        waiting = [n for n, s in enumerate(spectra) if s.traced is None and s.precursor_mz == ions[place].precursor_mz]
        if not waiting or traces[place].source.acquisition not in ("full_scan", "product_scan"):
            continue
        series = extraction.scans(position, place)
        for n in waiting:
            if series and spectra[n].scans and spectra[n].scans[0] in series.scan_numbers:
                traced = _traced(spectra[n], series, ions[place], own, traces[place].intensity, method.settings)
                traced = traced and _with_owners(traced, spectra[n], peak, method, position)
                spectra[n] = replace(spectra[n], traced=traced)
    return replace(peak, spectra=spectra)


def _with_owners(
    traced: list[TracedIon], spectrum: Spectrum, peak: Peak, method: Method, position: int
) -> list[TracedIon]:
    """In a mixed reference, the ions of an analyte that elutes at the same time follow this peak too."""
    own = method.analytes[position]
    shift_min = peak.rt_min - (own.rt_min or peak.rt_min)
    theirs = [
        (ion.mz, tolerance_da(ion, method.settings, ion.mz), other.name)
        for other in method.analytes
        if other is not own and other.rt_min and abs(other.rt_min + shift_min - peak.rt_min) <= (peak.fwhm_min or 0)
        for ion in other.ions
        if ion.precursor_mz == spectrum.precursor_mz
    ]

    def owner(mz: float) -> str:
        if any(abs(ion.mz - mz) <= tolerance_da(ion, method.settings, mz) for ion in own.ions):
            return ""
        return next((name for listed, within, name in theirs if abs(listed - mz) <= within), "")

    return [replace(ion, listed_for=owner(ion.mz)) for ion in traced] if theirs else traced


def _traced(
    spectrum: Spectrum, series: ScanSeries, ion: Ion, peak: IonPeak, base: np.ndarray, settings: Settings
) -> list[TracedIon] | None:
    """`ion` is the strongest of the method in these scans, `peak` its peak and `base` its trace."""
    inside = scans_within(series.rt_min, peak.bounds_min)
    shape = base[inside.start : inside.stop].astype(np.float64)
    if len(inside) < FEWEST_SCANS or np.ptp(shape) == 0:
        return None
    averaged, subtracted = (
        [series.read(scan) for scan in np.flatnonzero(np.isin(series.scan_numbers, numbers)).tolist()]
        for numbers in (spectrum.scans, spectrum.background_scans)
    )
    mz, height = average(averaged, subtracted, ion.tolerance_ppm)
    strongest = np.sort(height.argsort(kind="stable")[-MOST_TRACED:])
    mz, height = mz[strongest], height[strongest]
    reach = tolerance_da(ion, settings, 1.0) * (mz if ion.tolerance_ppm else 1.0)
    first, end = max(inside.start - NOISE_SCANS, 0), min(inside.stop + NOISE_SCANS, len(series.rt_min))
    rows = np.array([_summed(*series.read(scan), mz - reach, mz + reach) for scan in range(first, end)])
    before, within, after = np.split(rows, [inside.start - first, inside.stop - first])
    noise = _noise([side for side in (before, after) if len(side) >= FEWEST_SCANS], len(mz), settings)
    snr = np.divide((1 if settings.noise == "rms" else 2) * height, noise, out=np.zeros(len(mz)), where=noise > 0)
    points, correlation = _longest_runs(within), _correlations(within, shape)
    kept = np.where(noise > 0, snr >= KEPT_SNR, points >= KEPT_POINTS)
    kept &= (correlation >= KEPT_CORRELATION) | np.isin(mz.round(3), [round(one, 3) for one, _ in spectrum.peaks])
    return [
        TracedIon(mz.item(n), height.item(n), snr.item(n) if noise[n] else None, points.item(n), correlation.item(n))
        for n in np.flatnonzero(kept).tolist()
    ]


def _summed(mz: Array, intensity: Array, low: Array, high: Array) -> Array:
    total = np.r_[0.0, intensity.cumsum()]
    return total[mz.searchsorted(high, "right")] - total[mz.searchsorted(low)]


def _noise(sides: list[Array], count: int, settings: Settings) -> Array:
    """From the quieter side, since another substance may peak on the other."""
    spreads = [side.std(axis=0) if settings.noise == "rms" else np.ptp(side, axis=0) for side in sides]
    return np.min(spreads, axis=0) if spreads else np.zeros(count)


def _longest_runs(rows: Array) -> np.ndarray:
    run = longest = np.zeros(rows.shape[1], dtype=np.int64)
    for row in rows:
        run = (run + 1) * (row > 0)
        longest = np.maximum(longest, run)
    return longest


def _correlations(rows: Array, shape: Array) -> Array:
    """Pearson's, for each column. A level trace has 0."""
    rows, shape = rows - rows.mean(axis=0), shape - shape.mean()
    scale = np.sqrt((rows**2).sum(axis=0) * (shape**2).sum())
    return np.divide(shape @ rows, scale, out=np.zeros(len(scale)), where=scale > 0)
