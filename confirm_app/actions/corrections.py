"""An analyst's changes to a result, with everything that depends on it judged again."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

import msgspec
from django.db import transaction
from msgspec.structs import replace

from confirm_app import audit
from confirm_app.actions.decisions import (
    check_set_aside,
    check_waiver,
    checked_decision,
    keeping_run_rulings,
    require_same_faults,
)
from confirm_app.actions.guards import checked_text, lock_result, require_editable, require_open
from confirm_app.actions.joining import join_linked
from confirm_app.actions.processing.drafting import Decisions
from confirm_app.actions.processing.upgrades import engine_for, keeping_peaks
from confirm_app.actions.revisions import drafted, write_change
from confirm_app.actions.sample_standing import examine_results
from confirm_app.engine.batch.dependencies import dependents, prerequisites
from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.picking import UnfitDecision
from confirm_app.engine.batch.records import NO_DECISION, Decision, Outcome
from confirm_app.engine.batch.wording import describe_decision, describe_dropped
from confirm_app.engine.wordless import same_figures
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Change, Injection, Result, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.inputs import batch_inputs, stored_decisions
from confirm_app.queries.library_search import LibrarySearch
from confirm_app.queries.outcomes import current_outcomes


@dataclass(frozen=True)
class Moved:
    result: Result
    before: Outcome
    after: Outcome
    unfit: str = ""  # why a part of its own correction cannot stay

    @property
    def dropped(self) -> str:
        analyte = self.result.batch.method_version.definition.analytes[self.result.position]
        return describe_dropped(self.before.decision, self.after.decision, analyte)


@dataclass(frozen=True)
class Effect:
    outcome: Outcome  # of the corrected result
    others: list[Moved]  # whatever else would get a new revision

    @property
    def moved_findings(self) -> list[Moved]:
        return [other for other in self.others if other.before.finding != other.after.finding]

    @property
    def unfit(self) -> list[Moved]:
        """Those that lose a part of their own correction, which was made for a peak that they no longer have."""
        return [other for other in self.others if other.unfit]


def preview_correction(
    *, actor: User, result: Result, decision: Decision, links: Sequence[Result] | None = None
) -> Effect:
    """Writes nothing, and refuses what saving would refuse. Saving also needs consent to `Effect.unfit`."""
    require(actor, Permission.REVIEW)
    require_editable(result, None)
    check_waiver(actor, result, decision)
    return _effect(result, checked_decision(result, decision, links), list(result.batch.injections.all()))


@transaction.atomic
def correct_result(
    *,
    actor: User,
    result: Result,
    revision: int,
    decision: Decision,
    reason: str,
    comment: str,
    links: Sequence[Result] | None = None,
    seen: int | None = None,
    dropping: Collection[tuple[int, int]] = (),
) -> Change:
    """`decision` is the whole new decision, not a difference. `links` replaces the linked results; None keeps them.

    `dropping` names, by id and revision, the results that may lose the part of their correction that no longer fits.
    """
    require(actor, Permission.REVIEW)
    result = lock_result(result, revision, seen)
    return _apply(actor, result, decision, links, Change.Kind.CORRECTION, reason, comment, dropping)


@transaction.atomic
def revert_result(
    *,
    actor: User,
    result: Result,
    revision: int,
    to: int | None,
    reason: str,
    comment: str,
    seen: int | None = None,
    dropping: Collection[tuple[int, int]] = (),
) -> Change:
    """A new revision with the decision of revision `to`, or with none at all.

    Links that were removed stay removed. An exclusion and a waiver stay as they now are.
    """
    require(actor, Permission.REVIEW)
    result = lock_result(result, revision, seen)
    decision = NO_DECISION
    if to is not None:
        earlier = result.revisions.filter(number=to).first()
        if earlier is None:
            raise Refused(f"This result has no revision {to}.", "to")
        decision = keeping_run_rulings(earlier.outcome.decision or NO_DECISION, NO_DECISION)
        if decision != NO_DECISION and not _same_data(result, earlier.change):
            raise Conflict(f"Revision {to} was made with another file or other ions.", "to")
    decision = keeping_run_rulings(decision, result.decision)
    return _apply(
        actor, result, decision, None if decision.linked else [], Change.Kind.REVERT, reason, comment, dropping
    )


def _same_data(result: Result, change: Change) -> bool:
    injection, analyte = result.injection, result.batch.method_version.definition.analytes[result.position]
    files = {record["number"]: record.get("sha256") for record in change.shots}
    ions = {other.name: other.ions for other in change.method_version.definition.analytes}
    return files.get(injection.number) == injection.sha256 and ions.get(analyte.name) == analyte.ions


def _apply(
    actor: User,
    result: Result,
    decision: Decision,
    links: Sequence[Result] | None,
    kind: str,
    reason: str,
    comment: str,
    dropping: Collection[tuple[int, int]],
) -> Change:
    if reason not in Change.Reason.values:
        raise Refused("Choose a reason.", "reason")
    comment = checked_text(comment, "comment", required=True)
    check_waiver(actor, result, decision)
    decision = checked_decision(result, decision, links, lock=True)
    if decision == result.decision:
        raise Refused("Nothing has changed.")
    batch, before = result.batch, result.current.outcome
    injections = list(batch.injections.all())
    effect = _effect(result, decision, injections)
    if unasked := [each.result for each in effect.unfit if (each.result.pk, each.result.revision) not in dropping]:
        cause = f"This moves the peak of {listed(map(str, unasked))}, so its own correction would no longer apply"
        raise Refused(f"{cause}. Agree to remove that correction, or change it first.", "dropping")
    dropped = {"dropped": [f"{each.result}: {each.dropped}" for each in effect.unfit]} if effect.unfit else {}
    drafts = [drafted(result.injection, result.position, effect.outcome)]
    drafts += [drafted(moved.result.injection, moved.result.position, moved.after) for moved in effect.others]
    change = Change(batch=batch, kind=kind, result=result, actor=actor, reason=reason, comment=comment)
    write_change(change, injections, drafts)
    if links is not None:
        with audit.sealing(Result.links.through.objects.filter(from_result=result)):
            result.links.set(links)
        join_linked(actor, batch)
    audit.record(
        actor,
        "result.corrected" if kind == Change.Kind.CORRECTION else "result.reverted",
        _summary(result, decision, kind, len(effect.others)),
        batch_id=batch.pk,
        subject=result.subject,
        before=_described(result, before, injections),
        after={**_described(result, effect.outcome, injections), "change": change.pk, "digest": change.digest}
        | dropped,
        why=f"{change.get_reason_display()}: {comment}",
    )
    examine_results(batch, {result.injection, *(moved.result.injection for moved in effect.others)})
    return change


def _summary(result: Result, decision: Decision, kind: str, others: int) -> str:
    """`result` is as it was before."""
    if decision.waiver != result.decision.waiver:
        done = "Accepted" if decision.waiver else "Withdrew the acceptance of"
        return f"{done} the rejected run of {result.analyte}"
    if decision.excluded != result.decision.excluded:
        return f"{'Excluded' if decision.excluded else 'Took back the exclusion of'} the calibrator {result}"
    rest = f", and {others} that depend on it" if others else ""
    return f"{'Corrected' if kind == Change.Kind.CORRECTION else 'Reverted'} {result}{rest}"


def _effect(result: Result, decision: Decision, injections: list[Injection]) -> Effect:
    outcomes, others = joint_effect({result: decision}, injections)
    return Effect(outcomes[result], others)


def joint_effect(
    corrections: Mapping[Result, Decision], injections: list[Injection]
) -> tuple[dict[Result, Outcome], list[Moved]]:
    """The outcomes of corrected results of one analyte, and whatever else would get a new revision."""
    results, owns = list(corrections), {result.injection for result in corrections}
    batch, only_samples = results[0].batch, all(own.role == "sample" for own in owns)
    method = batch.method_version.definition
    affected = dependents(method, results[0].position)
    needed = prerequisites(method, affected)
    decisions = stored_decisions(batch, [method.analytes[position].name for position in needed])
    engine = engine_for(batch, injections)

    def is_untouched(injection: Injection, position: int) -> bool:
        return injection.locked or position not in affected or (only_samples and injection not in owns)

    def judge_with(decided: Decisions) -> BatchJudge:
        inputs = batch_inputs(batch, injections, decided, needed)
        return BatchJudge(keeping_peaks(inputs, batch, injections, is_untouched))

    rows = batch.results.filter(position__in=affected).exclude(pk__in=[r.pk for r in results]).order_by("pk")
    candidates = list(rows.filter(injection__in=owns) if only_samples else rows)
    by_id = {injection.pk: injection for injection in injections}
    records = {injection.pk: injection.record for injection in injections}
    for other in candidates:
        other.injection = by_id[other.injection_id]
    decided = {**decisions, **{_key(result): decision for result, decision in corrections.items()}}
    outcomes, unfit = _judged(results, candidates, decided, judge_with)
    stored, libraries = current_outcomes([*results, *candidates]), LibrarySearch()
    outcomes = [
        outcome if each.injection.locked else libraries.ranked(outcome, method.analytes[each.position], stored[each.pk])
        for each, outcome in zip((*results, *candidates), outcomes, strict=True)
    ]
    corrected = {result: replace(outcome, engine=engine) for result, outcome in zip(results, outcomes, strict=False)}
    for result, outcome in corrected.items():
        check_set_aside(result, outcome)

    as_it_is = judge_with(decisions)
    others, frozen = [], []
    for other, judged in zip(candidates, outcomes[len(results) :], strict=True):
        record, before, after = records[other.injection_id], stored[other.pk], replace(judged, engine=engine)
        if same_figures(after, before):
            continue
        if not other.injection.locked:
            others.append(Moved(other, before, after, unfit.get(_key(other), "")))
        elif before.substance != after.substance != as_it_is.outcome(record, other.position).substance:
            frozen.append(other.injection)  # by this correction, and not merely because the software was upgraded
    require_open(frozen, "This would change results that depend on it.")
    pairs = [(each.before, each.after) for each in others]
    if all(decision.waiver == result.decision.waiver for result, decision in corrections.items()):
        require_same_faults([*pairs, *((result.current.outcome, outcome) for result, outcome in corrected.items())])
    changed = [*results, *(each.result for each in others if not same_figures(each.after.table, each.before.table))]
    if user := Result.objects.filter(links__in=changed).first():
        raise Conflict(f"{user} in {user.batch.name} is linked to a result that this changes. Remove that link first.")
    return corrected, others


def _key(result: Result) -> tuple[int, str]:
    return result.injection.number, result.analyte


def _judged(
    results: list[Result], others: list[Result], decisions: Decisions, judge_with: Callable[[Decisions], BatchJudge]
) -> tuple[list[Outcome], dict[tuple[int, str], str]]:
    """The outcomes of all, and why some of the others had to give up what was decided about their automatic peak."""
    unfit: dict[tuple[int, str], str] = {}
    while True:
        judge = judge_with(decisions)
        try:
            return [judge.outcome(each.injection.record, each.position) for each in (*results, *others)], unfit
        except UnfitDecision as error:
            if error.key in map(_key, results):
                raise
            (number, analyte), cause = error.key, error.faults[0].cause
            if error.key in unfit or error.key not in map(_key, others):
                name = results[0].batch.injections.get(number=number).name
                raise Conflict(f"Change the correction of {analyte} in {name} first: {cause}.") from error
            unfit[error.key], old = cause, decisions[error.key]
            overlap = None if old.overlap == "fit" else old.overlap
            decisions = decisions | {error.key: replace(old, noise_region_min=None, ion_bounds_min={}, overlap=overlap)}


def _described(result: Result, outcome: Outcome, injections: list[Injection]) -> dict[str, object]:
    analyte = result.batch.method_version.definition.analytes[result.position]
    names = {injection.number: injection.name for injection in injections}
    peak = outcome.peak
    return {
        "verdict": outcome.verdict,
        **({"finding": outcome.finding} if outcome.finding else {}),
        **({"concentration": outcome.quantity.concentration} if outcome.quantity else {}),
        "decisions": describe_decision(outcome.decision, analyte, names),
        "bounds_min": msgspec.to_builtins(peak.bounds_min) if peak else None,
        "areas": [ion.measured_area if ion else None for ion in peak.ions] if peak else None,
    }
