"""An analyte for a confirmation method, from what a screen saw of a suspect."""

from collections.abc import Iterator, Sequence
from statistics import median

from msgspec.structs import replace

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.checks.isotopes import pattern_in_use
from confirm_app.engine.masses import abundant_isotope_spacings
from confirm_app.engine.measurement import Peak
from confirm_app.engine.method import DEFAULT_RT_WINDOW_MIN, Analyte, Ion
from confirm_app.engine.peaks.measuring import is_seen

MOST_PRODUCTS = 3
LEAST_PRODUCT_SHARE = 0.1  # of the strongest product
LEAST_LOSS_DA = 10  # nearer the precursor lie only its own isotope peaks, and what was isolated with it
LEAST_ISOTOPE_PERCENT = 20


def analyte_to_confirm(suspect: Analyte, hits: Sequence[Outcome]) -> Analyte:
    """Its window holds the time of every hit. Its ions are those that the strongest hit showed."""
    peaks = sorted((hit.peak for hit in hits if hit.peak), key=lambda peak: -peak.height)
    rt_min = median(peak.rt_min for peak in peaks)
    window_min = DEFAULT_RT_WINDOW_MIN + max(abs(peak.rt_min - rt_min) for peak in peaks)
    heights = {place: ion.height for place, ion in enumerate(peaks[0].ions) if ion and is_seen(ion)} or {0: 0.0}
    base = max(heights, key=heights.__getitem__)
    kept = (place for place, ion in enumerate(suspect.ions) if place in heights or ion.precursor_mz)
    ions = [replace(suspect.ions[place], quantifier=place == base) for place in kept]
    if not any(ion.kind == "isotope" for ion in ions):
        ions += [ion for ion in _heavy_isotope(suspect, peaks[0], base) if all(abs(ion.mz - o.mz) > 0.01 for o in ions)]
    if not any(ion.precursor_mz for ion in ions):
        ions += _products(suspect.ions[base], peaks)
    own_entries = (ranking.own.entry for hit in hits for ranking in hit.rankings if ranking.own)
    return Analyte(
        suspect.name,
        ions,
        round(rt_min, 3),
        round(window_min, 2),
        suspect.formula,
        suspect.molecular_weight,
        library_spectrum=suspect.library_spectrum or next(own_entries, None),
    )


def _heavy_isotope(suspect: Analyte, peak: Peak, base: int) -> Iterator[Ion]:
    """Only that of an element such as chlorine counts as a diagnostic ion."""
    pattern, steps = pattern_in_use(peak.isotopes, base), abundant_isotope_spacings(suspect.formula or "")
    if pattern and (source := suspect.ions[pattern.ion]).precursor_mz is None:
        heavy = [one for one in pattern.peaks if one.step in steps and one.expected_percent >= LEAST_ISOTOPE_PERCENT]
        if strongest := max(heavy, key=lambda one: one.expected_percent, default=None):
            yield replace(source, mz=round(strongest.mz, 4), kind="isotope", quantifier=False)


def _products(precursor: Ion, peaks: Sequence[Peak]) -> list[Ion]:
    spectrum = next((one for peak in peaks for one in peak.spectra if one.precursor_mz == precursor.mz), None)
    found = [(height, mz) for mz, height in (spectrum.peaks if spectrum else ()) if mz < precursor.mz - LEAST_LOSS_DA]
    strongest = sorted(found, reverse=True)[:MOST_PRODUCTS]
    return [
        Ion(round(mz, 4), precursor.mz, precursor.polarity, tolerance_ppm=precursor.tolerance_ppm)
        for height, mz in strongest
        if height >= LEAST_PRODUCT_SHARE * strongest[0][0]
    ]
