"""Regulation (EU) 2021/808, Annex I, 1.2.3 and 1.2.4, on confirming residues of veterinary drugs."""

from collections.abc import Iterator

from confirm_app.engine.checks.case import Case, Pair, Stage
from confirm_app.engine.checks.limits import Parameter, band, exceeds, reaches
from confirm_app.engine.checks.mass import check_mass_error
from confirm_app.engine.checks.molecular import check_molecular_ion, is_molecular
from confirm_app.engine.checks.plan import Advice, Plan
from confirm_app.engine.checks.points import Worth, award, ion_points, measured_ratios
from confirm_app.engine.checks.ratios import check_ratios, scale
from confirm_app.engine.checks.retention import check_rrt, check_rt, check_void_time
from confirm_app.engine.checks.signal import OWN_RULE, SIGNAL_FACTOR, check_signal, compare_signal_levels
from confirm_app.engine.checks.spectra import spectra_of
from confirm_app.engine.checks.standard import Limits, Standard
from confirm_app.engine.table import PointItem

FAST_BELOW_MIN = 2  # 1.2.3
FULL_SCAN_RA = 10  # 1.2.4.1
SEPARATION_POINTS = 1  # 1.2.4.2, as are the next three
UNIT_MASS = Worth(ion=1, precursor=1, product=1.5)
ACCURATE_MASS = Worth(ion=1.5, precursor=1, product=2.5)
MAX_ISOLATION_WIDTH = 1.0  # ±0.5 Da

PARAMETERS = [
    Parameter("rt_min", "Retention time", "1.2.3", "min", 0.1),
    Parameter("rt_fast_percent", "Retention time below 2 min", "1.2.3", "%", 5),
    Parameter("rrt_gc_percent", "Relative retention time, GC", "1.2.3", "%", 0.5),
    Parameter("rrt_lc_percent", "Relative retention time, LC", "1.2.3", "%", 1),
    Parameter("void_factor", "Earliest retention time", "1.2.3", "× void time", 2, "lower"),
    Parameter("min_snr", "Signal to noise", "1.2.4.1", "", 3, "lower"),
    Parameter("ratio_bands", "Ion ratios", "1.2.4.1", "", [band(relative=40)]),
    Parameter("mass_ppm", "Mass deviation", "1.2.4.1", "ppm", 5),
    Parameter("low_mass_mda", "Mass deviation below m/z 200", "1.2.4.1", "mDa", 1),
    Parameter("min_points", "Identification points", "1.2.4.2", "points", 5, "lower"),
    Parameter("min_points_authorised", "Identification points, authorised substance", "1.2.4.2", "points", 4, "lower"),
]


def apply(case: Case) -> None:
    limits = case.limits
    _retention(case)
    for stage in case.stages:
        scale(case, stage)
        pairs = _full_scan_ions(case, stage) if stage.acquisition == "full_scan" else stage.pairs
        stage.counted = [pair.reference for pair in pairs]
        seen = check_signal(case, pairs)
        check_ratios(case, stage, pairs, limits["ratio_bands"], "1.2.4.1")
        if case.accurate:
            check_mass_error(case, "1.2.4.1", seen, limits["mass_ppm"], limits["low_mass_mda"], strict=True)
    compare_signal_levels(case, OWN_RULE, SIGNAL_FACTOR)


def _retention(case: Case) -> None:
    limits = case.limits
    if reaches(case.base.reference.rt_min or 0, FAST_BELOW_MIN):
        check_rt(case, "1.2.3", lambda _: limits["rt_min"])
    else:
        check_rt(case, "1.2.3", lambda rt_min: rt_min * limits["rt_fast_percent"] / 100, strict=True)
    if case.table.analyte.internal_standard:
        gc = case.table.technique.separation == "gc"
        check_rrt(case, "1.2.3", limits["rrt_gc_percent" if gc else "rrt_lc_percent"])
    check_void_time(case, "1.2.3", limits["void_factor"])


def _full_scan_ions(case: Case, stage: Stage) -> list[Pair]:
    pairs = []
    for pair in stage.pairs:
        abundance = pair.reference_ra
        if exceeds(abundance, FULL_SCAN_RA) or (
            reaches(abundance, FULL_SCAN_RA) and is_molecular(case, pair.reference)
        ):
            pairs.append(pair)
        else:
            message = f"Left out: a full scan uses only ions above {FULL_SCAN_RA} %"
            case.add("minor_ion", "1.2.4.1", "not_evaluated", message, pair, abundance, FULL_SCAN_RA)
    check_molecular_ion(
        case, "1.2.4.1", stage.pairs, spectra_of(case, stage)[0].reference, FULL_SCAN_RA, inclusive=True
    )
    return pairs


def _needed(limits: Limits, authorised: bool) -> float:
    return limits["min_points_authorised" if authorised else "min_points"]


def conclude(case: Case) -> None:
    items = ion_points(case, UNIT_MASS, ACCURATE_MASS, MAX_ISOLATION_WIDTH, unit_ion_twice=True)
    points = award(case, [PointItem("Separation", SEPARATION_POINTS), *items])
    needed = _needed(case.limits, case.table.analyte.authorised)
    if case.first("fail") is not None:
        case.add(
            "points",
            "1.2.4.2",
            "not_evaluated",
            "No identification points are given, because a check failed",
            None,
            points,
            needed,
        )
    elif reaches(points, needed):
        case.add("points", "1.2.4.2", "pass", "Enough identification points", None, points, needed)
    else:
        case.add("points", "1.2.4.2", "missing", "Too few identification points", None, points, needed)
    if not measured_ratios(case):
        case.add("ratio_count", "1.2.4.1", "missing", "No ion ratio was measured")


def advise(plan: Plan) -> Iterator[Advice]:
    worth = ACCURATE_MASS if plan.accurate else UNIT_MASS
    if exceeds(plan.method.settings.isolation_width or 0, MAX_ISOLATION_WIDTH):
        worth = worth._replace(precursor=0)
    points = SEPARATION_POINTS + plan.points(worth, unit_ion_twice=True)
    needed = _needed(plan.limits, plan.analyte.authorised)
    if not reaches(points, needed):
        yield plan.error("1.2.4.2", f"These ions earn at most {points:g} points, of {needed:g} needed.")
    if len(plan.ions) < 2:
        yield plan.error("1.2.4.1", "One ion gives no ion ratio.")
    yield from plan.too_early("1.2.3")


STANDARD = Standard(
    id="eu-2021-808",
    name="Regulation (EU) 2021/808",
    edition="2021/808, Annex I",
    reading_version=1,
    parameters=PARAMETERS,
    reference_clause="1.2.4.1",
    retention_clause="1.2.3",
    apply=apply,
    conclude=conclude,
    advise=advise,
    link_clause="1.2.4.2",
    counts_points=True,
    words={"identified": "identity confirmed", "not_identified": "identity not confirmed"},
)
