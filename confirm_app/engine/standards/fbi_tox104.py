"""FBI Laboratory Tox 104, on comparing mass spectra in forensic toxicology. It sets no retention criterion."""

from collections.abc import Iterator

from confirm_app.engine import masses
from confirm_app.engine.checks.case import Case, Pair, Stage
from confirm_app.engine.checks.counting import check_ion_count, countable
from confirm_app.engine.checks.interference import check_left_out, check_moved_base_ion
from confirm_app.engine.checks.ions import UNIT_TOLERANCE_DA, mz_tolerance_da
from confirm_app.engine.checks.library import library_reference
from confirm_app.engine.checks.limits import Parameter, above, band, exceeds, reaches
from confirm_app.engine.checks.mass import check_mass_difference
from confirm_app.engine.checks.molecular import Expected, is_molecular, molecular_ions
from confirm_app.engine.checks.plan import Advice, Plan
from confirm_app.engine.checks.ratios import check_ratios, scale
from confirm_app.engine.checks.retention import check_rrt, check_rt
from confirm_app.engine.checks.scan_ranges import check_scan_margin
from confirm_app.engine.checks.signal import OWN_RULE, check_signal, compare_signal_levels, signal_factor
from confirm_app.engine.checks.spectra import (
    Scaled,
    SpectrumPair,
    check_extraneous_ions,
    check_reference_ions,
    list_set_aside,
    spectra_of,
)
from confirm_app.engine.checks.standard import Limits, Standard
from confirm_app.engine.method import Acquisition
from confirm_app.engine.table import Check, Status

TABLE_1 = [above(50, absolute=10), band(25, relative=20), band(absolute=5)]
TABLE_2 = [above(60, absolute=15), band(40, relative=25), band(absolute=10)]
TABLE_3 = [above(40, relative=25), band(absolute=10)]
SINGLE_STAGE_FLOOR = (1.0, 1.0)  # 11.1 b: a lower limit under 1 becomes 1
TANDEM_FLOOR = (1.0, 0.5)  # 11.3.1 b: it becomes 0.5
LIGHT_ANALYTE_WEIGHT = 80  # 11.1, 11.2
NEIGHBOUR_DA, NEIGHBOUR_FACTOR = 1.5, 3  # 11.3.1
APPENDIX_SPLIT_MZ, APPENDIX_DA, APPENDIX_PPM = 600, 0.003, 5  # Appendix 1, 6.4
TMS_MZ = 73  # 9.3
DIAGNOSTIC_RA = 5  # 9.3, 11.3.1: from here the molecular ion or the precursor is normally selected

CLAUSES: dict[Acquisition, str] = {
    "full_scan": "11.1",
    "sim": "11.2",
    "product_scan": "11.3.1",
    "precursor_scan": "11.3.2",
    "neutral_loss": "11.3.2",
    "srm": "11.3.3",
}

PARAMETERS = [
    Parameter("rt_min", "Retention time, absolute", OWN_RULE, "min", None),
    Parameter("rt_percent", "Retention time, relative", OWN_RULE, "%", None),
    Parameter("rrt_percent", "Relative retention time", OWN_RULE, "%", None),
    Parameter("max_averaged_scans", "Scans averaged", "9.1", "scans", 5),
    Parameter("significant_ra", "Significant ions above", "9.2", "%", 15),
    Parameter("significant_tandem_ra", "Significant ions in MS/MS above", "11.3", "%", 10),
    signal_factor("11"),
    Parameter("scan_margin_da", "Room in the scan range, warning below", "11.1", "Da", 2, "lower"),
    Parameter("min_snr", "Signal to noise", "11.1", "", 3, "lower"),
    # A higher limit judges fewer ratios; a lower one lets weaker ions count.
    Parameter("minor_ra", "Ratios left out of EI and product scans below", "11.1", "%", 5, "either"),
    Parameter("minor_soft_ra", "Ratios left out of CI, ESI and APCI full scans below", "11.1", "%", 10, "either"),
    Parameter("min_ions_full_scan", "Ions, full scan", "11.1", "ions", 4, "lower"),
    Parameter("min_ions_sim", "Ions, SIM", "11.2", "ions", 4, "lower"),
    Parameter("min_ions_reduced", "Ions, light analyte or exact-mass SIM", "11.2", "ions", 3, "lower"),
    Parameter("min_ions_product_scan", "Ions, product scan", "11.3.1", "ions", 3, "lower"),
    Parameter("min_ions_srm", "Transitions, SRM", "11.3.3", "ions", 3, "lower"),
    Parameter("precursor_ra", "Precursor in the product spectrum", "11.3.1", "%", 5, "lower"),
    Parameter("exact_mass_da", "Exact-mass match", "11.4", "Da", 0.005),
    Parameter("appendix_mass_limit", "Use the appendix's exact-mass limit", "Appendix 1", "", False, "neither"),
    Parameter("ratio_bands_ei", "Ion ratios, EI", "Table 1", "", TABLE_1),
    Parameter("ratio_bands_soft", "Ion ratios, CI, ESI and APCI", "Table 2", "", TABLE_2),
    Parameter("ratio_bands_tandem", "Ion ratios, MS/MS", "Table 3", "", TABLE_3),
]


def apply(case: Case) -> None:
    if case.stood_in:
        case.add("library_reference", "11.5", "warning", "A library spectrum is used instead of a reference injection")
    _retention(case)
    for stage in case.stages:
        scale(case, stage)
        if CLAUSES[stage.acquisition] != "11.3.2":
            _diagnostic_ions(case, stage)
        else:
            check_signal(case, [stage.base])
        if stage.scanning:
            _spectra(case, stage)
    list_set_aside(case, "9.2")
    check_moved_base_ion(case, "9.4")
    check_left_out(case, "11.1", weak_is_a_cause=True)
    compare_signal_levels(case, "11", case.limits["signal_factor"])


def _retention(case: Case) -> None:
    """A laboratory's own limits decide. Without an internal standard, one for RRT alone applies to the time itself."""
    minutes, percent, rrt_percent = (case.limits[name] for name in ("rt_min", "rt_percent", "rrt_percent"))
    if rrt_percent is not None and case.table.analyte.internal_standard:
        check_rrt(case, OWN_RULE, rrt_percent)
    elif minutes is not None or percent is not None:
        check_rt(case, OWN_RULE, lambda rt_min: max(minutes or 0, rt_min * (percent or 0) / 100))
    elif rrt_percent is not None:
        check_rt(case, OWN_RULE, lambda rt_min: rt_min * rrt_percent / 100)
    else:
        _show_retention(case)


def _show_retention(case: Case) -> None:
    expected, found, fwhm_min = case.base.reference.rt_min, case.base.sample.rt_min, case.reference.fwhm_min
    kind, shown = "retention_time", "For information only: the standard has no retention criterion"
    if expected is None or found is None or not fwhm_min:
        case.add(kind, OWN_RULE, "not_evaluated", shown, case.base, found, None, None, expected)
        return
    apart = exceeds(abs(found - expected), fwhm_min)
    message = "The retention times differ by more than the reference's peak width" if apart else shown
    status: Status = "warning" if apart else "not_evaluated"
    case.add(kind, OWN_RULE, status, message, case.base, found, expected - fwhm_min, expected + fwhm_min, expected)


def _diagnostic_ions(case: Case, stage: Stage) -> None:
    limits, analyte, pairs = case.limits, case.table.analyte, stage.pairs
    soft = not stage.tandem and case.table.technique.ionization != "ei"
    if stage.scanning:
        minor_ra = limits["minor_soft_ra" if soft else "minor_ra"]
        pairs = [pair for pair in pairs if pair is stage.base or reaches(pair.reference_ra, minor_ra)]
        for pair in stage.pairs:
            if pair not in pairs:
                message = "The ion is too weak in the reference, so its ratio is not judged"
                case.add(
                    "minor_ion", CLAUSES[stage.acquisition], "not_evaluated", message, pair, pair.reference_ra, minor_ra
                )
    seen = check_signal(case, pairs)
    _integration_bounds(case, pairs)
    if stage.tandem:
        check_ratios(case, stage, pairs, limits["ratio_bands_tandem"], "Table 3", TANDEM_FLOOR)
    elif soft:
        check_ratios(case, stage, pairs, limits["ratio_bands_soft"], "Table 2", SINGLE_STAGE_FLOOR)
    else:
        check_ratios(case, stage, pairs, limits["ratio_bands_ei"], "Table 1", SINGLE_STAGE_FLOOR)
    exact: list[Pair] = []
    if case.accurate:
        exact = check_mass_difference(case, "11.4", seen, lambda mz: _exact_da(limits, mz), "warning", "not_evaluated")
    stage.counted = countable(case, "9.3", pairs, lambda pair: pair in exact and _of_molecular_cluster(case, pair))
    weight = masses.molecular_weight(analyte) if not stage.tandem else None
    stage.needed = _needed(limits, stage.acquisition, weight, len(exact) == len(pairs))


def _integration_bounds(case: Case, pairs: list[Pair]) -> None:
    """All ions share their bounds, unless an analyst has set some apart."""
    for pair in pairs:
        for injection, ion, peak in (
            ("sample", pair.sample, case.sample),
            ("reference", pair.reference, case.reference),
        ):
            if ion.bounds_apart_min is not None and peak.fwhm_min:
                status: Status = "warning" if exceeds(ion.bounds_apart_min, peak.fwhm_min) else "pass"
                message = (
                    f"In the {injection}, the ion's bounds are {'near' if status == 'pass' else 'far from'} the peak's"
                )
                case.add("bounds", "9.5", status, message, pair, ion.bounds_apart_min, None, peak.fwhm_min)


def _exact_da(limits: Limits, mz: float) -> float:
    if limits["appendix_mass_limit"]:
        return APPENDIX_DA if mz < APPENDIX_SPLIT_MZ else mz * APPENDIX_PPM * 1e-6
    return limits["exact_mass_da"]


def _of_molecular_cluster(case: Case, pair: Pair) -> bool:
    ion = pair.reference
    starts = [other.mz for other in case.reference.ions if is_molecular(case, other)]
    return any(0.2 < ion.mz - mz < 4.5 for mz in starts + [found.mz for found in molecular_ions(case, ion)])


def _needed(limits: Limits, acquisition: Acquisition, weight: float | None, exact_masses: bool) -> int:
    usual = limits.get(f"min_ions_{acquisition}", 0)
    light = bool(weight and not reaches(weight, LIGHT_ANALYTE_WEIGHT)) and acquisition in ("full_scan", "sim")
    return min(usual, limits["min_ions_reduced"]) if light or (exact_masses and acquisition == "sim") else usual


def _spectra(case: Case, stage: Stage) -> None:
    clause = CLAUSES[stage.acquisition]
    significant_ra = case.limits["significant_tandem_ra" if stage.tandem else "significant_ra"]
    for both in spectra_of(case, stage, sum_precursor=True):
        check_reference_ions(case, clause, both, significant_ra, unscanned="missing")
        check_extraneous_ions(case, clause, both, significant_ra)
        _averaging(case, both)
        if stage.acquisition == "product_scan":
            _precursor(case, both)
        if clause != "11.3.2" and both.reference:
            check_scan_margin(case, "11.1", stage, both, significant_ra, case.limits["scan_margin_da"])
            _unselected_ions(case, stage, both.reference, both.precursor_mz)


def _unselected_ions(case: Case, stage: Stage, reference: Scaled, precursor_mz: float | None) -> None:
    """The choice of diagnostic ions is the examiner's, so these only warn."""
    if precursor_mz is None:
        name, clause, intact = "molecular ion", "11.1", molecular_ions(case, stage.base.reference)
    else:
        name, clause, intact = "precursor", "11.3.1", [Expected(precursor_mz, UNIT_TOLERANCE_DA)]
    strongest_mz = max(reference.peaks, key=lambda peak: peak[1])[0]
    usual = {"strongest ion": [Expected(strongest_mz, mz_tolerance_da(strongest_mz, case.accurate))]}
    usual[name] = [one for one in intact if reaches(reference.at(*one), DIAGNOSTIC_RA)]
    listed = [ion.mz for ion in case.reference.ions if ion.precursor_mz == precursor_mz]
    for subject, places in usual.items():
        if places and not any(abs(mz - one.mz) <= one.tolerance_da for mz in listed for one in places):
            message = f"The {subject} in the reference's spectrum is not among the method's ions"
            mz = round(places[0].mz, 4)
            case.checks.append(Check("unselected_ion", clause, "warning", message, mz, precursor_mz))


def _averaging(case: Case, both: SpectrumPair) -> None:
    limit = case.limits["max_averaged_scans"]
    for injection, spectrum in (("sample", both.sample), ("reference", both.reference)):
        if spectrum and (scans := spectrum.source.scans):
            background = spectrum.source.background_scans
            proper = len(scans) <= limit and len(background) <= 2 * len(scans) and not set(scans) & set(background)
            message = f"Scans of the {injection}: {len(scans)} averaged, {len(background)} subtracted"
            if not proper:
                message += f"; allowed are {limit}, and twice as many from outside the peak"
            case.add("spectrum_scans", "9.1", "pass" if proper else "fail", message)


def _precursor(case: Case, both: SpectrumPair) -> None:
    mz, limit = both.precursor_mz, case.limits["precursor_ra"]
    abundance = both.sample.at(mz, UNIT_TOLERANCE_DA) if mz and both.sample else None
    if abundance is not None and reaches(abundance, limit):
        check = Check("precursor", "11.3.1", "pass", "The precursor is in the spectrum", mz, mz, abundance, limit)
    elif mz and (factor := _strongest_neighbour(case, both, mz)) is not None:
        status: Status = "warning" if exceeds(factor, NEIGHBOUR_FACTOR) else "pass"
        message = f"In the full scan, {'no' if status == 'pass' else 'a'} much stronger ion lies beside the precursor"
        check = Check("precursor", "11.3.1", status, message, mz, mz, factor, None, NEIGHBOUR_FACTOR)
    else:
        message = "Neither this spectrum nor a full scan shows that the fragments come from the precursor"
        check = Check("precursor", "11.3.1", "warning", message, mz, mz, abundance, limit)
    case.checks.append(check)


def _strongest_neighbour(case: Case, both: SpectrumPair, precursor_mz: float) -> float | None:
    """As a multiple of the precursor's intensity. None if no full scan shows the precursor."""
    full_scan = both.sample.source.survey if both.sample else None
    if full_scan is None:
        full_scan = next((spectrum.peaks for spectrum in case.sample.spectra if spectrum.precursor_mz is None), [])
    near = [
        (abs(mz - precursor_mz), height)
        for mz, height in full_scan
        if not exceeds(abs(mz - precursor_mz), NEIGHBOUR_DA)
    ]
    tolerance_da = 0.02 if case.accurate else UNIT_TOLERANCE_DA
    own = max((height for distance, height in near if distance <= tolerance_da), default=0)
    beside = max((height for distance, height in near if distance > tolerance_da), default=0)
    return beside / own if own > 0 else None


def conclude(case: Case) -> None:
    stage = max(case.stages, key=lambda stage: len(stage.counted) - stage.needed)
    if stage.needed:
        # That the reference offers no more cannot excuse an ion that an analyst left out.
        excused = case.table.analyte.no_more_ions and stage.scanning and not case.table.rulings.left_out
        check_ion_count(case, CLAUSES[stage.acquisition], "warning" if excused else "missing")


def advise(plan: Plan) -> Iterator[Advice]:
    analyte, settings, limits = plan.analyte, plan.method.settings, plan.limits
    needed = {mode: _needed(limits, mode, masses.molecular_weight(analyte), plan.accurate) for mode in CLAUSES}
    if analyte.no_more_ions:
        needed |= {"full_scan": 0, "product_scan": 0}
    yield from plan.too_few_ions(
        "11", needed, " Add ions, or link a further technique.", without_isotopes=not plan.accurate
    )
    if (
        settings.spectrum_scans > limits["max_averaged_scans"]
        or settings.background_scans > 2 * settings.spectrum_scans
    ):
        message = f"Average at most {limits['max_averaged_scans']} scans, and subtract at most twice as many."
        yield Advice("", "error", "9.1", message)
    if analyte.library_as_reference and analyte.library_spectrum is None:
        yield plan.error("11.5", "Choose the library spectrum that replaces the reference.")
    if len(plan.of_kind("adduct") + plan.of_kind("molecular")) > (2 if plan.accurate else 1):
        yield plan.advice("9.3", "Only one pseudomolecular ion is diagnostic, or two with exact masses.")
    if any(round(ion.mz) == TMS_MZ for ion in plan.ions) and "tms" in settings.derivative.casefold():
        yield plan.advice("9.3", "m/z 73 comes from the TMS reagent and is not diagnostic.")
    if plan.precursors and max(plan.precursors) - min(plan.precursors) > 6.5:
        yield plan.advice("11.3.3", "Transitions should share a precursor, or its isotope cluster.")
    if not plan.precursors and masses.molecular_weight(analyte) and not plan.of_kind("molecular"):
        yield plan.advice("9.3", "Select the molecular ion, unless it is below 5 % of the base peak.")


STANDARD = Standard(
    id="fbi-tox104",
    name="FBI Tox 104",
    edition="Revision 0, 21 June 2006",
    reading_version=2,
    parameters=PARAMETERS,
    reference_clause="11",
    retention_clause=OWN_RULE,
    apply=apply,
    conclude=conclude,
    advise=advise,
    stand_in=library_reference,
    base_ion_clause="9.4",
    link_clause="14",
    needs_survey=True,
    words={"identified": "spectra match", "not_identified": "spectra do not match"},
)
