"""WADA Technical Document TD2023IDCR, for anti-doping laboratories."""

from collections.abc import Iterator
from typing import get_args

from confirm_app.engine.checks.case import SINGLE_STAGE, Case, Stage
from confirm_app.engine.checks.counting import check_ion_count, countable
from confirm_app.engine.checks.interference import check_left_out
from confirm_app.engine.checks.ions import is_surviving_precursor, label
from confirm_app.engine.checks.limits import Parameter, above, band, exceeds
from confirm_app.engine.checks.mass import check_mass_difference
from confirm_app.engine.checks.plan import Advice, Plan
from confirm_app.engine.checks.ratios import check_ratios, scale
from confirm_app.engine.checks.retention import check_rrt, check_rt
from confirm_app.engine.checks.signal import check_signal, compare_signal_levels, signal_factor
from confirm_app.engine.checks.standard import Limits, Standard
from confirm_app.engine.method import Acquisition
from confirm_app.engine.table import Check, Status

TABLE_1 = [above(50, absolute=10), above(25, relative=20), band(1, absolute=5)]

PARAMETERS = [
    Parameter("rt_percent", "Retention time, relative", "2.1", "%", 1),
    Parameter("rt_min", "Retention time, absolute", "2.1", "min", 0.1),
    Parameter("rt_fwhm_cap", "Retention time, at most", "2.1", "× FWHM", 1),
    Parameter("rrt_percent", "Relative retention time", "2.2", "%", 1),
    Parameter("rrt_labelled_percent", "Relative retention time, labelled analyte", "2.2", "%", 0.5),
    Parameter("mass_da", "Mass difference", "3.2", "Da", 0.5),
    Parameter("min_ions", "Ions, single stage", "3.2", "ions", 3, "lower"),
    Parameter("min_transitions", "Transitions", "3.2", "ions", 2, "lower"),
    Parameter("max_isolation_width", "Isolation width", "3.2", "m/z", 1.3),
    Parameter("max_required_isolation_width", "Isolation width where mass and charge require more", "3.2", "m/z", 5),
    Parameter("min_snr", "Signal to noise", "3.2", "", 3, "lower"),
    signal_factor("3.2"),
    Parameter("ratio_bands", "Ion ratios", "Table 1", "", TABLE_1),
]


def apply(case: Case) -> None:
    limits = case.limits
    _retention(case)
    seen = check_signal(case, case.pairs)
    unmeasured: Status = "missing" if case.accurate else "not_evaluated"
    check_mass_difference(case, "3.2", seen, lambda _: limits["mass_da"], "fail", unmeasured)
    for stage in case.stages:
        stage.needed = limits["min_transitions" if stage.tandem else "min_ions"]
        stage.counted = countable(case, "4.0", stage.pairs)
        if stage.tandem:
            _isolation_width(case, stage)
            _surviving_precursors(case, stage)
        if stage.from_spectra:
            for pair in stage.pairs:
                case.add("ion_ratio", "3.2", "missing", "Ratios must come from chromatograms, not spectra", pair)
        else:
            scale(case, stage)
            check_ratios(case, stage, stage.pairs, limits["ratio_bands"], "Table 1")
    compare_signal_levels(case, "3.2", limits["signal_factor"])
    check_left_out(case, "3.2")
    _unlisted_transitions(case)


def _retention(case: Case) -> None:
    limits, fwhm_min = case.limits, case.reference.fwhm_min
    if kind := case.table.analyte.internal_standard:
        check_rrt(case, "2.2", limits["rrt_percent" if kind == "analogue" else "rrt_labelled_percent"])
    elif not fwhm_min:
        case.add("retention_time", "2.1", "missing", "The reference's peak width, which limits the window, is unknown")
    else:
        cap_min = fwhm_min * limits["rt_fwhm_cap"]
        check_rt(case, "2.1", lambda rt_min: min(max(rt_min * limits["rt_percent"] / 100, limits["rt_min"]), cap_min))


def _isolation_limit(limits: Limits, wider_required: bool) -> float:
    usual = limits["max_isolation_width"]
    return max(usual, limits["max_required_isolation_width"]) if wider_required else usual


def _isolation_width(case: Case, stage: Stage) -> None:
    width = max([ion.isolation_width or 0 for pair in stage.pairs for ion in (pair.reference, pair.sample)])
    limit = _isolation_limit(case.limits, case.table.analyte.wide_isolation_required)
    if not width:
        case.add("isolation_width", "3.2", "not_evaluated", "Neither the files nor the method give the isolation width")
    elif exceeds(width, limit):
        case.add("isolation_width", "3.2", "fail", "The isolation window is too wide", None, width, None, limit)
    elif exceeds(width, case.limits["max_isolation_width"]):
        message = "Waived: the method records that mass and charge state require a wider window"
        case.add("isolation_width", "3.2", "not_evaluated", message, None, width, None, limit)
    else:
        case.add("isolation_width", "3.2", "pass", "The isolation window is narrow enough", None, width, None, limit)


def _surviving_precursors(case: Case, stage: Stage) -> None:
    if len(stage.counted) - sum(map(is_surviving_precursor, stage.counted)) < stage.needed:
        for pair in stage.pairs:
            if is_surviving_precursor(pair.reference):
                message = "The unfragmented precursor is counted as a transition, since product ions are too few"
                case.add("precursor", "3.2", "warning", message, pair)


def _unlisted_transitions(case: Case) -> None:
    """Taking an ion out of the method must not hide that it was acquired."""
    base = next((stage.base.reference for stage in case.stages if stage.tandem and not stage.from_spectra), None)
    for ion in case.table.batch.unlisted_transitions:
        if base and base.abundance and (ion.snr is None or ion.snr > case.criteria.snr_floor):
            ratio = 100 * ion.abundance / base.abundance
            message = (
                f"The method does not list {label(ion.mz, ion.precursor_mz)}, "
                "which was acquired and co-elutes with the "
                f"analyte in the reference, at {ratio:.1f} % of the base ion"
            )
            case.checks.append(Check("unlisted_transition", "3.2", "warning", message, ion.mz, ion.precursor_mz, ratio))


def conclude(case: Case) -> None:
    check_ion_count(case, "3.2")


def advise(plan: Plan) -> Iterator[Advice]:
    settings, single, tandem = plan.method.settings, plan.limits["min_ions"], plan.limits["min_transitions"]
    needed = {mode: single if mode in SINGLE_STAGE else tandem for mode in get_args(Acquisition)}
    yield from plan.too_few_ions("3.2", needed, " Add ions, or link a second technique.", without_isotopes=True)
    if settings.abundance == "spectrum":
        yield Advice("", "error", "3.2", "Abundances must be areas or heights of chromatograms.")
    limit = _isolation_limit(plan.limits, plan.analyte.wide_isolation_required)
    if plan.precursors and exceeds(settings.isolation_width or 0, limit):
        yield plan.error("3.2", f"The isolation width is above {limit:g}.")
    if plan.precursors and settings.isolation_width is None:
        message = "Enter the isolation width in the settings. Many files do not state it, and then it is not checked."
        yield Advice("", "advice", "3.2", message)
    if plan.analyte.internal_standard and not plan.analyte.internal_standard_kind:
        yield plan.advice("2.2", "The internal standard's kind is not given, so the tighter limit applies.")


STANDARD = Standard(
    id="wada-td2023idcr",
    name="WADA TD2023IDCR",
    edition="TD2023IDCR version 1.0",
    reading_version=1,
    parameters=PARAMETERS,
    reference_clause="1.0",
    retention_clause="2.2",
    apply=apply,
    conclude=conclude,
    advise=advise,
    snr_must_exceed=True,
    link_clause="3.2",
)
