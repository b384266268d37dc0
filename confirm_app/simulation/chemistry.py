"""What elutes from the column: a compound's peaks, and how each case departs from the reference."""

from typing import NamedTuple

import numpy as np

from confirm_app.engine.method import Analyte
from confirm_app.simulation.records import Array

# Case -> its verdict under WADA TD2023IDCR.
VERDICTS = {
    "absent": "not_detected",
    "present": "identified",
    "weak": "identified",
    "neighbour": "identified",  # beside a taller isomer
    "wrong_ratio": "not_identified",
    "wrong_time": "not_identified",
    "interference": "not_identified",  # too near for a fit, so the analyst must leave the ion out
    "carry_over": "identified",  # in a blank
    "contaminated_blank": "inconclusive",  # a sample's peak, of which a blank holds a quarter
}
WRONG_TIME_SHIFT_MIN = 0.32
DISTURBED_ION = 1  # the ion that a wrong ratio or an interference affects; the base ion is 0
_AMOUNTS = {"weak": 0.12, "carry_over": 0.05, "contaminated_blank": 0.2}  # of the reference's
_TAILING = 1.25  # width after the apex over width before it


class Compound(NamedTuple):
    analyte: Analyte
    rt_min: float
    sigma_min: float
    heights: Array  # of each ion in the reference, the base ion first


class Elution(NamedTuple):
    rt_min: float
    sigma_min: float
    heights: Array

    def at(self, times_min: Array) -> Array:
        """Intensities, ions by times."""
        offset = (times_min - self.rt_min) / self.sigma_min
        return np.outer(self.heights, np.exp(-0.5 * np.where(offset > 0, offset / _TAILING, offset) ** 2))


def elute(compound: Compound, case: str, drift_min: float, rng: np.random.Generator) -> list[Elution]:
    """The peaks on the compound's traces in one injection."""
    if case == "absent":
        return []
    amount = _AMOUNTS.get(case) or rng.uniform(0.8, 1.4)
    heights = compound.heights * amount * rng.uniform(0.99, 1.01, len(compound.heights))
    peak = Elution(compound.rt_min + drift_min + rng.uniform(-0.0005, 0.0005), compound.sigma_min, heights)
    disturbed = np.arange(len(heights)) == DISTURBED_ION
    side = rng.choice([-1, 1])
    match case:
        case "wrong_time":
            return [peak._replace(rt_min=peak.rt_min + side * WRONG_TIME_SHIFT_MIN)]
        case "wrong_ratio":
            return [peak._replace(heights=np.where(disturbed, heights * 0.25, heights))]
        case "neighbour":
            return [peak, Elution(peak.rt_min + side * 9 * peak.sigma_min, peak.sigma_min, 2.5 * heights[::-1])]
        case "interference":
            return [peak, Elution(peak.rt_min + 0.4 * peak.sigma_min, peak.sigma_min, 0.9 * heights * disturbed)]
    return [peak]
