"""The AORC's minimum criteria for identification, as modified in August 2016, for racing laboratories."""

from collections.abc import Iterator
from typing import get_args

from confirm_app.engine.checks.case import Case, Pair, Stage
from confirm_app.engine.checks.counting import check_ion_count
from confirm_app.engine.checks.ions import is_surviving_precursor
from confirm_app.engine.checks.limits import Parameter, band, within
from confirm_app.engine.checks.molecular import check_molecular_ion
from confirm_app.engine.checks.plan import Advice, Plan
from confirm_app.engine.checks.ratios import check_ratios, scale
from confirm_app.engine.checks.retention import check_rrt, check_rt
from confirm_app.engine.checks.signal import check_signal, compare_signal_levels, signal_factor
from confirm_app.engine.checks.spectra import (
    SpectrumPair,
    check_extraneous_ions,
    check_reference_ions,
    list_set_aside,
    spectra_of,
)
from confirm_app.engine.checks.standard import Standard
from confirm_app.engine.method import Acquisition
from confirm_app.engine.table import Check, Status

# row: (name, clause of the count, ions, clause of the ratios, (absolute, relative), the same for peptides in clause 32)
ROWS = {
    "full_scan": ("full scan", "8", 3, "15", (10, 30), (20, 40)),
    "product_scan": ("product scan", "8", 3, "15", (20, 40), (25, 45)),
    "sim": ("SIM", "19", 4, "19", (10, 25), (10, 30)),
    "srm": ("SRM", "20", 3, "20", (10, 30), (20, 40)),
}
UNCHARACTERISTIC_LOSSES = {"water": 18.0106, "TMSOH": 90.0501}  # clauses 20 and 27

PARAMETERS = [
    Parameter("rrt_gc_percent", "Relative retention time, GC", "4", "%", 1),
    Parameter("rrt_lc_percent", "Relative retention time, LC", "4", "%", 2),
    Parameter("rt_gc_percent", "Retention time, GC, relative", "5", "%", 1),
    Parameter("rt_gc_s", "Retention time, GC, absolute", "5", "s", 6),
    Parameter("rt_lc_percent", "Retention time, LC, relative", "5", "%", 2),
    Parameter("rt_lc_s", "Retention time, LC, absolute", "5", "s", 12),
    Parameter("rt_uhplc_fwhm_percent", "Retention time, UHPLC, by peak width", "6", "% of FWHM", 50),
    Parameter("rt_uhplc_s", "Retention time, UHPLC, absolute", "6", "s", 3),
    Parameter("molecular_ion_ra", "Molecular ion required above", "9", "%", 5),
    Parameter("precursor_low_ra", "Selected precursor, from", "10", "%", 10, "lower"),
    Parameter("precursor_high_ra", "Selected precursor, up to", "10", "%", 80),
    Parameter("min_snr", "Signal to noise", "12", "", 3, "lower"),
    Parameter("reference_ion_ra", "Reference ions required above", "13", "%", 10),
    Parameter("extraneous_ra", "Extraneous ions allowed up to", "17", "%", 20),
    Parameter("extraneous_mz", "Extraneous ions ignored up to", "17", "m/z", 100),
    Parameter("waiver_ppm", "Accurate-mass waiver, relative", "26", "ppm", 5),
    Parameter("waiver_mda", "Accurate-mass waiver, absolute", "26", "mDa", 2),
    signal_factor("37"),
]
for row, (name, count_clause, ions, clause, usual, peptide) in ROWS.items():
    usual_bands, peptide_bands = ([band(absolute=pair[0], relative=pair[1])] for pair in (usual, peptide))
    PARAMETERS += [
        Parameter(f"min_ions_{row}", f"Ions, {name}", count_clause, "ions", ions, "lower"),
        Parameter(f"ratio_bands_{row}", f"Ion ratios, {name}", clause, "", usual_bands),
        Parameter(f"ratio_bands_{row}_peptide", f"Ion ratios of peptides, {name}", "32", "", peptide_bands),
    ]


def _row(acquisition: Acquisition, accurate_chromatograms: bool) -> str:
    """Clause 24: chromatograms extracted from accurate-mass scans count as SIM or SRM."""
    if acquisition in ("sim", "srm"):
        return acquisition
    if acquisition == "full_scan":
        return "sim" if accurate_chromatograms else "full_scan"
    return "srm" if accurate_chromatograms else "product_scan"


def apply(case: Case) -> None:
    limits, peptide = case.limits, case.table.analyte.peptide
    _retention(case)
    check_signal(case, case.pairs)
    waived = case.accurate and any(stage.scanning for stage in case.stages) and _masses_agree(case)
    for stage in case.stages:
        row = _row(stage.acquisition, case.accurate and not stage.from_spectra)
        stage.counted, stage.needed = [pair.reference for pair in stage.pairs], limits[f"min_ions_{row}"]
        scale(case, stage, to_own_strongest=True)
        bands = limits[f"ratio_bands_{row}_peptide" if peptide else f"ratio_bands_{row}"]
        check_ratios(case, stage, stage.pairs, bands, "32" if peptide else ROWS[row][3], ceiling=100)
        if stage.scanning:
            _scan(case, stage, waived)
    list_set_aside(case, "17")
    compare_signal_levels(case, "37", limits["signal_factor"])
    _records(case)


def _retention(case: Case) -> None:
    limits, separation = case.limits, case.table.technique.separation
    column = "gc" if separation == "gc" else "lc"
    if case.table.analyte.internal_standard:
        check_rrt(case, "4", limits[f"rrt_{column}_percent"])
    elif separation != "uhplc":
        percent, seconds = limits[f"rt_{column}_percent"], limits[f"rt_{column}_s"]
        check_rt(case, "5", lambda rt_min: max(rt_min * percent / 100, seconds / 60))
    if separation == "uhplc":
        if fwhm_min := case.reference.fwhm_min:
            limit_min = max(fwhm_min * limits["rt_uhplc_fwhm_percent"] / 100, limits["rt_uhplc_s"] / 60)
            check_rt(case, "6", lambda _: limit_min)
        else:
            case.add("retention_time", "6", "missing", "The reference's peak width, which sets the window, is unknown")


def _masses_agree(case: Case) -> bool:
    return all([_mass_agrees(case, pair) for pair in case.pairs])  # noqa: C419 (every ion gets its check)


def _mass_agrees(case: Case, pair: Pair) -> bool:
    """Clauses 22, 23 and 26: either the error from the formula or the difference from the reference will do."""
    found, reference = pair.sample.measured_mz, pair.reference
    if found is None:
        case.add(
            "mass", "26", "not_evaluated", "The mass was not measured, so the accurate-mass waiver does not apply", pair
        )
        return False
    targets = [mz for mz in (reference.theoretical_mz, reference.measured_mz) if mz] or [reference.mz]
    target = min(targets, key=lambda mz: abs(mz - found))
    limit_da = max(target * case.limits["waiver_ppm"] * 1e-6, case.limits["waiver_mda"] / 1000)
    return case.add_window("mass", "26", "For the waiver, the mass", pair, found, target, limit_da, otherwise="warning")


def _scan(case: Case, stage: Stage, waived: bool) -> None:
    limits, waiver = case.limits, "Waived by clause 26: the accurate masses agree"
    spectra = spectra_of(case, stage) if stage.acquisition == "full_scan" or not waived else []
    if stage.acquisition == "full_scan":
        check_molecular_ion(case, "9", stage.pairs, spectra[0].sample, limits["molecular_ion_ra"], inclusive=False)
    for pair in stage.pairs:
        if stage.acquisition == "product_scan" and is_surviving_precursor(pair.reference):
            low, high = limits["precursor_low_ra"], limits["precursor_high_ra"]
            if waived:
                case.add("precursor", "10", "not_evaluated", waiver, pair)
            elif pair.sample_ra is None:
                message = "The precursor has no relative abundance: the base ion of this MS stage has no peak"
                case.add("precursor", "10", "missing", message, pair, None, low, high)
            elif within(pair.sample_ra, low, high):
                message = "The precursor should be selected only where other ions are too few"
                case.add("precursor", "10", "warning", message, pair, pair.sample_ra, low, high)
            else:
                message = "The selected precursor's abundance is outside its window"
                case.add("precursor", "10", "fail", message, pair, pair.sample_ra, low, high)
    for both in spectra:
        _background(case, both)
    if waived:
        case.add("reference_ions_present", "13", "not_evaluated", waiver)
        case.add("extraneous_ions", "17", "not_evaluated", waiver)
        return
    for both in spectra:
        check_reference_ions(case, "13", both, limits["reference_ion_ra"], unscanned="not_evaluated")
        check_extraneous_ions(case, "17", both, limits["extraneous_ra"], limits["extraneous_mz"])


def _background(case: Case, both: SpectrumPair) -> None:
    """The method has one rule for the batch, but a crowded peak may have no free scan beside it."""
    if not (both.sample and both.reference and both.sample.source.scans and both.reference.source.scans):
        return
    in_sample, in_reference = (bool(one.source.background_scans) for one in (both.sample, both.reference))
    if in_sample == in_reference:
        message = f"Background is subtracted from {'both spectra' if in_sample else 'neither spectrum'}"
    else:
        message = f"Background is subtracted only from the {'sample' if in_sample else 'reference'}'s spectrum"
    status: Status = "pass" if in_sample == in_reference else "warning"
    case.checks.append(Check("background", "18", status, message, None, both.precursor_mz))


def _records(case: Case) -> None:
    analyte, batch = case.table.analyte, case.table.batch
    if batch.order is None:
        case.add("sequence", "3", "not_evaluated", "The injection order is not known")
    else:
        steps = {
            "a negative control before the sample": batch.order.negative_control_before_sample,
            "a blank before the sample": batch.order.blank_before_sample,
            "a blank before the reference": batch.order.blank_before_reference,
        }
        if lacking := [step for step, present in steps.items() if not present]:
            case.add("sequence", "3", "warning", f"The injection order lacks {', '.join(lacking)}")
        else:
            case.add("sequence", "3", "pass", "Controls and blanks precede the sample and the reference")
    if analyte.peptide and analyte.uniqueness_evidence.strip():
        case.add("uniqueness", "30", "pass", "The method records why the sequence is unique")
    elif analyte.peptide:
        case.add("uniqueness", "30", "warning", "The method does not record why the sequence is unique")
    if batch.reference_material_recorded is None:
        case.add("reference_material", "33", "not_evaluated", "The reference material is not known")
    elif batch.reference_material_recorded:
        case.add("reference_material", "33", "pass", "The reference material is on record")
    else:
        case.add(
            "reference_material", "33", "warning", "The reference material's kind, source and lot are not recorded"
        )


def conclude(case: Case) -> None:
    stage = max(case.stages, key=lambda stage: len(stage.counted) - stage.needed)
    clause = ROWS[_row(stage.acquisition, case.accurate and not stage.from_spectra)][1]
    check_ion_count(case, "32" if case.table.analyte.peptide else clause)


def advise(plan: Plan) -> Iterator[Advice]:
    chromatograms = plan.accurate and plan.method.settings.abundance != "spectrum"
    needed = {mode: plan.limits[f"min_ions_{_row(mode, chromatograms)}"] for mode in get_args(Acquisition)}
    yield from plan.too_few_ions("8, 19, 20", needed, " Add ions, or link a further technique.")
    if plan.selects_precursor():
        yield plan.advice("10", "Select the precursor only if there are too few other ions.")
    for ion, loss in plan.neutral_losses(UNCHARACTERISTIC_LOSSES):
        clause = "27" if plan.accurate and plan.selects_precursor() else "20"
        yield plan.advice(clause, f"{ion.label} is a loss of {loss}; prefer a more characteristic transition.")
    if plan.analyte.peptide and not plan.analyte.uniqueness_evidence.strip():
        yield plan.advice("30", "Record the evidence that the sequence is unique.")


STANDARD = Standard(
    id="aorc-2016",
    name="AORC 2016",
    edition="Modified 23 August 2016",
    reading_version=1,
    parameters=PARAMETERS,
    reference_clause="8",
    retention_clause="4",
    apply=apply,
    conclude=conclude,
    advise=advise,
    snr_must_exceed=True,
    link_clause="11",
)
