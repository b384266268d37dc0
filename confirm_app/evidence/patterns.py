"""Whether a recorded isotope pattern follows from the scans that it names, and its checks from the pattern.

Like `integrals`, this must hold for the records of every release, so it calls nothing of the engine.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import isclose

from confirm_app.engine.measurement import Interval, IsotopePattern
from confirm_app.engine.table import Judgement, PeakTable
from confirm_app.engine.traces import ScanSeries
from confirm_app.evidence.comparing import agree

KINDS = ("isotope_pattern", "lighter_isotope")
ABUNDANCE_TOLERANCE = 0.03  # relative; tables of natural abundances are revised
_ROUNDING = 1e-9  # of the monoisotopic peak


def pattern_fault(pattern: IsotopePattern, candidates: Sequence[ScanSeries]) -> str:
    """`candidates` are the series of scans that the data file has around the analyte."""
    wanted = {*pattern.scans, *pattern.background_scans}
    series = next((one for one in candidates if wanted <= set(one.scan_numbers.tolist())), None)
    if series is None or not pattern.scans:
        return "names scans that the data file does not have here"
    numbers = series.scan_numbers.tolist()
    scans = {number: series.read(numbers.index(number)) for number in wanted}

    def mean(some: list[int], span: Interval) -> float:
        sums = (heights[(mz >= span[0]) & (mz < span[1])].sum() for mz, heights in map(scans.__getitem__, some))
        return float(sum(sums)) / max(len(some), 1)

    for peak in pattern.peaks:
        net = max(mean(pattern.scans, peak.summed_mz) - mean(pattern.background_scans, peak.summed_mz), 0.0)
        if peak.intensity is not None and not isclose(peak.intensity, net, abs_tol=_ROUNDING * pattern.first):
            return f"has {peak.intensity!r} at m/z {peak.mz:.4f}, but the data file gives {net!r}"
        percent = _natural_percents(pattern.formula).get(peak.step, 0.0)
        if not isclose(peak.expected_percent, percent, rel_tol=ABUNDANCE_TOLERANCE):
            return f"expects {peak.expected_percent!r} % at m/z {peak.mz:.4f}, but its formula gives {percent!r} %"
    return ""


@lru_cache(maxsize=1024)
def _natural_percents(formula: str) -> dict[int, float]:
    """By molmass's own calculation, and by whole units from the monoisotopic ion."""
    from molmass import Formula

    try:
        parsed = Formula(formula, parse_groups=False, parse_oligos=False, parse_fractions=False)
        spectrum, first = parsed.spectrum(), parsed.nominal_mass
        return {number - first: 100 * peak.fraction / spectrum[first].fraction for number, peak in spectrum.items()}
    except (ValueError, KeyError):
        return {}


def pattern_check_faults(table: PeakTable, judgement: Judgement) -> Iterator[str]:
    figures = [
        (peak.mz, pattern.percent(peak), peak.expected_percent or None)
        for pattern in table.sample.isotopes
        if pattern.first
        for peak in pattern.peaks
    ]
    for check in judgement.checks:
        own = check.mz, check.value, check.reference
        if check.kind in KINDS and check.value is not None and not any(all(map(agree, own, one)) for one in figures):
            yield f"the {check.kind} check has the value {check.value!r}, which no recorded isotope peak gives"
