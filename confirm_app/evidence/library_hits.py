"""Whether the match factors of a result's library hits follow from its spectra and its copies of the entries.

The libraries are not in a package, so nothing shows that they held no better hit. This calls nothing of the engine.
"""

import math
from collections.abc import Iterator

import numpy as np

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.library.hits import Hit
from confirm_app.engine.measurement import Interval, Spectrum
from confirm_app.evidence.comparing import agree

UNIT_DA, ACCURATE_DA, ACCURATE_PPM, ROOM = 0.5, 0.01, 20, 1e-9


def hit_faults(outcome: Outcome) -> Iterator[str]:
    spectra = outcome.peak.spectra if outcome.peak else []
    for ranking in outcome.rankings:
        if not 0 <= ranking.spectrum < len(spectra):
            yield "library hits are recorded for a spectrum that it does not have"
            continue
        for hit in ranking.listed:
            recorded, derived = (hit.forward, hit.reverse), _factors(spectra[ranking.spectrum], hit, ranking.mz_range)
            if not all(map(agree, recorded, derived)):
                yield f"the factors of {hit.entry.name} are recorded as {recorded}, but the spectra give {derived}"
        forward = [hit.forward for hit in ranking.listed]
        if forward != sorted(forward, reverse=True):
            yield "its library hits are not ranked by their match factors"


def _factors(spectrum: Spectrum, hit: Hit, assumed_range: Interval | None) -> tuple[float, float]:
    low, high = spectrum.scan_range or assumed_range or (0, math.inf)
    known = sorted(peak for peak in hit.entry.peaks if low <= peak[0] <= high and peak[1])
    if not known:
        return 0.0, 0.0
    (masses, heights), assigned = np.array(known).T, np.zeros(len(known))
    halfway = (masses[:-1] + masses[1:]) / 2
    for mz, height in spectrum.peaks:
        nearest = halfway.searchsorted(mz)
        reach = max(ACCURATE_DA + ROOM, mz * ACCURATE_PPM * 1e-6) if hit.accurate else UNIT_DA + ROOM
        assigned[nearest] += height * (abs(masses[nearest] - mz) <= reach)
    shared = 100 * float(np.sqrt(assigned * heights).sum() ** 2 / heights.sum())
    return (
        (shared / sum(height for _, height in spectrum.peaks), shared / float(assigned.sum())) if shared else (0.0, 0.0)
    )
