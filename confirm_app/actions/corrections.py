"""An analyst's changes to a result, with everything that depends on it judged again."""

from collections.abc import Sequence
from dataclasses import dataclass

import msgspec
from django.db import transaction
from msgspec.structs import replace

from confirm_app import audit
from confirm_app.actions.decisions import check_waiver, checked_decision, keeping_run_rulings, require_same_faults
from confirm_app.actions.guards import checked_text, lock_result, require_editable, require_open
from confirm_app.actions.processing.drafting import Decisions
from confirm_app.actions.processing.upgrades import engine_for, keeping_peaks
from confirm_app.actions.revisions import drafted, write_change
from confirm_app.engine.batch.dependencies import dependents, prerequisites
from confirm_app.engine.batch.judge import BatchJudge
from confirm_app.engine.batch.records import NO_DECISION, Decision, Outcome
from confirm_app.engine.batch.wording import describe_decision
from confirm_app.engine.wordless import same_figures
from confirm_app.errors import Conflict, Refused
from confirm_app.models import Change, Injection, Result, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.inputs import batch_inputs, stored_decisions
from confirm_app.queries.outcomes import current_outcomes


@dataclass(frozen=True)
class Moved:
    result: Result
    before: Outcome
    after: Outcome


@dataclass(frozen=True)
class Effect:
    outcome: Outcome  # of the corrected result
    others: list[Moved]  # whatever else would get a new revision

    @property
    def moved_findings(self) -> list[Moved]:
        return [other for other in self.others if other.before.finding != other.after.finding]


def preview_correction(
    *, actor: User, result: Result, decision: Decision, links: Sequence[Result] | None = None
) -> Effect:
    """Writes nothing, and refuses what saving would refuse."""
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
) -> Change:
    """`decision` is the whole new decision, not a difference. `links` replaces the linked results; None keeps them."""
    require(actor, Permission.REVIEW)
    return _apply(actor, lock_result(result, revision, seen), decision, links, Change.Kind.CORRECTION, reason, comment)


@transaction.atomic
def revert_result(
    *, actor: User, result: Result, revision: int, to: int | None, reason: str, comment: str, seen: int | None = None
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
    return _apply(actor, result, decision, None if decision.linked else [], Change.Kind.REVERT, reason, comment)


def _same_data(result: Result, change: Change) -> bool:
    injection, analyte = result.injection, result.batch.method_version.definition.analytes[result.position]
    files = {shot["number"]: shot.get("sha256") for shot in change.shots}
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
    drafts = [drafted(result.injection, result.position, effect.outcome)]
    drafts += [drafted(moved.result.injection, moved.result.position, moved.after) for moved in effect.others]
    change = Change(batch=batch, kind=kind, result=result, actor=actor, reason=reason, comment=comment)
    write_change(change, injections, drafts)
    if links is not None:
        with audit.sealing(Result.links.through.objects.filter(from_result=result)):
            result.links.set(links)
    audit.record(
        actor,
        "result.corrected" if kind == Change.Kind.CORRECTION else "result.reverted",
        _summary(result, decision, kind, len(effect.others)),
        batch_id=batch.pk,
        subject=result.subject,
        before=_described(result, before, injections),
        after={**_described(result, effect.outcome, injections), "change": change.pk, "digest": change.digest},
        why=f"{change.get_reason_display()}: {comment}",
    )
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
    batch, own = result.batch, result.injection
    method = batch.method_version.definition
    affected = dependents(method, result.position)
    needed = prerequisites(method, affected)
    decisions = stored_decisions(batch, [method.analytes[position].name for position in needed])
    engine = engine_for(batch, injections)

    def is_untouched(injection: Injection, position: int) -> bool:
        return injection.locked or position not in affected or (own.role == "sample" and injection != own)

    def judge_with(decided: Decisions) -> BatchJudge:
        inputs = batch_inputs(batch, injections, decided, needed)
        return BatchJudge(keeping_peaks(inputs, batch, injections, is_untouched))

    judge, as_it_is = judge_with({**decisions, (own.number, result.analyte): decision}), judge_with(decisions)
    outcome = replace(judge.outcome(own.shot, result.position), engine=engine)

    rows = batch.results.filter(position__in=affected).exclude(pk=result.pk).order_by("pk")
    candidates = list(rows.filter(injection=own) if own.role == "sample" else rows)
    by_id = {injection.pk: injection for injection in injections}
    shots = {injection.pk: injection.shot for injection in injections}
    stored = current_outcomes(candidates)
    others, frozen = [], []
    for other in candidates:
        other.injection, shot, before = by_id[other.injection_id], shots[other.injection_id], stored[other.pk]
        after = replace(judge.outcome(shot, other.position), engine=engine)
        if same_figures(after, before):
            continue
        if not other.injection.locked:
            others.append(Moved(other, before, after))
        elif before.substance != after.substance != as_it_is.outcome(shot, other.position).substance:
            frozen.append(other.injection)  # by this correction, and not merely because the software was upgraded
    require_open(frozen, "This would change results that rest on it.")
    pairs = [(each.before, each.after) for each in others]
    require_same_faults(
        [*pairs, (result.current.outcome, outcome)] if decision.waiver == result.decision.waiver else []
    )
    changed = [result.pk, *(each.result.pk for each in others if not same_figures(each.after.table, each.before.table))]
    if user := Result.objects.filter(links__in=changed).first():
        raise Conflict(f"{user} in {user.batch.name} is linked to a result that this changes. Remove that link first.")
    return Effect(outcome, others)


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
