"""ISO 21253-1:2019, on identifying target compounds in water."""

from collections.abc import Iterator

from confirm_app.engine import masses
from confirm_app.engine.checks.case import Case, Pair, Stage
from confirm_app.engine.checks.counting import is_isotope
from confirm_app.engine.checks.further_points import further_points
from confirm_app.engine.checks.ions import distinct, has_peak, is_surviving_precursor
from confirm_app.engine.checks.library import check_match_factors
from confirm_app.engine.checks.limits import Parameter, above, band, exceeds, reaches
from confirm_app.engine.checks.mass import check_mass_error
from confirm_app.engine.checks.molecular import check_molecular_ion, is_molecular
from confirm_app.engine.checks.own_ions import check_own_ions_present
from confirm_app.engine.checks.plan import Advice, Plan
from confirm_app.engine.checks.points import Worth, award, ion_points, measured_ratios
from confirm_app.engine.checks.ratios import check_ratios, scale
from confirm_app.engine.checks.retention import check_coelution, check_rrt, check_rt, check_void_time
from confirm_app.engine.checks.scan_ranges import check_scan_end, check_scan_start
from confirm_app.engine.checks.signal import check_signal, compare_signal_levels, signal_factor
from confirm_app.engine.checks.spectra import list_set_aside, spectra_of
from confirm_app.engine.checks.standard import Standard
from confirm_app.engine.table import Status

TABLE_3_EI = [above(50, relative=10), above(20, relative=15), above(10, relative=20), band(relative=50)]
TABLE_3_OTHER = [above(10, relative=30), band(relative=50)]
TABLE_4_UNIT_MASS = Worth(ion=1, precursor=1, product=1.5)
TABLE_4_ACCURATE_MASS = Worth(ion=2, precursor=2, product=2.5)
REFERENCE_INJECTIONS = 3  # 7.3.2
FULL_SCAN_RA = 10  # 7.3.3
LOWEST_SCAN_MZ, BEYOND_THE_WEIGHT_DA = 35, 10  # Table 1
UNIT_ISOLATION_WIDTH = 1.3  # Annex A asks for unit resolution, and gives no figure
COLUMN_ARTEFACTS_MZ = (73, 207, 281)  # Annex C

PARAMETERS = [
    Parameter("min_scans", "Scans a peak, warning below", "6", "scans", 7, "lower"),
    Parameter("min_resolution", "Resolution of accurate-mass data", "6", "", 10_000, "lower"),
    Parameter("rrt_gc_percent", "Retention, GC", "7.2", "%", 0.5),
    Parameter("rrt_lc_percent", "Retention, LC", "7.2", "%", 2.5),
    Parameter("void_factor", "Earliest retention time", "7.2", "× void time", 2, "lower"),
    Parameter("min_snr", "Signal to noise", "7.3.1", "", 3, "lower"),
    signal_factor("7.3.1"),
    Parameter("coelution_percent", "Spread of the ions' apexes", "7.3.2", "% of FWHM", 40),
    Parameter("min_ions_full_scan", "Ions at 10 % or more in a full scan", "7.3.3", "ions", 3, "lower"),
    Parameter("min_points", "Identification points", "7.5.1", "points", 3, "lower"),
    Parameter("indicated_is_not_identified", "Report “indicated” as not identified", "7.5.2", "", False, "neither"),
    Parameter("ratio_bands_ei", "Ion ratios, single-stage EI", "Table 3", "", TABLE_3_EI),
    Parameter("ratio_bands_other", "Ion ratios, other techniques", "Table 3", "", TABLE_3_OTHER),
    Parameter("mass_ppm", "Mass accuracy", "Table 4", "ppm", 5),
    Parameter("low_mass_mda", "Mass accuracy below m/z 200", "Table 4", "mDa", 1),
    Parameter("own_library_match", "Match factor, own library", "Annex B", "%", 90, "lower"),
    Parameter("reference_library_match", "Match factor, reference library", "Annex B", "%", 70, "lower"),
]


def apply(case: Case) -> None:
    limits, table = case.limits, case.table
    usable = check_coelution(case, "7.3.2", _seen_ions(case), limits["coelution_percent"])
    _retention(case, usable)
    for stage in case.stages:
        pairs = [pair for pair in stage.pairs if pair in usable]
        stage.counted = [pair.reference for pair in pairs]
        scale(case, stage)
        if stage.base in pairs:
            ei = table.technique.ionization == "ei" and not stage.tandem
            check_ratios(case, stage, pairs, limits["ratio_bands_ei" if ei else "ratio_bands_other"], "Table 3")
    if case.accurate:
        check_mass_error(case, "Table 4", usable, limits["mass_ppm"], limits["low_mass_mda"], strict=False)
        _resolution(case)
        _fragment(case, usable)
    else:
        _isolation_width(case)
    for stage in case.stages:
        if stage.acquisition == "full_scan":
            _full_scan(case, stage, [pair for pair in stage.pairs if pair in usable])
        elif stage.acquisition == "product_scan":
            _product_scan(case, stage)
    if entry := table.analyte.library_spectrum:
        check_match_factors(case, "Annex B", entry, limits[f"{entry.origin}_library_match"])
    list_set_aside(case, "Annex B")
    _acquisition_warnings(case, usable)
    compare_signal_levels(case, "7.3.1", limits["signal_factor"])


def _seen_ions(case: Case) -> list[Pair]:
    """An ion in the noise earns nothing and does not fail, but it rules out "identified"."""
    seen = check_signal(case, [case.base])
    others = check_signal(case, [pair for pair in case.pairs if pair is not case.base], "warning")
    if len(others) < len(case.pairs) - 1:
        case.cap_at_indicated()
    return seen + others


def _retention(case: Case, usable: list[Pair]) -> None:
    percent = case.limits["rrt_gc_percent" if case.table.technique.separation == "gc" else "rrt_lc_percent"]
    if case.table.analyte.internal_standard:
        timed = [
            pair
            for pair in usable
            if pair is case.base or not (pair.sample.from_spectrum or pair.reference.from_spectrum)
        ]
        check_rrt(case, "7.2", percent, timed)
    else:
        check_rt(case, "7.2", lambda rt_min: rt_min * percent / 100)
    check_void_time(case, "7.2", case.limits["void_factor"])


def _resolution(case: Case) -> None:
    known = [ion.resolution for pair in case.pairs for ion in (pair.reference, pair.sample) if ion.resolution]
    limit = case.limits["min_resolution"]
    if not known:
        case.add("resolution", "6", "not_evaluated", "Neither the files nor the method give the resolution")
    elif exceeds(min(known), limit):
        case.add("resolution", "6", "pass", "The resolution exceeds the minimum", None, min(known), limit)
    else:
        case.add("resolution", "6", "fail", "The resolution does not exceed the minimum", None, min(known), limit)


def _isolation_width(case: Case) -> None:
    known = [ion.isolation_width for pair in case.pairs for ion in (pair.reference, pair.sample) if ion.isolation_width]
    if known:
        status: Status = "warning" if exceeds(max(known), UNIT_ISOLATION_WIDTH) else "pass"
        message = f"The precursor is {'' if status == 'pass' else 'not '}selected at unit resolution"
        case.add("isolation_width", "Annex A", status, message, None, max(known), None, UNIT_ISOLATION_WIDTH)


def _fragment(case: Case, usable: list[Pair]) -> None:
    for pair in usable:
        ion = pair.reference
        if not (is_isotope(case, ion) or is_molecular(case, ion, adducts=True) or is_surviving_precursor(ion)):
            case.add("fragment_ion", "Table 4", "pass", "A fragment is among the ions")
            return
    case.add("fragment_ion", "Table 4", "warning", "Accurate mass needs a fragment among the ions")
    case.cap_at_indicated()


def _full_scan(case: Case, stage: Stage, usable: list[Pair]) -> None:
    strong = distinct((pair.reference for pair in usable if reaches(pair.reference_ra, FULL_SCAN_RA)), case.accurate)
    needed = case.limits["min_ions_full_scan"]
    message = f"Ions at {FULL_SCAN_RA} % or more in the full scan: {len(strong)}, of {needed} needed"
    if len(strong) >= needed:
        case.add("ion_count", "7.3.3", "pass", message, None, len(strong), needed)
    elif any(other.tandem and _suffices(case, other) for other in case.stages):
        case.add("ion_count", "7.3.3", "not_evaluated", "Waived for the full scan: the MS/MS stage suffices by itself")
    else:
        case.add("ion_count", "7.3.3", "warning", message, None, len(strong), needed)
        case.cap_at_indicated()
    both, *further = spectra_of(case, stage)
    if not check_molecular_ion(case, "7.3.3", stage.pairs, both.reference, FULL_SCAN_RA, True, "warning"):
        case.cap_at_indicated()
    for each in (both, *further):
        check_own_ions_present(case, "7.3.1", each, FULL_SCAN_RA)
    if not case.accurate:
        check_scan_end(case, "Table 1", both, BEYOND_THE_WEIGHT_DA)
        check_scan_start(case, "Table 1", both, LOWEST_SCAN_MZ)


def _product_scan(case: Case, stage: Stage) -> None:
    """A single triggered scan cannot tell the analyte's ions from those of whatever was isolated with it."""
    for both in spectra_of(case, stage):
        if both.reference and both.reference.source.traced is not None:
            check_own_ions_present(case, "Annex B", both, FULL_SCAN_RA)


def _suffices(case: Case, stage: Stage) -> bool:
    """Whether an MS/MS stage has a ratio and enough points of its own."""
    worth = TABLE_4_ACCURATE_MASS if case.accurate else TABLE_4_UNIT_MASS
    products = [ion for ion in distinct(stage.counted, case.accurate) if not is_surviving_precursor(ion)]
    points = len({ion.precursor_mz for ion in stage.counted}) * worth.precursor + len(products) * worth.product
    return stage.ratios > 0 and reaches(points, case.limits["min_points"])


def _acquisition_warnings(case: Case, usable: list[Pair]) -> None:
    scans = [ion.points for pair in usable for ion in (pair.reference, pair.sample) if ion.points is not None]
    limit, injections = case.limits["min_scans"], case.table.batch.reference_injections
    if not scans:
        case.add("scans", "6", "not_evaluated", "The number of scans per peak is not given")
    else:
        few = min(scans) < limit
        message = "Too few scans per peak" if few else "Enough scans per peak"
        case.add("scans", "6", "warning" if few else "pass", message, None, min(scans), limit)
    if injections is None:
        case.add("reference_injections", "7.3.2", "not_evaluated", "The number of reference injections is not known")
    else:
        few = injections < REFERENCE_INJECTIONS
        message = "Too few reference injections" if few else "Enough reference injections"
        status: Status = "warning" if few else "pass"
        case.add("reference_injections", "7.3.2", status, message, None, injections, REFERENCE_INJECTIONS)


def conclude(case: Case) -> None:
    items = ion_points(case, TABLE_4_UNIT_MASS, TABLE_4_ACCURATE_MASS) + further_points(case, "Table 5")
    points, needed = award(case, items), case.limits["min_points"]
    if case.first("fail") is not None:
        case.add(
            "points",
            "7.5.3",
            "not_evaluated",
            "No identification points are given, because a check failed",
            None,
            points,
            needed,
        )
        return
    if reaches(points, needed):
        case.add("points", "7.5.1", "pass", "Enough identification points", None, points, needed)
    else:
        case.add("points", "7.5.1", "warning", "Too few identification points", None, points, needed)
        case.cap_at_indicated()
    if not measured_ratios(case):
        case.add("ratio_count", "7.3.3", "warning", "No ion ratio was measured")
        case.cap_at_indicated()
    if case.cap and case.first("missing") is None:
        _indication(case)
        award(case, items)
        if case.limits["indicated_is_not_identified"]:
            case.add("indication", "7.5.2", "fail", "Only indicated, which this laboratory reports as not identified")


def _indication(case: Case) -> None:
    quantifier = next((pair for pair in case.pairs if pair.reference.quantifier or pair.sample.quantifier), case.base)
    limit, abundance = case.table.analyte.reporting_limit, quantifier.sample.abundance
    weakest, subject = case.table.batch.weakest_reference, "the reporting limit"
    if weakest is not None:
        limit, subject = weakest[quantifier.position], "the response of the weakest reference"
    if not has_peak(quantifier.sample, case.criteria.snr_floor):
        case.add(
            "reporting_limit", "7.5.2", "fail", "An indication needs the quantifier, which is not seen", quantifier
        )
    elif limit is not None:
        enough = exceeds(abundance, limit)
        message = f"The quantifier is {'above' if enough else 'not above'} {subject}"
        case.add("reporting_limit", "7.5.2", "pass" if enough else "fail", message, quantifier, abundance, limit)
    elif weakest is not None:
        case.add("reporting_limit", "7.5.2", "missing", "No reference gives a response to compare with", quantifier)


def advise(plan: Plan) -> Iterator[Advice]:
    ions, settings = plan.ions, plan.method.settings
    worth = TABLE_4_ACCURATE_MASS if plan.accurate else TABLE_4_UNIT_MASS
    if not reaches(plan.points(worth), plan.limits["min_points"]) or len(ions) < 2:
        yield plan.error(
            "7.3.3", "These ions give too few points or no ion ratio, so the analyte can only be indicated."
        )
    elif settings.acquisition == "full_scan" and not plan.precursors and len(ions) < plan.limits["min_ions_full_scan"]:
        yield plan.error("7.3.3", "There are too few ions for a full scan, so the analyte can only be indicated.")
    if plan.accurate and all(kind not in (None, "fragment") for kind in plan.kinds):
        yield plan.error("Table 4", "No ion is a fragment, so the analyte can only be indicated.")
    if plan.accurate and settings.resolution and not exceeds(settings.resolution, plan.limits["min_resolution"]):
        yield Advice("", "error", "6", f"The resolution must exceed {plan.limits['min_resolution']:g}.")
    if plan.accurate and settings.resolution is None:
        message = "Enter the resolution in the settings. Many files do not state it, and then it is not checked."
        yield Advice("", "advice", "6", message)
    if plan.analyte.reporting_limit is not None and settings.reporting_limit_from == "weakest_reference":
        yield plan.advice(
            "7.5.2", "The reporting limit is not used, since the settings use the weakest reference as the limit."
        )
    yield from plan.too_early("7.2")
    yield from _annex_c(plan)


def _annex_c(plan: Plan) -> Iterator[Advice]:
    analyte = plan.analyte
    if not plan.precursors and masses.molecular_weight(analyte) and not plan.of_kind("molecular"):
        yield plan.advice("Annex C", "Select the molecular ion if the spectrum has one.")
    if plan.of_kind("adduct") and plan.of_kind("molecular"):
        yield plan.advice("Annex C", "An adduct should not be used beside the molecular ion.")
    for ion in plan.ions:
        if any(
            metal in (masses.adduct_of(analyte, ion, plan.method.settings.ionization) or "") for metal in ("Na", "K")
        ):
            yield plan.advice("Annex C", f"{ion.label} is a sodium or potassium adduct; prefer another ion.")
        if (
            plan.method.settings.separation == "gc"
            and ion.precursor_mz is None
            and round(ion.mz) in COLUMN_ARTEFACTS_MZ
        ):
            yield plan.advice("Annex C", f"m/z {ion.label} also comes from column bleed.")
    cluster = any(1.5 < one.mz - other.mz < 2.5 for one in plan.ions for other in plan.ions)
    if masses.abundant_isotope_spacings(analyte.formula or "") and not plan.precursors and not cluster:
        yield plan.advice("Annex C", "The formula has a characteristic isotope cluster; select two of its ions.")


STANDARD = Standard(
    id="iso-21253-1",
    name="ISO 21253-1:2019",
    edition="ISO 21253-1:2019",
    reading_version=2,
    parameters=PARAMETERS,
    reference_clause="7.3.2",
    retention_clause="7.2",
    apply=apply,
    conclude=conclude,
    advise=advise,
    link_clause="7.3.3",
    further_points=True,
    traces_spectra=True,
    counts_points=True,
    default_reference_rule="mean",
    words={"not_identified": "absent", "not_detected": "absent"},
)
