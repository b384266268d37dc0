"""Previewing and saving a correction, or the return to an earlier revision."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from confirm_app.actions.corrections import Effect, correct_result, preview_correction, revert_result
from confirm_app.actions.decisions import keeping_run_rulings
from confirm_app.actions.guards import require_editable
from confirm_app.engine.batch.records import NO_DECISION, Decision
from confirm_app.engine.batch.wording import describe_decision
from confirm_app.engine.errors import InputError
from confirm_app.errors import Refused
from confirm_app.models import Result
from confirm_app.permissions import Permission
from confirm_app.views.results.content import content_of, previewed_content
from confirm_app.views.results.correction_form import times_in_effect
from confirm_app.views.results.posted import (
    decision_from,
    dropping_from,
    links_from,
    optional_whole_number,
    whole_number,
)
from confirm_app.views.results.scene import Scene, result_or_404, scene_of
from confirm_app.views.results.tables import changed_checks
from confirm_app.views.seen import seen_in
from confirm_app.web.access import actor_of, allow

AUTOMATIC = 0  # as `restore`: no revision, but the result without any decision
MAX_LISTED = 8
_REASON_TO_COME = "reason to be given"


@contextmanager
def _faults_at_their_fields() -> Iterator[None]:
    """The engine names a field of the decision as a fault's place, which means nothing to a reader."""
    try:
        yield
    except InputError as error:
        fault = error.faults[0]
        raise Refused(f"{fault.cause[:1].upper()}{fault.cause[1:]}.", fault.place) from error


@allow(Permission.REVIEW, methods=("POST",))
@_faults_at_their_fields()
def result_preview(request: HttpRequest, pk: int) -> HttpResponse:
    result, _ = _opened(request, pk)
    restore = optional_whole_number(request.POST, "restore")
    if restore is None:
        decision, links = decision_from(request.POST, result, _REASON_TO_COME), links_from(request.POST, result)
    else:
        decision = keeping_run_rulings(_earlier_decision(result, restore), result.decision)
        links = None if decision.linked else []
    effect = preview_correction(actor=actor_of(request), result=result, decision=decision, links=links)
    scene = scene_of(result, effect.outcome)
    content = previewed_content(request, scene)
    content["regions"]["effect"] = render_to_string("results/regions/effect.html", _effect_context(scene, effect))
    return JsonResponse({**content, "times": times_in_effect(scene)})


@allow(Permission.REVIEW, methods=("POST",))
@_faults_at_their_fields()
def result_correct(request: HttpRequest, pk: int) -> HttpResponse:
    result, revision = _opened(request, pk)
    posted, comment = request.POST, request.POST.get("comment", "").strip()
    given: dict[str, Any] = {"actor": actor_of(request), "result": result, "revision": revision, "comment": comment}
    given |= {"reason": posted.get("reason", ""), "seen": seen_in(request), "dropping": dropping_from(posted)}
    if (restore := optional_whole_number(posted, "restore")) is None:
        correct_result(decision=decision_from(posted, result, comment), links=links_from(posted, result), **given)
    else:
        revert_result(to=None if restore == AUTOMATIC else restore, **given)
    return JsonResponse(content_of(request, scene_of(result_or_404(pk))))


def _opened(request: HttpRequest, pk: int) -> tuple[Result, int]:
    """The form describes the revision that the page drew, so it means nothing against another."""
    result, revision = result_or_404(pk), whole_number(request.POST.get("revision", ""), "revision")
    require_editable(result, revision, seen_in(request))
    return result, revision


def _earlier_decision(result: Result, number: int) -> Decision:
    if number == AUTOMATIC:
        return NO_DECISION
    earlier = result.revisions.filter(number=number).first()
    if earlier is None:
        raise Refused(f"This result has no revision {number}.", "restore")
    return earlier.outcome.decision or NO_DECISION


def _effect_context(scene: Scene, effect: Effect) -> dict[str, Any]:
    before, after = scene.result.current.outcome, effect.outcome
    old, new = (describe_decision(outcome.decision, scene.analyte, scene.names) for outcome in (before, after))
    verdicts = [o for o in effect.others if o.before.verdict != o.after.verdict and o.before.finding == o.after.finding]
    moved = [*effect.moved_findings, *verdicts]
    pairs = [(before, after), *((other.before, other.after) for other in effect.others)]
    return {
        "before": before,
        "after": after,
        "added": [line.removesuffix(f": {_REASON_TO_COME}") for line in new if line not in old],
        "undone": [line for line in old if line not in new],
        "checks": changed_checks(before.judgement, after.judgement)[:MAX_LISTED],
        "runs": [(a.run, b.run) for a, b in pairs if a.run and b.run and a.run.state != b.run.state],
        "quantitative": any(outcome.conclusion or outcome.quantity for pair in pairs for outcome in pair),
        "unfit": effect.unfit,
        "others": len(effect.others),
        "moved": moved[:MAX_LISTED],
        "more_moved": max(len(moved) - MAX_LISTED, 0),
        "reviewed": sum(other.result.review in Result.REVIEWED for other in effect.others),
    }
