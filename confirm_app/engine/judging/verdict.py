"""From a peak table to its checks and verdict."""

from msgspec.structs import replace

from confirm_app.engine.checks.case import Case
from confirm_app.engine.checks.ions import label
from confirm_app.engine.checks.isotopes import check_isotopes
from confirm_app.engine.checks.rti import check_retention_index
from confirm_app.engine.checks.signal import OWN_RULE, warn_of_damaged_traces
from confirm_app.engine.judging import adducts
from confirm_app.engine.judging.batch_context import check_blanks, check_controls, check_same_run
from confirm_app.engine.judging.gates import open_case
from confirm_app.engine.judging.links import link_refusal
from confirm_app.engine.judging.profiles import Criteria, criteria_for
from confirm_app.engine.table import Check, Judgement, Linked, PeakTable, Verdict


def judge(table: PeakTable) -> Judgement:
    criteria = criteria_for(table.standard, table.profile, table.analyte.overrides)
    standard = criteria.standard
    case = _examine(table, criteria)
    if case.stopped is None:
        if table.rulings.linked:
            _link(case)
        if standard.conclude:
            standard.conclude(case)
    elif case.stopped != "inconclusive" and standard.counts_points:
        case.points = 0.0
    verdict, deciding = _decide(case)
    why = _explain(verdict, None if deciding is None else case.checks[deciding])
    if verdict == "identified" and table.batch.failed_controls:
        why = "The sample meets the criteria, but a positive control failed."
    elif verdict == "identified" and any(c.kind == "retention_time" and c.status == "warning" for c in case.checks):
        why = "The spectra match, but the retention times differ. The standard has no limit, but a profile can set one."
    elif verdict in ("not_detected", "not_identified") and standard.screening:
        unseen = [label(round(c.mz, 4), None) for c in case.checks if c.kind == adducts.KIND and c.mz]
        why += f" Not acquired: {', '.join(unseen)}." * bool(unseen)
    from_library = case.stood_in and not standard.screening
    return Judgement(
        verdict,
        case.checks,
        f"Against a library spectrum, not a reference injection: {why[0].lower()}{why[1:]}" if from_library else why,
        criteria.name,
        criteria.version,
        case.base.position if case.stages else None,
        case.rt_window_min,
        case.points,
        case.point_items,
        case.rti,
        criteria.departures,
        deciding,
        from_library,
    )


def held(judgement: Judgement, hold: Check | None) -> Judgement:
    """Inconclusive, whatever the standard finds, if an analyst has put this hold on it."""
    if hold is None:
        return judgement
    checks = [*judgement.checks, hold]
    return replace(judgement, verdict="inconclusive", why=hold.message, checks=checks, deciding_check=len(checks) - 1)


def _examine(table: PeakTable, criteria: Criteria) -> Case:
    """Every check that one technique must pass by itself."""
    spared = adducts.unacquired_adducts(table, criteria)
    case = _checked(table, criteria, spared)
    if not criteria.standard.screening or case.first("fail") is None:
        return case
    other, passed_over = case, spared
    while adducts.has_an_alternative(other):
        passed_over = [*passed_over, other.base.position]
        if adducts.is_borne_out(other := _checked(table, criteria, passed_over)):
            return other
    return _checked(table, criteria, []) if spared and not adducts.covers_a_negative(table) else case


def _checked(table: PeakTable, criteria: Criteria, spared: list[int]) -> Case:
    case = open_case(table, criteria, spared)
    if case.stopped is None:
        criteria.standard.apply(case)
        if not criteria.standard.screening and (case.sample.markers or case.reference.markers):
            check_retention_index(case)
        if not criteria.standard.screening and case.sample.isotopes:
            check_isotopes(case)
        warn_of_damaged_traces(case)
    if case.stages:
        check_blanks(case)
        check_same_run(case)
    check_controls(case)
    return case


def _link(case: Case) -> None:
    table, clause = case.table, case.criteria.standard.link_clause or OWN_RULE
    accepted: list[Linked] = []
    for link in table.rulings.linked:
        refusal = link_refusal(
            replace(table, rulings=replace(table.rulings, linked=accepted)), link.table, spiked=link.spiked
        )
        if refusal:
            case.add("linked_technique", clause, "warning", f"{link.label} is not used. {refusal.rstrip('.')}")
            continue
        accepted.append(link)
        # This result's criteria judge every part, so that a looser method cannot slip in under their name.
        part = _examine(link.table, case.criteria)
        verdict, deciding = _decide(part)
        if link.spiked:
            why = "" if deciding is None or verdict == "indicated" else _explain(verdict, part.checks[deciding])[:-1]
            case.spike = link.label, part, why and f"does not pass its own checks. {why}"
            continue
        if deciding is None or verdict == "indicated":
            against = ", against a library spectrum" * part.stood_in
            case.add("linked_technique", clause, "pass", f"{link.label} passes its own checks{against}")
            case.linked.append((link.label, part))
        else:
            message = f"{link.label} does not pass its own checks. {_explain(verdict, part.checks[deciding])[:-1]}"
            case.add("linked_technique", clause, "missing" if verdict == "inconclusive" else "fail", message)
        if part.cap and verdict == "indicated":
            case.add("linked_technique", part.cap.clause, "warning", f"{link.label}: {part.cap.message}")
            case.cap_at_indicated()


def _decide(case: Case) -> tuple[Verdict, int | None]:
    """The verdict, and the position of the check that gives it."""
    if case.stopped:
        return case.stopped, case.first("missing" if case.stopped == "inconclusive" else "fail")
    if (failed := case.first("fail")) is not None:
        return "not_identified", failed
    if (missing := case.first("missing")) is not None:
        return "inconclusive", missing
    if case.cap:
        return "indicated", case.checks.index(case.cap)
    return "indicated" if case.criteria.standard.screening else "identified", None


def _explain(verdict: Verdict, check: Check | None) -> str:
    if check is None:
        return (
            "Every criterion is met."
            if verdict == "identified"
            else "The RTi agrees, but screening alone does not identify a compound."
        )
    places = [label(round(check.mz, 4), check.precursor_mz)] if check.mz is not None else []
    if check.clause != OWN_RULE:
        places.append(f"clause {check.clause}" if check.clause[0].isdigit() else check.clause)
    return f"{check.message} ({', '.join(places)})." if places else f"{check.message}."
