"""Searching libraries, and what a reference can add to one."""

import re

from django.db.models import Q, QuerySet

from confirm_app.engine.checks.ions import UNIT_TOLERANCE_DA
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.errors import Refused
from confirm_app.models import LibraryEntry, Result
from confirm_app.queries.text_search import containing


def search_entries(entries: QuerySet[LibraryEntry], text: str) -> QuerySet[LibraryEntry]:
    """By a part of the name, the whole formula, or a precursor within 0.5."""
    if not text:
        return entries
    wanted = containing(text, "name") | Q(formula__iexact=text)
    if re.fullmatch(r"[0-9]{1,6}([.,][0-9]*)?", text):
        mz = float(text.replace(",", "."))
        wanted |= Q(precursor_mz__range=(mz - UNIT_TOLERANCE_DA, mz + UNIT_TOLERANCE_DA))
    return entries.filter(wanted)


def reference_spectra(result: Result) -> list[LibrarySpectrum]:
    """One for each MS stage of a reference's peak. Raises Refused if the result has none to offer."""
    if result.injection.role != "reference":
        raise Refused("Only a reference injection's spectrum can be saved to a library, because its identity is known.")
    revision = result.current
    peak = revision.outcome.peak
    if peak is None:
        raise Refused(f"The reference has no peak of {result.analyte}.")
    analytes = revision.change.method_version.definition.analytes
    analyte = next(analyte for analyte in analytes if analyte.name == result.analyte)
    spectra = []
    for spectrum in peak.spectra:
        polarities = {ion.polarity for ion in analyte.ions if ion.precursor_mz == spectrum.precursor_mz}
        if peaks := [(mz, intensity) for mz, intensity in spectrum.peaks if intensity > 0]:
            polarity = polarities.pop() if len(polarities) == 1 else None
            spectra.append(
                LibrarySpectrum(analyte.name, peaks, "", "own", spectrum.precursor_mz, analyte.formula, polarity)
            )
    if not spectra:
        raise Refused("This peak has no spectrum. SRM and SIM record none; a library needs full or product-ion scans.")
    return spectra
