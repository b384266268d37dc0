"""What is settled before a standard's own checks: the reference, lost data, and whether there is a peak at all."""

from collections.abc import Collection

from confirm_app.engine.checks.case import Case, Pair, by_abundance
from confirm_app.engine.checks.ions import MIN_NOISELESS_SCANS, counterparts, has_peak, is_fit, is_unproven
from confirm_app.engine.checks.rti import require_place
from confirm_app.engine.checks.signal import OWN_RULE
from confirm_app.engine.judging import adducts
from confirm_app.engine.judging.profiles import Criteria, criteria_for
from confirm_app.engine.method import Profile
from confirm_app.engine.table import Check, PeakTable, TableAnalyte, TableIon, TablePeak


def reference_is_fit(peak: TablePeak, standard: str, profile: Profile | None, analyte: TableAnalyte) -> bool:
    """Every diagnostic ion meets the S/N rule, and the internal standard, if there is one, was found."""
    floor = criteria_for(standard, profile, analyte.overrides).snr_floor
    if analyte.internal_standard and not peak.internal_standard_rt_min:
        return False
    return bool(peak.ions) and all(is_fit(ion, floor) for ion in peak.ions)


def open_case(table: PeakTable, criteria: Criteria, spared: Collection[int] = ()) -> Case:
    """A case with its ions paired. It is `stopped` if the standard's own checks have nothing to judge.

    The adducts at the positions in `spared` are not judged: they have no trace, or another compound hides them.
    """
    substitute = _stand_in(table, criteria)
    case = Case(substitute or table, criteria)
    case.stood_in = substitute is not None
    if not case.reference.ions:
        case.add("reference", criteria.standard.reference_clause, "missing", "There is no reference for this analyte")
        case.stopped = "inconclusive"
        return case
    _pair_ions(case, spared)
    _require_internal_standard(case)
    if case.first("missing") is not None:
        case.stopped = "inconclusive"
        return case
    case.group_stages()
    if table.rulings.base_ion is not None:
        _move_base_ion(case, table.rulings.base_ion)
    _require_peak(case)
    return case


def _stand_in(table: PeakTable, criteria: Criteria) -> PeakTable | None:
    make = criteria.standard.stand_in
    if make is None or (substitute := make(table)) is None:
        return None
    left_out = {ruling.ion for ruling in table.rulings.left_out}
    ions = [ion for place, ion in enumerate(table.reference.ions) if place not in left_out] if table.reference else []
    return None if ions and all(is_fit(ion, criteria.snr_floor) for ion in ions) else substitute


def _pair_ions(case: Case, spared: Collection[int]) -> None:
    standard, floor = case.criteria.standard, case.criteria.snr_floor
    rulings = case.table.rulings.left_out
    left_out = {ruling.ion: ruling.reason for ruling in rulings} if rulings else {}
    found = counterparts(case.reference.ions, case.sample.ions, case.accurate)
    for position, reference in enumerate(case.reference.ions):
        sample = found[position]
        pair = Pair(position, reference, sample or reference)
        if position in left_out:
            message = f"Left out by an analyst: {left_out[position]}"
            case.add("ion_left_out", standard.snr_clause, "warning", message, pair)
        elif position in spared and not pair.sample.absent:
            message = "The isotope pattern at this adduct's mass does not fit, so another adduct is judged"
            case.add(adducts.HIDDEN_KIND, OWN_RULE, "warning", message, pair)
        elif position in spared:
            message = f"This adduct was not looked for: {pair.sample.absent}"
            case.add(adducts.KIND, OWN_RULE, "not_evaluated", message, pair)
        elif reference.absent:
            message = f"The reference has no trace of this ion: {reference.absent}"
            case.add("reference", standard.reference_clause, "missing", message, pair)
        elif not case.stood_in and not is_fit(reference, floor):
            message = f"The reference cannot be used: {_shortfall(reference)}"
            minimum = case.limits["min_snr"]
            case.add("reference", standard.snr_clause, "missing", message, pair, reference.snr, minimum)
        elif sample is None or sample.absent:
            message = "The sample has no trace of this ion" + (f": {sample.absent}" if sample else "")
            case.add("trace", standard.reference_clause, "missing", message, pair)
        else:
            case.pairs.append(pair)
    if found is not case.sample.ions:
        paired = set(map(id, found))
        message = "The reference has no trace of this ion"
        case.checks += [
            Check("reference", standard.reference_clause, "missing", message, ion.mz, ion.precursor_mz)
            for ion in case.sample.ions
            if id(ion) not in paired
        ]
    if not case.pairs and case.first("missing") is None:
        case.add("ion_count", standard.snr_clause, "missing", "Every ion is left out")


def _shortfall(ion: TableIon) -> str:
    if ion.abundance <= 0:
        return "the ion has no peak"
    if is_unproven(ion):
        return "the ion has neither an S/N nor a number of scans"
    if ion.snr is None:
        return f"the ion has no measurable noise and fewer than {MIN_NOISELESS_SCANS} scans"
    return "the ion's S/N is too low"


def _require_internal_standard(case: Case) -> None:
    if case.table.analyte.internal_standard is None:
        return
    clause = case.criteria.standard.retention_clause
    if not case.stood_in and not case.reference.internal_standard_rt_min:
        case.add("relative_retention_time", clause, "missing", "The internal standard is lost in the reference")
    if not case.sample.internal_standard_rt_min:
        case.add("relative_retention_time", clause, "missing", "The internal standard is lost in the sample")


def _move_base_ion(case: Case, position: int) -> None:
    clause = case.criteria.standard.base_ion_clause
    if not clause or any(stage.base.position == position for stage in case.stages):
        return
    for stage in case.stages:
        for second in by_abundance(stage.pairs, stage.from_spectra)[1:2]:
            if second.position == position:
                if case.base is stage.base:
                    case.base = second
                stage.base = second
                case.add(
                    "base_ion",
                    clause,
                    "warning",
                    "An analyst made the second ion the base ion, because of an interference",
                    second,
                )
                return
    case.add(
        "base_ion", clause, "warning", "The base ion is not changed: only the second most abundant ion may replace it"
    )


def _require_peak(case: Case) -> None:
    ion = case.base.sample
    if ion.displaced:
        case.add("coelution", OWN_RULE, "fail", "The base ion does not elute with the other ions", case.base)
        case.stopped = "not_identified"
    elif not has_peak(ion, case.criteria.detection_floor):
        require_place(case)
        if case.stopped:
            return
        message = f"Not detected: {_shortfall(ion)}".replace("the ion", "the base ion")
        minimum = min(3, case.limits["min_snr"])
        case.add("signal_to_noise", case.criteria.standard.snr_clause, "fail", message, case.base, ion.snr, minimum)
        case.stopped = "not_detected"
