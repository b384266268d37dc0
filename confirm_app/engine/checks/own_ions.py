"""The ions of a spectrum that belong to the peak: they stand out from the noise, and their traces follow it.

Where a spectrum was not traced, as in a peak table from other software, each of its ions is taken to belong.
"""

from confirm_app.engine.checks.case import Case
from confirm_app.engine.checks.ions import MIN_NOISELESS_SCANS, mz_tolerance_da
from confirm_app.engine.checks.limits import exceeds, reaches
from confirm_app.engine.checks.spectra import FAINT_SHARE, MAX_LISTED_IONS, Scaled, SpectrumPair
from confirm_app.engine.measurement import BELONGS_FROM, TracedIon
from confirm_app.engine.table import Check

# An ion that the reference holds only within its noise must be nearly as strong there, or it is only that noise.
UNTRACED_SHARE = 0.5

Peaks = list[tuple[float, float]]


def check_own_ions_present(case: Case, clause: str, both: SpectrumPair, above_ra: float) -> None:
    """Without one of the reference's stronger ions the result is at best indicated."""
    kind, (precursor_mz, reference, sample) = "reference_ions_present", both
    if reference is None or sample is None:
        message = "Without both spectra, only the method's ions are known to be present"
        case.checks.append(Check(kind, clause, "not_evaluated", message, None, precursor_mz))
        return
    # The method's ions have their own checks, or were left out with a reason.
    present = _seen(case, sample) + [(ion.mz, 1.0) for ion in case.reference.ions if ion.precursor_mz == precursor_mz]
    others = {ion.mz: ion.listed_for for ion in reference.source.traced or () if ion.listed_for}
    following = _seen(case, reference, BELONGS_FROM)
    absent = [
        (mz, abundance)
        for mz, abundance in _in_percent([peak for peak in following if peak[0] not in others])
        if exceeds(abundance, above_ra) and sample.covers(mz) and reference.covers(mz) and not _at(case, present, mz)
    ]
    if not absent:
        message = f"The reference's ions above {above_ra:g} % are in the sample's spectrum"
        if names := sorted({others[mz] for mz, _ in following if mz in others}):
            message += f". The ions that the method lists for {', '.join(names)}, at the same time, are not required"
        case.checks.append(Check(kind, clause, "pass", message, None, precursor_mz))
    for mz, abundance in absent[:MAX_LISTED_IONS]:
        message = f"An ion above {above_ra:g} % in the reference's spectrum is not seen in the sample's"
        case.checks.append(Check(kind, clause, "warning", message, mz, precursor_mz, abundance))
        case.cap_at_indicated()


def foreign_ions(case: Case, sample: Scaled, reference: Scaled, base_mz: float) -> Peaks:
    """Those of the sample's peak that the reference lacks, in percent of the base ion and the strongest first."""
    ours, theirs = (_at(case, one.peaks, base_mz) or one.strongest for one in (sample, reference))
    traced = reference.source.traced
    known = reference.peaks if traced is None else [(ion.mz, ion.intensity) for ion in traced]
    foreign = [
        (mz, height / ours * 100)
        for mz, height in _seen(case, sample, BELONGS_FROM)
        if _at(case, known, mz) / theirs < FAINT_SHARE * height / ours
        if _at(case, reference.peaks, mz) / theirs < UNTRACED_SHARE * height / ours
    ]
    return sorted(foreign, key=lambda ion: -ion[1])


def _seen(case: Case, spectrum: Scaled, correlation: float = -1) -> Peaks:
    if (traced := spectrum.source.traced) is None:
        return spectrum.peaks
    return [(ion.mz, ion.intensity) for ion in traced if _is_seen(case, ion) and reaches(ion.correlation, correlation)]


def _is_seen(case: Case, ion: TracedIon) -> bool:
    return ion.points >= MIN_NOISELESS_SCANS if ion.snr is None else ion.snr > case.criteria.snr_floor


def _in_percent(peaks: Peaks) -> Peaks:
    """The strongest first."""
    ranked = sorted(peaks, key=lambda peak: -peak[1])
    return [(mz, height / ranked[0][1] * 100) for mz, height in ranked]


def _at(case: Case, peaks: Peaks, mz: float) -> float:
    tolerance_da = mz_tolerance_da(mz, case.accurate)
    return max((height for other, height in peaks if abs(other - mz) <= tolerance_da), default=0.0)
