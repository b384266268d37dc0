"""A sample's page, and the list of a batch's samples."""

from collections import defaultdict
from collections.abc import Sequence

from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from confirm_app.models import Injection, Reinjection, Report, Sample, SampleFile
from confirm_app.permissions import Permission
from confirm_app.queries.issued_packages import issued_packages
from confirm_app.queries.sample_comparison import PLAIN_NEGATIVE, rank_of
from confirm_app.queries.sample_history import history_of_sample
from confirm_app.queries.sample_proposals import namesakes_of
from confirm_app.queries.samples import WholeSample, sample_rows, samples_of, whole_samples
from confirm_app.readers import limits
from confirm_app.views.batches.common import batch_or_404
from confirm_app.views.samples.common import row_or_404, sample_context
from confirm_app.views.samples.lines import MOST_TILES, draw, line_named, lines_of
from confirm_app.views.samples.pairs import partner_of
from confirm_app.web.access import allow

EVENTS_A_PAGE = 20
PROPOSALS_SHOWN = 3


@allow(Permission.READ)
def sample_detail(request: HttpRequest, pk: int) -> HttpResponse:
    context = sample_context(row_or_404(pk))
    sample: WholeSample = context["sample"]
    lines, withdrawn = lines_of(sample), _withdrawn(sample)
    proposed, told_apart = namesakes_of([sample])[sample.pk]
    if request.GET.get("namesakes") == "declined":
        proposed, told_apart = told_apart, []
    notable = [line for line in lines if rank_of(line.conclusion) < PLAIN_NEGATIVE]
    asked = line_named(lines, request.GET.get("analyte", ""))
    drawn = [asked] if asked else notable[: MOST_TILES // max(len(sample.injections), 4) or 1] or lines[:1]
    draw(drawn)
    history = history_of_sample(sample, withdrawn)[::-1]
    context |= {
        "drawn": drawn,
        "asked": asked,
        "lines": lines,
        "notable": notable,
        "negatives": lines[len(notable) :],
        "injections": _with_reports(sample.injections),
        "withdrawn": withdrawn,
        "reinjections": [_with_injections(row, sample) for row in sample.reinjections],
        "proposals": whole_samples(Sample.objects.filter(pk__in=proposed[:PROPOSALS_SHOWN]))[::-1],
        "more_proposals": max(len(proposed) - PROPOSALS_SHOWN, 0),
        "told_apart": len(told_apart),
        "partner": partner_of(sample),
        "files": SampleFile.objects.filter(sample__in=sample.parts).select_related("attached_by"),
        "packages": issued_packages(sample.parts),
        "largest_file": limits.LIMITS.attachment_bytes,
        "history": Paginator(history, EVENTS_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "samples/detail.html", context)


@allow(Permission.READ)
def batch_samples(request: HttpRequest, pk: int) -> HttpResponse:
    batch = batch_or_404(pk)
    samples = samples_of(batch.injections.all())
    rows = [(sample, [each for each in sample.injections if each.batch_id == pk]) for sample in samples]
    rows.sort(key=lambda row: (not row[0].conflicts, row[1][0].order))
    proposed = {sample for sample, namesakes in namesakes_of(samples).items() if namesakes.proposed}
    context = {"batch": batch, "tab": "samples", "rows": rows, "proposed": proposed}
    return render(request, "samples/batch.html", context)


def _withdrawn(sample: WholeSample) -> list[Injection]:
    of_batches = Q(batch__in=[part.batch_id for part in sample.parts], presence=Injection.Presence.WITHDRAWN)
    injections = list(Injection.on_record.filter(of_batches).select_related("batch"))
    rows = sample_rows(injections)
    return [injection for injection in injections if rows.get(injection.pk) in sample.parts]


def _with_reports(injections: Sequence[Injection]) -> list[tuple[Injection, list[Report]]]:
    reports: dict[int | None, list[Report]] = defaultdict(list)
    for report in Report.objects.filter(injection__in=injections).select_related("injection", "successor"):
        reports[report.injection_id].insert(0, report)
    return [(injection, reports[injection.pk]) for injection in injections]


def _with_injections(row: Reinjection, sample: WholeSample) -> Reinjection:
    row.injection, row.replaces = sample.by_id[row.injection_id], sample.by_id[row.replaces_id]
    return row
