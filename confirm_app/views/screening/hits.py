"""A batch's screening view: its hits, its markers, and the step from hits to a confirmation method."""

from collections import Counter
from typing import Any, NamedTuple

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from confirm_app.actions.screening_drafts import draft_confirmation
from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.batch.triage import POSITIVE
from confirm_app.engine.checks import isotopes, rti
from confirm_app.engine.judging import shown
from confirm_app.engine.library.hits import Unknown, compared
from confirm_app.engine.method import Analyte
from confirm_app.engine.standards import STANDARDS
from confirm_app.engine.table import Check, Marker, Status
from confirm_app.errors import Refused
from confirm_app.models import Batch, Injection, Result
from confirm_app.permissions import Permission
from confirm_app.plots.markers import MarkerLine, batch_marker_figure
from confirm_app.plots.spectra import mass_error_ppm
from confirm_app.queries.outcomes import current_outcomes
from confirm_app.queries.screening import doubtful_markers, hits_in_samples, marker_times, screened
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.typed_numbers import is_whole_number
from confirm_app.web.access import actor_of, allow

ROWS_A_PAGE = 100


class Cell(NamedTuple):
    text: str = ""
    status: Status | None = None
    remark: str = ""


@allow(Permission.READ)
def batch_screening(request: HttpRequest, pk: int) -> HttpResponse:
    batch = batch_or_404(pk)
    method = batch.method_version.definition
    if batch.status not in Batch.JUDGED or not batch.method_version.has_markers:
        return redirect("batch_detail", pk)
    injections = list(batch.injections.all())
    chosen = next((one for one in injections if str(one.pk) == request.GET.get("injection")), None)
    within = {"injection": chosen} if chosen else {}
    page = Paginator(screened(batch).filter(**within), ROWS_A_PAGE).get_page(request.GET.get("page"))
    outcomes, times = current_outcomes(page), marker_times(batch, injections)
    verdicts = batch.results.filter(**within).order_by().values_list("verdict").annotate(count=Count("pk"))
    counts = Counter(dict(verdicts))
    address = reverse("batch_screening", args=[pk])
    lines = [MarkerLine(one.name, times[one.pk], f"{address}?injection={one.pk}", one == chosen) for one in injections]
    context = {
        "batch": batch,
        "tab": "screening",
        "injections": injections,
        "chosen": chosen,
        "page": page,
        "rows": [_row(result, outcomes[result.pk], method.analytes[result.position]) for result in page],
        "counts": [
            (verdict, counts[verdict])
            for verdict in (*POSITIVE, "not_identified", "inconclusive", "not_detected")
            if counts[verdict]
        ],
        "suspects_hit": hits_in_samples(batch).values("analyte").distinct().count(),
        "standards": [standard for standard in STANDARDS.values() if not standard.screening],
        "figure": batch_marker_figure(lines),
        "troubles": [(one, trouble) for one in injections if (trouble := _trouble(one, times[one.pk]))],
        "doubtful": doubtful_markers(batch),
        "has_references": any(one.role == "reference" for one in injections),
    }
    return render(request, "screening/hits.html", context)


@allow(Permission.EDIT_METHODS, methods=("POST",))
def batch_confirm_hits(request: HttpRequest, pk: int) -> HttpResponse:
    ticked = request.POST.getlist("result")
    if not all(map(is_whole_number, ticked)):
        raise Refused("The results must be given by their numbers.", "result")
    draft = draft_confirmation(
        actor=actor_of(request),
        batch=batch_or_404(pk),
        standard=request.POST.get("standard", ""),
        result_ids=list(map(int, ticked)) if request.POST.get("which") == "ticked" else None,
    )
    messages.info(request, "The times and ions are those of the hits. Check them against a reference standard.")
    return redirect("method_draft", draft.pk)


def _trouble(injection: Injection, markers: list[Marker]) -> str:
    lost = [f"{marker.index:g}" for marker in markers if marker.rt_min is None]
    if injection.error:
        return "The file could not be read."
    if len(lost) == len(markers):
        return "No marker was found."
    problem = rti.problem_of(markers)
    return " ".join([f"Not found: {', '.join(lost)}."] * bool(lost) + [f"{problem.capitalize()}."] * bool(problem))


def _row(result: Result, outcome: Outcome, analyte: Analyte) -> dict[str, Any]:
    row: dict[str, Any] = {"result": result, "analyte": analyte}
    judgement, table = outcome.judgement, outcome.table
    if not (judgement and table):
        return row
    doubt = outcome.doubts[0].message if outcome.doubts else ""
    row["remark"] = doubt if judgement.verdict in POSITIVE else judgement.why
    if judgement.base_ion is None or not outcome.peak:
        return row
    ion, found = analyte.ions[judgement.base_ion], table.sample.ions[judgement.base_ion]
    row |= {"ion": ion, "rt_min": found.rt_min, "abundance": found.abundance or None, "rti": judgement.rti}
    if ion.tolerance_ppm and found.measured_mz:
        row["mass_error"] = f"{mass_error_ppm(found.measured_mz, found.theoretical_mz or ion.mz):+z.1f}"
    index = next((check for check in judgement.checks if check.kind == rti.KIND and check.value is not None), None)
    if index:
        row["deviation"] = Cell(shown(index)[0], index.status)
    return row | {"isotopes": _isotope_fit(outcome, judgement.checks), "library": _library_match(outcome, analyte)}


def _isotope_fit(outcome: Outcome, checks: list[Check]) -> Cell:
    """The isotope peak that is furthest from the formula's."""
    pattern = isotopes.shown_pattern(outcome.peak, outcome.judgement)
    if pattern is None:
        return Cell()
    rows = [(row, row.check) for row in isotopes.shown_peaks(pattern, outcome.judgement) if row.check]
    if lighter := next(((row, check) for row, check in rows if check.kind == isotopes.LIGHTER_KIND), None):
        return Cell(f"Peak at {lighter[0].peak.name}", lighter[1].status, lighter[1].message)
    if not rows:
        return Cell("Not judged", None, next((check.message for check in checks if check.kind == isotopes.KIND), ""))
    errors = [(100 * ((row.percent or 0) / row.peak.expected_percent - 1), row, check) for row, check in rows]
    error, row, check = max(errors, key=lambda found: abs(found[0]))
    remark = f"{row.words}, {row.peak.expected_percent:.1f} % by the formula"
    return Cell(f"{error:+z.0f} % at {row.peak.name}", check.status, remark)


def _library_match(outcome: Outcome, analyte: Analyte) -> Cell:
    spectra = [one for one in (outcome.peak.spectra if outcome.peak else ()) if one.precursor_mz is not None]
    if not spectra:
        return Cell()
    rankings = [ranking for ranking in outcome.rankings if ranking.precursor_mz is not None]
    if own := max((r.own for r in rankings if r.own), key=lambda hit: hit.forward, default=None):
        rank = f"rank\N{NO-BREAK SPACE}{own.rank}" if own.rank else "not ranked"
        return Cell(f"{own.forward:.0f}, {rank}", None, f"Reverse {own.reverse:.0f}, in {own.entry.library}")
    entry, accurate = analyte.library_spectrum, any(ion.tolerance_ppm for ion in analyte.ions)
    for spectrum in spectra:
        if entry and abs((entry.precursor_mz or 0) - (spectrum.precursor_mz or 0)) < 0.5:
            hit = compared(Unknown(spectrum.peaks, accurate=accurate, scan_range=spectrum.scan_range), entry)
            return Cell(f"{hit.forward:.0f}", None, f"Reverse {hit.reverse:.0f}, against the method's spectrum")
    if best := max((r.hits[0] for r in rankings if r.hits), key=lambda hit: hit.forward, default=None):
        return Cell(f"No entry; {best.entry.name}: {best.forward:.0f}", None, "The best match among other compounds")
    return Cell("No entry", None, "There is an MS/MS scan, but no library had a spectrum for it")
