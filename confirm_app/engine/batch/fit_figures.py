"""What pages and reports say of a fit, and the plain drop's figures beside the fitted ones."""

from typing import NamedTuple

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.measurement import IonPeak, Peak
from confirm_app.engine.method import Abundance, Analyte


class JudgedIonFigures(NamedTuple):
    rt_min: float
    abundance: float
    snr: float | None
    percent_of_base: float | None  # None: the base ion has no peak


def abundance_of(ion: IonPeak, measure: Abundance) -> float:
    if ion.from_spectrum or measure == "spectrum":
        return ion.spectrum_intensity or 0.0
    return ion.area if measure == "area" else ion.height


def fit_and_drop(
    peak: Peak | None, analyte: Analyte, measure: Abundance, base_ion: int | None
) -> list[tuple[JudgedIonFigures | None, JudgedIonFigures | None]]:
    """A pair for each ion, or nothing if the peak was not fitted. Each MS stage is scaled to a base ion of its own."""
    if peak is None or peak.fit is None:
        return []
    sizes = [abundance_of(ion, measure) if ion else 0.0 for ion in peak.ions]

    def figures(ions: list[IonPeak | None], position: int) -> JudgedIonFigures | None:
        if (ion := ions[position]) is None:
            return None
        is_product = bool(analyte.ions[position].precursor_mz)
        stage = [i for i, other in enumerate(analyte.ions) if bool(other.precursor_mz) == is_product]
        base = ions[base_ion if base_ion is not None and base_ion in stage else max(stage, key=sizes.__getitem__)]
        own, whole = abundance_of(ion, measure), abundance_of(base, measure) if base else 0.0
        return JudgedIonFigures(ion.rt_min, own, ion.snr, 100 * own / whole if whole > 0 else None)

    return [(figures(peak.ions, i), figures(peak.fit.drop.ions, i)) for i in range(len(analyte.ions))]


def describe_fits(own: Peak | None, reference: Peak | None, standard: Peak | None) -> str:
    """Which of the peaks behind a result were fitted. Empty if none was."""
    peaks = {"this peak": own, "the reference's peak": reference, "the internal standard's peak": standard}
    fitted = [name for name, peak in peaks.items() if peak and peak.fit]
    if not fitted:
        return ""
    listed = " and ".join(filter(None, [", ".join(fitted[:-1]), fitted[-1]]))
    return f"Fitted shapes separate {listed} from overlapping signal."


def describe_dependence(outcome: Outcome) -> str:
    if outcome.drop_verdict is None:
        return ""
    return f"With a vertical drop instead of the fit, the verdict would be “{outcome.drop_verdict.replace('_', ' ')}”."
