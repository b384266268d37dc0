"""Whether each check's value follows from the peak table beside it: ion ratios, times, S/N and masses.

Like `integrals`, this must hold for the records of every release, so it calls nothing of the engine.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from confirm_app.engine.table import Check, Judgement, PeakTable, TableIon, TablePeak
from confirm_app.evidence.comparing import agree
from confirm_app.evidence.patterns import pattern_check_faults

_SCALED_TO_OWN_STRONGEST = ("aorc-2016",)  # the others scale the sample to the reference's base ion


def value_faults(table: PeakTable, judgement: Judgement) -> Iterator[str]:
    # A library spectrum or a stored RTi has no injection to derive its side from.
    reference = None if judgement.library_as_reference else table.reference
    stages: dict[object, dict[int, Check]] = defaultdict(dict)
    for check in judgement.checks:
        if check.ion is None:
            continue
        if check.kind == "ion_ratio" and check.reference is not None:
            stages[_stage_of((reference or table.sample).ions[check.ion])][check.ion] = check
        elif check.value is not None and (fault := _figure_fault(check, check.ion, table.sample, reference)):
            yield fault
    for stage, checks in stages.items():
        yield from _ratio_faults(table, reference, stage, checks)
    yield from pattern_check_faults(table, judgement)
    if judgement.rti and judgement.base_ion is not None:
        yield from _index_faults(table.sample, judgement.base_ion, judgement.rti, judgement.checks)


def named(check: Check) -> str:
    return f"the {check.kind} check" + ("" if check.mz is None else f" of m/z {check.mz:.10g}")


def _figure_fault(check: Check, place: int, sample: TablePeak, reference: TablePeak | None) -> str:
    ion = sample.ions[place]
    match check.kind:
        case "retention_time" | "void_time":
            value, centre = ion.rt_min, reference.ions[place].rt_min if reference else None
        case "relative_retention_time":
            value, centre = _relative_time(sample, place), _relative_time(reference, place) if reference else None
        case "signal_to_noise":
            value, centre = 0.0 if ion.abundance <= 0 and not check.value else ion.snr, None
        case "mass":
            value, centre = ion.measured_mz, None
        case _:
            return ""
    if not agree(check.value, value):
        return _differs(check, "value", check.value, value)
    if centre is not None and check.reference is not None and not agree(check.reference, centre):
        return _differs(check, "reference value", check.reference, centre)
    return ""


def _relative_time(peak: TablePeak, place: int) -> float | None:
    rt_min, standard_min = peak.ions[place].rt_min, peak.internal_standard_rt_min
    return rt_min / standard_min if rt_min and standard_min else None


def _stage_of(ion: TableIon) -> object:
    return ion.acquisition or ion.precursor_mz is None


def _ratio_faults(
    table: PeakTable, reference: TablePeak | None, stage: object, checks: dict[int, Check]
) -> Iterator[str]:
    left_out = {ruling.ion for ruling in table.rulings.left_out}
    ions = (reference or table.sample).ions
    places = [place for place, ion in enumerate(ions) if _stage_of(ion) == stage and place not in left_out]
    spectral = reference is None or table.technique.abundance == "spectrum"
    spectral = spectral or any(ions[p].from_spectrum or table.sample.ions[p].from_spectrum for p in places)
    ours = _amounts(table.sample, places, spectral)
    if reference is None and not all(ours.values()):
        return  # the ion's amount was read from the spectrum while judging, and is not in the table
    theirs = _amounts(reference, places, spectral) if reference else None
    own_strongest = max(ours.values()) if table.standard in _SCALED_TO_OWN_STRONGEST else None

    def faults_with(base: int) -> Iterator[str]:
        for place, check in checks.items():
            if theirs and not agree(check.reference, ratio := _percent(theirs[place], theirs[base])):
                yield _differs(check, "reference value", check.reference, ratio)
            ratio = _percent(ours[place], own_strongest or ours[base])
            if check.value is not None and not agree(check.value, ratio):
                yield _differs(check, "value", check.value, ratio)

    # The base ion is the one at 100 % in the reference. Of two that tie, either may be.
    bases = [place for place, check in checks.items() if agree(check.reference, 100.0)] or places
    yield from min((list(faults_with(base)) for base in bases), key=len)


def _amounts(peak: TablePeak, places: list[int], spectral: bool) -> dict[int, float]:
    if spectral and any(peak.ions[place].spectrum_intensity for place in places):
        return {place: peak.ions[place].spectrum_intensity or 0.0 for place in places}
    return {place: peak.ions[place].abundance for place in places}


def _percent(amount: float, base: float) -> float:
    return amount / base * 100 if base else 0.0


def _index_faults(sample: TablePeak, base: int, rti: tuple[float, float], checks: list[Check]) -> Iterator[str]:
    times, indices = zip(*sorted((m.rt_min, m.index) for m in sample.markers if m.rt_min is not None), strict=True)
    if not agree(rti[1], index := float(np.interp(sample.ions[base].rt_min or 0.0, times, indices))):
        yield f"the RTi is recorded as {rti[1]!r}, but the recorded times give {index!r}"
    deviation = 100 * (rti[0] - rti[1]) / rti[0]
    for check in checks:
        if check.kind == "retention_index" and check.value is not None and not agree(check.value, deviation):
            yield _differs(check, "value", check.value, deviation)


def _differs(check: Check, what: str, recorded: float | None, derived: float | None) -> str:
    return f"{named(check)} has the {what} {recorded!r}, but the recorded figures give {derived!r}"
