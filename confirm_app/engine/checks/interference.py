"""Whether the data show a cause for leaving an ion out, or for scaling to another."""

from statistics import median

from confirm_app.engine.checks.case import Case, Pair, by_abundance
from confirm_app.engine.checks.ions import counterparts, has_peak
from confirm_app.engine.checks.limits import exceeds
from confirm_app.engine.table import TablePeak

APEX_SHARE = 0.2  # of the FWHM. An overlapping peak moves an apex by only a part of its own distance


def check_left_out(case: Case, clause: str, weak_is_a_cause: bool = False) -> None:
    found = counterparts(case.reference.ions, case.sample.ions, case.accurate)
    for ruling in case.table.rulings.left_out:
        if (sample := found[ruling.ion]) and not sample.absent:
            pair = Pair(ruling.ion, case.reference.ions[ruling.ion], sample)
            is_weak = weak_is_a_cause and not has_peak(sample, case.criteria.snr_floor)
            _report(case, clause, pair, "left out", "its S/N is too low" if is_weak else _cause(case, pair))


def check_moved_base_ion(case: Case, clause: str) -> None:
    for stage in case.stages if case.table.rulings.base_ion is not None else ():
        if (usual := by_abundance(stage.pairs, stage.from_spectra)[0]) is not stage.base:
            _report(case, clause, usual, "not used as the base ion", _cause(case, usual))


def _report(case: Case, clause: str, pair: Pair, how: str, cause: str) -> None:
    if cause:
        case.add("interference", clause, "pass", f"The data show a reason why the ion is {how}: {cause}", pair)
    else:
        message = f"The ion is {how}, but neither its retention time nor a blank shows an interference"
        case.add("interference", clause, "warning", message, pair)


def _cause(case: Case, pair: Pair) -> str:
    for injection, peak in (("sample", case.sample), ("reference", case.reference)):
        ion = getattr(pair, injection)
        others = [getattr(other, injection).rt_min for other in case.pairs if other.position != pair.position]
        if ion.saturated:
            return f"it is saturated in the {injection}"
        if ion.displaced or _is_apart(ion.rt_min, others, peak):
            return f"it does not co-elute with the other ions in the {injection}"
    for blank in case.table.batch.blanks or ():
        seen = counterparts(case.reference.ions, blank.peak.ions, case.accurate)[pair.position] if blank.peak else None
        if seen and has_peak(seen, case.criteria.detection_floor):
            return "it has a peak in a blank or negative control"
    return ""


def _is_apart(rt_min: float | None, others: list[float | None], peak: TablePeak) -> bool:
    times = [time for time in others if time]
    return bool(rt_min and times and peak.fwhm_min and exceeds(abs(rt_min - median(times)), APEX_SHARE * peak.fwhm_min))
