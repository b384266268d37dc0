"""An analyte from a peak and the library spectrum that it matched."""

from msgspec.structs import replace

from confirm_app.engine.checks.ions import mz_tolerance_da
from confirm_app.engine.errors import InputError
from confirm_app.engine.library.hits import Hit, Unknown
from confirm_app.engine.method import Analyte
from confirm_app.engine.proposal.diagnostic import MIN_ION_SHARE, diagnostic_ions
from confirm_app.engine.run import ScanEvent
from confirm_app.engine.validation import is_formula


def analyte_from_hit(unknown: Unknown, hit: Hit, rt_min: float) -> Analyte:
    """Its ions are strong in both spectra, so none comes from a neighbour alone. Their masses are the measured ones."""
    entry, tallest = hit.entry, max(height for _, height in hit.entry.peaks)
    known = [mz for mz, height in entry.peaks if height >= MIN_ION_SHARE * tallest]
    shared = [p for p in unknown.peaks if any(abs(p[0] - mz) <= mz_tolerance_da(mz, hit.accurate) for mz in known)]
    strongest = sorted(shared, key=lambda peak: -peak[1])
    ions = diagnostic_ions(strongest, ScanEvent(polarity=unknown.polarity), unknown.accurate, unknown.precursor_mz)
    if not ions:
        raise InputError(f"The peak and the spectrum of {entry.name} have no diagnostic ion in common.")
    return Analyte(
        entry.name,
        [replace(ions[0], quantifier=True), *ions[1:]],
        round(rt_min, 3),
        formula=entry.formula if entry.formula and is_formula(entry.formula) else None,
        library_spectrum=entry,
    )
