"""What the result page shows of one result: its regions as HTML, and its figures. The page swaps them in place."""

from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse

from confirm_app.engine import judging, peaks
from confirm_app.engine.batch.fit_figures import describe_dependence, describe_fits
from confirm_app.engine.batch.rankings import describe_rank
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.batch.triage import Priority
from confirm_app.engine.batch.wording import describe_decision, describe_peak
from confirm_app.engine.standards import get_standard
from confirm_app.engine.table import Check
from confirm_app.models import Comment, Result
from confirm_app.permissions import Permission, may
from confirm_app.plots.chromatograms import chromatogram_figure
from confirm_app.plots.isotopes import isotope_figure
from confirm_app.plots.markers import marker_figure
from confirm_app.plots.spectra import spectra_figure, stages_of
from confirm_app.plots.theme import Figure
from confirm_app.plots.view import View
from confirm_app.queries.news import seen_of
from confirm_app.queries.samples import replaced_results, sample_of
from confirm_app.queries.signoff import signatures_by_injection
from confirm_app.views.results.amount import amount_of
from confirm_app.views.results.correction_form import form_context
from confirm_app.views.results.history import history_of, why_put_back
from confirm_app.views.results.scene import Scene
from confirm_app.views.results.tables import UNMET, check_rows, deciding_row, ion_rows
from confirm_app.web.access import actor_of

VIEW_COOKIE = "result_view"
# The regions that a preview replaces, and the others.
_JUDGED = ("verdict", "key", "ions", "checks", "standards", "details")
_RECORDED = ("breadcrumbs", "notices", "history", "correct")


def view_of(request: HttpRequest) -> View:
    return View.parse(request.GET.get("view") or request.COOKIES.get(VIEW_COOKIE, ""))


def content_of(request: HttpRequest, scene: Scene) -> dict[str, Any]:
    result, history = scene.result, history_of(scene.result)
    editable = may(actor_of(request), Permission.REVIEW) and not result.injection.locked
    context = {
        **_judged_context(scene),
        "history": history,
        **_sample_context(result),
        "editable": editable,
        "form": form_context(scene) if editable else None,
        "put_back": why_put_back(result, history),
        "comment": next((entry for entry in history if entry.kind == Comment.Kind.COMMENT), None),
        "signatures": signatures_by_injection(result.batch).get(result.injection_id) if result.injection.locked else (),
        "can_save_spectrum": may(actor_of(request), Permission.EDIT_METHODS) and _is_reference_spectrum(scene),
    }
    return {
        "id": result.pk,
        "url": reverse("result_detail", args=[result.pk]),
        "title": str(result),
        "revision": result.revision,
        "seen": seen_of(result),
        "verdict": result.verdict,
        "finding": result.finding,
        "review": result.review,
        "editable": editable,
        "acceptable": editable and (result.priority != Priority.UNJUDGED or result.review in Result.PUT_BACK),
        "entries": len(history),
        "view": str(view_of(request)),
        "regions": _regions((*_JUDGED, *_RECORDED), context),
        "figures": _figures(scene, view_of(request)),
    }


def _sample_context(result: Result) -> dict[str, Any]:
    sample = sample_of(result.injection)
    is_one_of_several = sample and len(sample.injections) > 1
    return {"sample": sample, "conclusion": sample.conclusion(result.analyte) if sample and is_one_of_several else None}


def _is_reference_spectrum(scene: Scene) -> bool:
    peak = scene.outcome.peak
    return scene.result.injection.role == "reference" and bool(peak and peak.spectra)


def previewed_content(request: HttpRequest, scene: Scene) -> dict[str, Any]:
    regions = _regions(_JUDGED, {**_judged_context(scene), "previewing": True})
    return {"regions": regions, "figures": _figures(scene, view_of(request))}


def _regions(names: tuple[str, ...], context: dict[str, Any]) -> dict[str, str]:
    return {name: render_to_string(f"results/regions/{name}.html", context) for name in names}


def _judged_context(scene: Scene) -> dict[str, Any]:
    outcome, settings, names = scene.outcome, scene.method.settings, scene.names
    judgement, shown = outcome.judgement, scene.chromatograms
    ions = ion_rows(scene.analyte, outcome, settings.abundance)
    word = get_standard(scene.method.standard).word(judgement.verdict) if judgement else ""
    return {
        "result": scene.result,
        "batch": scene.result.batch,
        "injection": scene.result.injection,
        "scene": scene,
        "reinjection": replaced_results([scene.result.batch_id]).get(scene.result.pk),
        "shown": shown,
        "outcome": outcome,
        "judgement": judgement,
        "amount": amount_of(scene),
        "own_word": word if judgement and word != judgement.verdict.replace("_", " ") else "",
        "decisions": describe_decision(outcome.decision, scene.analyte, names),
        "links": scene.result.links.select_related("injection", "batch") if scene.result.decision.linked else [],
        "peak": describe_peak(outcome.peak),
        "automatic_peak": describe_peak(outcome.automatic.peak) if outcome.automatic else "",
        "averaged": [names[number] for number in outcome.averaged_references],
        "fits": describe_fits(outcome.peak, *(run.peak if run else None for run in (shown.reference, shown.standard))),
        "dependence": describe_dependence(outcome),
        "drop_peak": describe_peak(outcome.peak.fit.drop) if outcome.peak and outcome.peak.fit else "",
        "ions": ions,
        "has_ratios": any(row.ratio for row in ions),
        "has_masses": any(row.mass_error for row in ions),
        "checks": check_rows(judgement) if judgement else [],
        "deciding": deciding_row(judgement) if judgement else None,
        "comparisons": [
            (comparison, check_rows(comparison.judgement, UNMET))
            for comparison in (
                judging.side_by_side(outcome.table, _hold_of(outcome), judgement) if outcome.table else ()
            )
        ],
        "stages": stages_of(outcome),
        "rankings": [(ranking, describe_rank(ranking, outcome.analyte)) for ranking in outcome.rankings],
        "processing": [peaks.processing_description(settings), peaks.snr_definition(settings)],
    }


def _hold_of(outcome: Outcome) -> Check | None:
    checks = outcome.judgement.checks if outcome.judgement else ()
    return next((check for check in checks if check.kind == "analyst_hold"), None)


def _figures(scene: Scene, view: View) -> dict[str, Figure | None]:
    outcome, stages = scene.outcome, stages_of(scene.outcome)
    table, judgement = outcome.table, outcome.judgement
    return {
        "chromatograms": chromatogram_figure(scene.chromatograms, view),
        "spectra": spectra_figure(scene.analyte, outcome, stages) if stages else None,
        "isotopes": isotope_figure(outcome),
        "markers": marker_figure(table, judgement) if table and judgement and table.sample.markers else None,
    }
