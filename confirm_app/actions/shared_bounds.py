"""Applying one result's bounds to other results of its analyte, moved by each injection's drift."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.db import transaction
from msgspec.structs import replace

from confirm_app.actions.corrections import Moved, correct_result, joint_effect
from confirm_app.actions.decisions import checked_decision
from confirm_app.actions.guards import checked_text, lock_batch, require_judged
from confirm_app.actions.selections import require_as_shown, selected_results
from confirm_app.engine.batch.dependencies import prerequisites
from confirm_app.engine.batch.measuring import Measurer
from confirm_app.engine.batch.records import Decision
from confirm_app.engine.errors import InputError
from confirm_app.engine.measurement import Interval
from confirm_app.errors import Refused, Stale
from confirm_app.models import Batch, Result, User
from confirm_app.permissions import Permission, require
from confirm_app.queries.batch_checks import listed
from confirm_app.queries.inputs import batch_inputs, stored_decisions

Shown = tuple[int, int]  # a result's id, and the revision that the actor saw
_DIGITS = 4  # of a minute; far finer than any scan


@dataclass(frozen=True)
class BoundsPreview:
    targets: list[Moved]
    drifts_min: dict[int, float]  # by a target's id, from the source to it
    others: list[Moved]  # whatever else would get a new revision


@dataclass(frozen=True)
class _Plan:
    source: Result
    decisions: dict[Result, Decision]
    drifts_min: dict[int, float]


def preview_bounds(
    *, actor: User, batch: Batch, source: Shown, revisions: Mapping[int, int], seen: int | None = None
) -> BoundsPreview:
    """Writes nothing, and refuses what saving would refuse."""
    require(actor, Permission.REVIEW)
    plan = _plan(batch, source, revisions, seen)
    outcomes, others = joint_effect(plan.decisions, list(batch.injections.all()))
    if unfit := listed(str(other.result) for other in others if other.unfit):
        raise Refused(
            f"This moves the peak of {unfit}, so its own correction would no longer apply. Change that first."
        )
    targets = [Moved(result, result.current.outcome, outcome) for result, outcome in outcomes.items()]
    return BoundsPreview(targets, plan.drifts_min, others)


@transaction.atomic
def apply_bounds(
    *,
    actor: User,
    batch: Batch,
    source: Shown,
    revisions: Mapping[int, int],
    reason: str,
    comment: str,
    seen: int | None = None,
) -> int:
    """Corrects all or none of the results, each by a correction of its own, and returns their number."""
    require(actor, Permission.REVIEW)
    comment = checked_text(comment, "comment", required=True)
    plan = _plan(lock_batch(batch), source, revisions, seen)
    # References come last, so that they move no peak which is about to get its own bounds.
    for result, decision in sorted(plan.decisions.items(), key=lambda item: item[0].injection.role == "reference"):
        # The source is not named, since the comment is printed in another sample's report.
        origin = f"bounds of injection {plan.source.injection.order}, moved by {plan.drifts_min[result.pk]:+z.3f} min"
        result.refresh_from_db(fields=["revision"])  # an earlier one of these corrections may have judged it again
        why = f"{comment} ({origin})"
        correct_result(
            actor=actor, result=result, revision=result.revision, decision=decision, reason=reason, comment=why
        )
    return len(plan.decisions)


def _plan(batch: Batch, shown: Shown, revisions: Mapping[int, int], seen: int | None) -> _Plan:
    require_judged(batch)
    [source] = selected_results(batch, dict([shown]))
    if source.revision != shown[1]:
        raise Stale(f"{source} changed after you opened the page: it is now at revision {source.revision}.")
    targets = [result for result in selected_results(batch, revisions) if result != source]
    require_as_shown(targets, revisions, seen)
    if source.retired or (peak := source.current.outcome.peak) is None:
        raise Refused(f"{source} has no peak, so it has no bounds to apply.", "source")
    if any(result.analyte != source.analyte for result in targets):
        raise Refused("Bounds can be applied only to results of the same analyte.", "results")

    measurer, position = _measurer(batch, source.position), source.position
    source_min = measurer.drifted_rt_min(source.injection.record, position)
    plan = _Plan(source, {}, {})
    for result in targets:
        injection, saved = result.injection.record, result.decision
        drift_min = measurer.drifted_rt_min(injection, position) - source_min
        decision = replace(
            saved,
            bounds_min=_moved(peak.bounds_min, drift_min),
            ion_bounds_min={ion: _moved(own, drift_min) for ion, own in source.decision.ion_bounds_min.items()},
            candidate_rt_min=None,
            no_peak=False,
            overlap=None,
        )
        try:
            measurer.measure(injection, position, checked_decision(result, decision, None))
        except (Refused, InputError) as error:
            cause = error.faults[0].cause if isinstance(error, InputError) else str(error)
            raise Refused(f"The bounds cannot be applied to {result}: {cause.rstrip('.')}.", "results") from error
        if decision != saved:
            plan.decisions[result], plan.drifts_min[result.pk] = decision, drift_min
    if not plan.decisions:
        raise Refused("Select at least one other result that does not have these bounds yet.", "results")
    return plan


def _measurer(batch: Batch, position: int) -> Measurer:
    method = batch.method_version.definition
    needed = prerequisites(method, [position])
    decisions = stored_decisions(batch, [method.analytes[at].name for at in needed])
    return Measurer(batch_inputs(batch, list(batch.injections.all()), decisions, needed))


def _moved(bounds_min: Interval, drift_min: float) -> Interval:
    return round(bounds_min[0] + drift_min, _DIGITS), round(bounds_min[1] + drift_min, _DIGITS)
