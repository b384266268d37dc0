"""The measured isotope pattern against the formula's. It decides under a screening standard, and elsewhere warns."""

from math import inf
from typing import NamedTuple

from confirm_app.engine.checks.case import Case
from confirm_app.engine.checks.limits import exceeds, reaches, within
from confirm_app.engine.checks.signal import OWN_RULE
from confirm_app.engine.measurement import IsotopePattern, IsotopePeak, Peak
from confirm_app.engine.table import Check, Judgement, Status

MAX_ERROR_PERCENT = 30  # relative
LEAST_EXPECTED_PERCENT = 5
LEAST_TIMES_NOISE = 10
MAX_LIGHTER_PERCENT = 80  # of the ion; the lighter peak of one bromine is about as high as the heavier
CARBON_13_SHARE_A_DALTON = 0.0012  # of the first peak: that of pure carbon, and 30 % more
KIND, LIGHTER_KIND = "isotope_pattern", "lighter_isotope"
SHOWN_ONLY = "isotopes"  # the clause under a standard that the pattern does not decide


def pattern_in_use(patterns: list[IsotopePattern], base_ion: int | None) -> IsotopePattern | None:
    """The base ion's, or else the strongest."""
    return max(patterns, key=lambda pattern: (pattern.ion == base_ion, pattern.first), default=None)


def check_isotopes(case: Case, limit_percent: float = MAX_ERROR_PERCENT) -> None:
    decides = case.criteria.standard.screening
    clause = OWN_RULE if decides else SHOWN_ONLY
    used = {pair.position for pair in case.pairs}
    pattern = pattern_in_use([one for one in case.sample.isotopes if one.ion in used and one.first], case.base.position)
    if pattern is None:
        if decides and case.accurate and case.table.analyte.formula:
            case.add(KIND, clause, "not_evaluated", "No scans show an isotope pattern of the formula")
        return
    unmet: Status = "fail" if decides else "warning"
    for peak in (peak for peak in pattern.peaks if not peak.expected_percent):
        percent, most = pattern.percent(peak), _most_percent(pattern, peak)
        if percent is not None and exceeds(percent, most):
            message = f"The ion seems to be an isotope peak of another compound, which has a peak at {peak.name}"
            case.checks.append(Check(LIGHTER_KIND, clause, unmet, message, peak.mz, None, percent, None, most))
    if pattern.ion < len(case.sample.ions) and case.sample.ions[pattern.ion].saturated:
        case.add(KIND, clause, "not_evaluated", "The isotope pattern of a saturated peak is not judged")
        return
    judged = [
        (peak, percent)
        for peak in pattern.peaks
        if _is_judged(pattern, peak) and (percent := pattern.percent(peak)) is not None
    ]
    if not judged:
        case.add(
            KIND, clause, "not_evaluated", "No isotope peak that was scanned is expected far enough above the noise"
        )
    for peak, percent in judged:
        expected = peak.expected_percent
        low, high = max(expected * (1 - limit_percent / 100), 0), expected * (1 + limit_percent / 100)
        fits = within(percent, low, high)
        message = f"The isotope peak {peak.name} {'fits' if fits else 'does not fit'} the formula"
        case.checks.append(
            Check(KIND, clause, "pass" if fits else unmet, message, peak.mz, None, percent, low, high, expected)
        )


def _most_percent(pattern: IsotopePattern, lighter: IsotopePeak) -> float:
    """Up to this height, in percent of the ion, a lighter peak cannot have the ion as its isotope peak."""
    if lighter.step != -1:
        return MAX_LIGHTER_PERCENT
    spacing = next(peak.mz for peak in pattern.peaks if peak.step == 0) - lighter.mz
    mass = lighter.mz / spacing if spacing > 0 and lighter.mz > 0 else inf
    return max(100 / (CARBON_13_SHARE_A_DALTON * mass), MAX_LIGHTER_PERCENT)


def _is_judged(pattern: IsotopePattern, peak: IsotopePeak) -> bool:
    expected = peak.expected_percent
    above_noise = reaches(pattern.first * expected / 100, LEAST_TIMES_NOISE * pattern.noise)
    return peak.step != 0 and reaches(expected, LEAST_EXPECTED_PERCENT) and above_noise


class ShownPeak(NamedTuple):
    peak: IsotopePeak
    percent: float | None  # None: not scanned
    check: Check | None

    @property
    def is_off(self) -> bool:
        return self.check is not None and self.check.status != "pass"

    @property
    def label(self) -> str:
        return "–" if self.percent is None else f"{self.percent:.1f}" + " ×" * self.is_off

    @property
    def words(self) -> str:
        return "not scanned" if self.percent is None else f"{self.percent:.1f} % measured"


def shown_pattern(peak: Peak | None, judgement: Judgement | None) -> IsotopePattern | None:
    """The one that was judged, if any was."""
    patterns, checks = peak.isotopes if peak else [], judgement.checks if judgement else []
    judged = {check.mz for check in checks if check.kind in (KIND, LIGHTER_KIND)}
    own = next((one for one in patterns if any(isotope.mz in judged for isotope in one.peaks)), None)
    return own or pattern_in_use(patterns, judgement.base_ion if judgement else None)


def shown_peaks(pattern: IsotopePattern, judgement: Judgement | None) -> list[ShownPeak]:
    """Those of the formula, and any lighter one that speaks against it."""
    checks = {c.mz: c for c in (judgement.checks if judgement else ()) if c.kind in (KIND, LIGHTER_KIND)}
    wanted = (peak for peak in pattern.peaks if peak.expected_percent or peak.mz in checks)
    return [ShownPeak(peak, pattern.percent(peak), checks.get(peak.mz)) for peak in wanted]
