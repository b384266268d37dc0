"""Excluding a calibrator, accepting a rejected run, and taking either back. Each is previewed on the curve page."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from confirm_app.actions import runs
from confirm_app.actions.corrections import preview_correction
from confirm_app.engine.batch.records import Decision
from confirm_app.errors import Refused
from confirm_app.models import Result
from confirm_app.permissions import Permission
from confirm_app.queries.news import seen_of
from confirm_app.views.results.scene import require_drawable, result_or_404
from confirm_app.views.runs.curve import curve_context
from confirm_app.views.seen import keeps_reason, seen_in
from confirm_app.web.access import REFUSALS, actor_of, allow, show_refusal

_REASON_TO_COME = "reason to be given"


@allow(Permission.REVIEW, methods=("GET", "POST"))
@keeps_reason
def calibrator_exclusion(request: HttpRequest, pk: int, excluded: bool) -> HttpResponse:
    result = _quantified(pk)
    if result.decision.excluded == excluded:  # as after a double click
        return _done(request, result, f"{result.injection.name} is {'already' if excluded else 'not'} excluded.")
    if request.method != "POST":
        return _preview(request, result, runs.with_exclusion(result, excluded), "exclude" if excluded else "include")
    why = request.POST.get("why", "")
    runs.exclude_calibrator(
        actor=actor_of(request), result=result, excluded=excluded, comment=why, seen=seen_in(request)
    )
    done = "is excluded from the curve" if excluded else "is used in the curve again"
    return _done(request, result, f"{result.injection.name} {done}.")


@allow(Permission.APPROVE, methods=("GET", "POST"))
@keeps_reason
def run_waiver(request: HttpRequest, pk: int, waived: bool) -> HttpResponse:
    result = _quantified(pk)
    run = result.current.outcome.run
    if waived and run and run.state == "waived":
        return _done(request, result, "A supervisor has already accepted this run.")
    if not waived and result.decision.waiver is None:
        return _done(request, result, "This run has no acceptance to withdraw.")
    if request.method != "POST":
        decision = runs.with_waiver(result, waived, _REASON_TO_COME)
        return _preview(request, result, decision, "waive" if waived else "withdraw")
    why = request.POST.get("why", "")
    runs.waive_run(actor=actor_of(request), result=result, waived=waived, comment=why, seen=seen_in(request))
    return _done(request, result, "The run is accepted." if waived else "The acceptance is withdrawn.")


def _quantified(pk: int) -> Result:
    result = result_or_404(pk)
    require_drawable(result)
    if result.analyte not in result.batch.method_version.definition.quantified:
        raise Refused(f"{result.analyte} has no curve.")
    return result


def _done(request: HttpRequest, result: Result, message: str) -> HttpResponse:
    messages.info(request, message)
    return redirect("analyte_curve", result.batch_id, result.position)


def _preview(request: HttpRequest, result: Result, decision: Decision, ruling: str) -> HttpResponse:
    try:
        effect = preview_correction(actor=actor_of(request), result=result, decision=decision)
    except REFUSALS as error:
        show_refusal(request, error)
        return redirect("analyte_curve", result.batch_id, result.position)
    previewed = {result.pk: effect.outcome} | {other.result.pk: other.after for other in effect.others}
    before = [result.current.outcome, *(other.before for other in effect.others)]
    context = curve_context(request, result.batch, result.position, previewed)
    context |= {
        "ruling": ruling,
        "result": result,
        "seen": seen_of(result),
        "state_before": next((outcome.run.state for outcome in before if outcome.run), context["run"].state),
        "moved": sorted(effect.moved_findings, key=lambda m: "positive" not in (m.before.finding, m.after.finding)),
        "reviewed": sum(other.result.review in Result.REVIEWED for other in effect.others),
    }
    return render(request, "runs/curve.html", context)
