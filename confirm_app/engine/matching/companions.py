"""Scans that are kept beside an analyte's own, though the method lists no ion of them."""

from confirm_app.engine.isotopes import patterned_ions
from confirm_app.engine.method import Analyte, Ion, Ionization

# Product-ion scans are found as the trace of one mass. Every scan that is worth a library search covers this one.
_SHARE_OF_PRECURSOR = 0.6
_SAME_PRECURSOR_DA = 0.5


def companion_ions(
    analyte: Analyte, ionization: Ionization | None, *, is_suspect: bool, needs_survey: bool = False
) -> list[Ion]:
    """For a suspect without product ions, its MS/MS scans. For products alone, the survey scans with the isotopes.

    With `needs_survey`, every precursor has its survey scans.
    """
    if all(ion.precursor_mz is None for ion in analyte.ions):
        return [
            Ion(ion.mz * _SHARE_OF_PRECURSOR, ion.mz, ion.polarity, tolerance_ppm=ion.tolerance_ppm)
            for ion in (analyte.ions if is_suspect else ())
            if ion.kind not in ("isotope", "fragment")
        ]
    surveys = [
        Ion(found.mz, polarity=product.polarity, tolerance_ppm=product.tolerance_ppm)
        for found in patterned_ions(analyte, ionization)
        if (product := analyte.ions[found.position]).precursor_mz is not None
    ]
    for ion in analyte.ions if needs_survey else ():
        if ion.precursor_mz and not any(is_survey_of(survey, ion) for survey in surveys):
            surveys.append(Ion(ion.precursor_mz, polarity=ion.polarity, tolerance_ppm=ion.tolerance_ppm))
    return surveys


def is_survey_of(companion: Ion, product: Ion) -> bool:
    is_precursor = (
        companion.precursor_mz is None and abs(companion.mz - (product.precursor_mz or 0)) < _SAME_PRECURSOR_DA
    )
    return is_precursor and companion.polarity == product.polarity
