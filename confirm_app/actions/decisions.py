"""What an analyst may decide about a result. No decision sets a verdict; the standard always judges."""

import math
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from confirm_app import audit
from confirm_app.actions.guards import checked_text, lock_batch
from confirm_app.engine import judging
from confirm_app.engine.batch.levels import Levels
from confirm_app.engine.batch.records import NO_DECISION, Decision, Outcome
from confirm_app.engine.batch.wording import measured_ion
from confirm_app.engine.judging.links import is_measured_alike
from confirm_app.engine.quantifying.runs import waiver_for
from confirm_app.engine.table import Linked, Rulings, SetAside
from confirm_app.engine.wordless import same_figures
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Batch, Result, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.belonging import belonging
from confirm_app.queries.runs import is_calibrator
from confirm_app.queries.sameness import join_obstacle, same_sample
from confirm_app.queries.samples import replaced_results, sample_of

_MAX_LINKS = 2  # three techniques in all
_MAX_ITEMS = 50


def checked_decision(
    result: Result, decision: Decision, links: Sequence[Result] | None, lock: bool = False
) -> Decision:
    """The decision with its linked tables taken from the database, never from the caller."""
    _check_exclusion(result, decision)
    if result.injection.error and replace(keeping_run_rulings(decision, NO_DECISION), hold=None) != NO_DECISION:
        raise Refused("This injection could not be read, so there is nothing to correct. Replace its file.")
    _check_peak(result, decision)
    linked = result.decision.linked if links is None else _linked(result, links, lock, _claims_a_spike(decision))
    decision = replace(decision, linked=linked)
    peak_only = replace(
        NO_DECISION,
        bounds_min=decision.bounds_min,
        ion_bounds_min=decision.ion_bounds_min,
        candidate_rt_min=decision.candidate_rt_min,
        no_peak=decision.no_peak,
        noise_region_min=decision.noise_region_min,
        overlap=decision.overlap,
    )
    if not result.verdict and decision != keeping_run_rulings(peak_only, decision):
        raise Refused("References, internal standards and markers have no verdict: only their peaks can be changed.")
    _check_rulings(result, decision)
    _check_evidence(result, decision, lock)
    return decision


def keeping_run_rulings(decision: Decision, saved: Decision) -> Decision:
    """An exclusion and a waiver are given and taken back by themselves, never along with a peak or by a revert."""
    return replace(decision, excluded=saved.excluded, waiver=saved.waiver)


def check_waiver(actor: User, result: Result, decision: Decision) -> None:
    if decision.waiver == result.decision.waiver:
        return
    require(actor, Permission.APPROVE)
    if decision.waiver is None:
        return
    run = result.current.outcome.run
    if run is None or run.state != "rejected":
        raise Refused("Only a rejected run can be accepted.")
    if run.coefficients is None:
        raise Refused("This run has no curve, so there are no concentrations to accept.")
    if decision.waiver != waiver_for(run, checked_text(decision.waiver.reason, "reason", required=True)):
        raise Refused("An acceptance must name the checks that now fail, and no others.")


def require_same_faults(changes: Iterable[tuple[Outcome, Outcome]]) -> None:
    """A supervisor accepted the figures that failed at the time. No correction may put others under that acceptance."""
    for before, after in ((before.run, after.run) for before, after in changes):
        if before and after and after.state == "waived" and not same_figures(before.failed, after.failed):
            cause = f"A supervisor has accepted the rejected run of {after.analyte}, and this changes its failed checks"
            raise Conflict(f"{cause}. Ask a supervisor to withdraw the acceptance first.")


def _check_exclusion(result: Result, decision: Decision) -> None:
    if decision.excluded and not result.decision.excluded:
        injection, levels = result.injection.record, Levels(result.batch.method_version.definition)
        if not is_calibrator(levels, injection, result.analyte):
            raise Refused(f"{injection.name} is not a calibrator of {result.analyte}, so it cannot be excluded.")


def _check_peak(result: Result, decision: Decision) -> None:
    if decision.overlap == "fit" and decision.integrates:
        raise Refused(
            "A fit sets its own bounds and noise region. Remove your manual ones first, or use the vertical drop.",
            "overlap",
        )
    if decision.no_peak and (decision.integrates or decision.overlap or decision.candidate_rt_min is not None):
        raise Refused("A result without a peak has no bounds, noise region or candidate.", "no_peak")
    _check_ions(result, decision.ion_bounds_min, "ion_bounds_min")
    intervals = [("bounds_min", decision.bounds_min), ("noise_region_min", decision.noise_region_min)]
    for field, interval in [*intervals, *(("ion_bounds_min", pair) for pair in decision.ion_bounds_min.values())]:
        if interval and not (math.isfinite(sum(interval)) and interval[0] < interval[1]):
            raise Refused("The start must come before the end.", field)


def _check_rulings(result: Result, decision: Decision) -> None:
    left_out = [item.ion for item in decision.left_out]
    _check_ions(result, left_out, "left_out")
    if len(set(left_out)) < len(left_out) or (left_out and len(left_out) >= _ion_count(result)):
        raise Refused("Leave each ion out at most once, and keep at least one.", "left_out")
    if decision.base_ion is not None:
        _check_ions(result, [decision.base_ion], "base_ion")
    if max(len(decision.set_aside), len(decision.evidence)) > _MAX_ITEMS:
        raise Refused(f"A result takes at most {_MAX_ITEMS} set-aside ions or items of evidence.")
    for text in [*(ion.reason for ion in decision.left_out), *(ion.reason for ion in decision.set_aside)]:
        checked_text(text, "reason", required=True)
    _check_stage(result, decision)


def check_set_aside(result: Result, outcome: Outcome) -> None:
    """An ion must be foreign to the peak that the decision gives. So with another peak, the proof is taken again."""
    before, decision = result.current.outcome, outcome.decision or NO_DECISION
    grounds = [(each.peak.bounds_min if each.peak else None, each.reference) for each in (before, outcome)]
    proven = result.decision.set_aside if grounds[0] == grounds[1] else []
    for ion in decision.set_aside:
        is_idle = outcome.peak is None and (decision.no_peak or ion in result.decision.set_aside)
        if ion not in proven and not is_idle:
            _check_foreign(result, ion, outcome)


def _check_foreign(result: Result, ion: SetAside, outcome: Outcome) -> None:
    found, label = belonging(result, ion.mz, ion.precursor_mz, outcome), measured_ion(ion.mz, ion.precursor_mz)
    if found is None:
        raise Refused(f"There is no trace of m/z {label} to show that it belongs to another compound.", "set_aside")
    if not found.is_foreign:
        raise Refused(f"m/z {label} cannot be set aside. {found.finding}.", "set_aside")


def _check_stage(result: Result, decision: Decision) -> None:
    """With the full scan's ions left out, an ion set aside on its trace there would leave the MS/MS spectrum."""
    ions = result.batch.method_version.definition.analytes[result.position].ions
    survey = {position for position, ion in enumerate(ions) if ion.precursor_mz is None}
    if survey and survey <= {item.ion for item in decision.left_out}:
        for ion in decision.set_aside:
            if ion.precursor_mz is None:
                cause = "every ion of the full scan is left out. Give its precursor"
                label = measured_ion(ion.mz)
                raise Refused(f"m/z {label} cannot be set aside from the full scan: {cause}.", "set_aside")


def _ion_count(result: Result) -> int:
    return len(result.batch.method_version.definition.analytes[result.position].ions)


def _check_ions(result: Result, positions: Iterable[int], field: str) -> None:
    if any(not 0 <= position < _ion_count(result) for position in positions):
        raise Refused(f"{result.analyte} has no such ion.", field)


def _check_evidence(result: Result, decision: Decision, lock: bool) -> None:
    """Whether the data support a point is for the standard to say. Only what it cannot see is checked here."""
    if any(link.spiked for link in decision.linked) and not _claims_a_spike(decision):
        raise Refused("If you remove the evidence of a spike, also remove the link to the spiked injection.", "links")
    for evidence in decision.evidence:
        checked_text(evidence.note, "evidence", required=evidence.source != "no_other_ions")
        if evidence in result.decision.evidence or not (evidence.sha256 or evidence.source == "other_detector"):
            continue
        if evidence.source != "other_detector":
            raise Refused("A file is needed only for the evidence of another detector.", "evidence_file")
        if lock:
            audit.lock_chain()  # or the file could be withdrawn meanwhile
        sample = sample_of(result.injection)
        if sample is None or not sample.files.filter(sha256=evidence.sha256).exists():
            raise Refused("Attach the detector's printout to the sample, then choose it here.", "evidence_file")


def _claims_a_spike(decision: Decision) -> bool:
    return any(evidence.source == "spike" for evidence in decision.evidence)


def _linked(result: Result, links: Sequence[Result], lock: bool, claims_a_spike: bool) -> list[Linked]:
    """With evidence of a spike, the result that was measured like this one is the spiked injection's."""
    if len(links) > _MAX_LINKS:
        raise Refused("At most three techniques can be combined.", "links")
    own, linked = result.current.outcome.table, list[Linked]()
    for link in links:
        if lock:
            lock_batch(link.batch_id)
        other = Result.objects.select_related("injection", "batch").get(pk=link.pk)
        table = other.current.outcome.table
        if table is None or own is None:
            raise Refused(f"{other} cannot be linked: it has no verdict.", "links")
        spiked = claims_a_spike and is_measured_alike(own, table)
        if cause := _link_fault(result, other, spiked):
            raise Refused(f"{other} cannot be linked: {cause}.", "links")
        if refusal := judging.link_refusal(replace(own, rulings=Rulings(linked=linked)), table, spiked=spiked):
            raise Refused(refusal, "links")
        linked.append(Linked(f"{other.injection.name} in {other.batch.name}", table, spiked))
    return linked


def _link_fault(result: Result, other: Result, spiked: bool) -> str:
    ours, theirs = sample_of(result.injection), sample_of(other.injection)
    if not (ours and theirs and same_sample(result.injection, other.injection)):
        return "it is not the same sample"
    if other.analyte.casefold() != result.analyte.casefold():
        return "it is another analyte"
    if other.pk == result.pk:
        return "it is this result"
    if other.batch_id == result.batch_id and not spiked:
        return "it must come from another batch, unless it is spiked and you add that evidence"
    if other.batch.status not in Batch.JUDGED:
        return "its batch has not been judged"
    if other.batch.simulated != result.batch.simulated:
        return "only one of the two is simulated"
    if other.decision.hold or other.decision.linked:
        return "it is withheld, or has links of its own"
    if other.pk in replaced_results([other.batch_id]):
        return "it has been replaced"
    return "" if ours.pk == theirs.pk else join_obstacle(ours, theirs)
