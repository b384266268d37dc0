"""The figures of one result that can be followed over time. Each has a name, which limits and the API use."""

import math
import re

from confirm_app.engine import masses
from confirm_app.engine.batch.internal_standards import quantifier_of
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.measurement import IonPeak, Peak
from confirm_app.engine.method import Analyte, Ionization, Method

SLOPE = "slope"  # of a whole run. The result that holds the run carries it
TITLES = {
    "rt_min": "Retention time",
    "rrt": "Relative retention time",
    "ion_ratio": "Ion ratio",
    "area": "Area",
    "width_min": "Width at half height",
    "snr": "S/N",
    "mass_error_ppm": "Mass error",
    "standard_area": "Internal standard’s area",
    "concentration": "Concentration",
    SLOPE: "Slope of the curve",
}
_UNITS = {"rt_min": "min", "width_min": "min", "ion_ratio": "%", "mass_error_ppm": "ppm"}


def kind_of(measure: str) -> str:
    """A name such as `ion_ratio:121.1/165.1` also says which ions it is of."""
    return measure.partition(":")[0]


def title_of(measure: str) -> str:
    kind, _, ions = measure.partition(":")
    if of_one_precursor := re.fullmatch(r"([^>]+)>([^/]+)/\1>(.+)", ions):
        ions = "{1}/{2} (precursor {0})".format(*of_one_precursor.groups())
    return f"{TITLES.get(kind, kind)} {ions.replace('>', ' > ').replace('/', ' / ')}".strip()


def unit_of(measure: str, analyte: Analyte) -> str:
    return analyte.unit if measure == "concentration" else _UNITS.get(kind_of(measure), "")


class Measuring:
    """Ratios are to the quantifier, since the base ion that a standard chooses can change from batch to batch."""

    def __init__(self, method: Method, analyte: Analyte, ionization: Ionization | None) -> None:
        self._abundance, self._quantifier = method.settings.abundance, quantifier_of(analyte)
        standard = next((each for each in method.analytes if each.name == analyte.internal_standard), None)
        self._standard_quantifier = quantifier_of(standard) if standard else 0
        labels = _labels(analyte)
        others = [ion for ion in range(len(labels)) if ion != self._quantifier]
        self.ratios = {ion: f"ion_ratio:{labels[ion]}/{labels[self._quantifier]}" for ion in others}
        self._masses = {
            at: (
                f"mass_error_ppm:{labels[at]}" if at in others else "mass_error_ppm",
                masses.theoretical_mz(analyte, ion, ionization) or ion.mz,
            )
            for at, ion in enumerate(analyte.ions)
            if ion.tolerance_ppm
        }

    @property
    def names_of_ions(self) -> list[str]:
        """The measures that are named after this analyte's ions."""
        return [*self.ratios.values(), *(name for name, _ in self._masses.values())]

    def of(self, outcome: Outcome, standard: Outcome | None = None) -> dict[str, float]:
        """What was not measured is left out. Noise has an area, but no time, width, mass or ratio."""
        own, labelled = _ion(outcome, self._quantifier), _ion(standard, self._standard_quantifier)
        found = {
            "area": own.measured_area if own else None,
            "snr": own.snr if own else None,
            "standard_area": labelled.measured_area if labelled else None,
            "concentration": outcome.quantity.concentration if outcome.quantity else None,
            SLOPE: outcome.run.coefficients[1] if outcome.run and outcome.run.coefficients else None,
        }
        if outcome.peak and outcome.verdict != "not_detected":
            found |= self._of_peak(outcome.peak)
            found["rrt"] = own.rt_min / labelled.rt_min if own and labelled and labelled.rt_min else None
        return {name: float(value) for name, value in found.items() if value is not None and math.isfinite(value)}

    def _of_peak(self, peak: Peak) -> dict[str, float | None]:
        found: dict[str, float | None] = {}
        if own := peak.ions[self._quantifier]:
            found = {"rt_min": own.rt_min, "width_min": own.fwhm_min}
            found |= {name: self._ratio(ion, own) for at, name in self.ratios.items() if (ion := peak.ions[at])}
        for at, (name, exact) in self._masses.items():
            if (ion := peak.ions[at]) and ion.measured_mz:
                found[name] = 1e6 * (ion.measured_mz - exact) / exact
        return found

    def _ratio(self, ion: IonPeak, quantifier: IonPeak) -> float | None:
        if self._abundance == "spectrum" or ion.from_spectrum or quantifier.from_spectrum:
            part, whole = ion.spectrum_intensity, quantifier.spectrum_intensity
        else:
            part, whole = getattr(ion, self._abundance), getattr(quantifier, self._abundance)
        return 100 * max(part, 0) / whole if part is not None and whole and whole > 0 else None


def _ion(outcome: Outcome | None, position: int) -> IonPeak | None:
    return outcome.peak.ions[position] if outcome and outcome.peak else None


def _labels(analyte: Analyte) -> list[str]:
    """Two ions may differ only in collision energy or polarity."""
    labels = [ion.label.replace(" ", "") for ion in analyte.ions]
    return [f"{each}({n + 1})" if (n := labels[:at].count(each)) else each for at, each in enumerate(labels)]
