"""The Reports tab, and its downloads."""

from collections import defaultdict
from typing import Literal

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from confirm_app.actions import documentation, reports
from confirm_app.models import Batch, Injection, Sample
from confirm_app.models.report import Report
from confirm_app.permissions import Permission
from confirm_app.web.access import actor_of, allow
from confirm_app.web.downloads import as_attachment


@allow(Permission.READ)
def batch_reports(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch.objects.prefetch_related("injections"), pk=pk)
    versions = defaultdict(list)
    for report in batch.reports.select_related("injection", "successor").order_by("-version"):
        versions[report.injection_id].append(report)
    samples = [i for i in batch.injections.all() if i.role == Injection.Role.SAMPLE or i.pk in versions]
    context = {
        "batch": batch,
        "tab": "reports",
        "judged": batch.status in Batch.JUDGED,
        "issued": bool(versions),
        "batch_versions": versions[None],
        "samples": [(sample, versions[sample.pk]) for sample in samples],
    }
    return render(request, "reports/overview.html", context)


@allow(Permission.READ)
def batch_pdf(request: HttpRequest, pk: int) -> FileResponse:
    return as_attachment(reports.export_pdf(actor=actor_of(request), batch=get_object_or_404(Batch, pk=pk)))


@allow(Permission.READ)
def sample_pdf(request: HttpRequest, pk: int) -> FileResponse:
    injection = get_object_or_404(Injection, pk=pk)
    return as_attachment(reports.export_pdf(actor=actor_of(request), batch=injection.batch, injection=injection))


@allow(Permission.READ)
def report_pdf(request: HttpRequest, pk: int) -> FileResponse:
    return as_attachment(reports.export_report(actor=actor_of(request), report=get_object_or_404(Report, pk=pk)))


@allow(Permission.READ)
def batch_table(request: HttpRequest, pk: int, kind: Literal["csv", "xlsx"]) -> FileResponse:
    return as_attachment(
        reports.export_table(actor=actor_of(request), batch=get_object_or_404(Batch, pk=pk), kind=kind)
    )


@allow(Permission.READ)
def batch_package(request: HttpRequest, pk: int) -> FileResponse:
    return as_attachment(reports.export_package(actor=actor_of(request), batch=get_object_or_404(Batch, pk=pk)))


@allow(Permission.READ)
def sample_documentation(request: HttpRequest, pk: int) -> FileResponse:
    sample, issued = get_object_or_404(Sample, pk=pk), _issued(request)
    return as_attachment(documentation.export_documentation(actor=actor_of(request), sample=sample, issued=issued))


@allow(Permission.READ)
def sample_package(request: HttpRequest, pk: int) -> FileResponse:
    sample, issued = get_object_or_404(Sample, pk=pk), _issued(request)
    return as_attachment(documentation.export_sample_package(actor=actor_of(request), sample=sample, issued=issued))


def _issued(request: HttpRequest) -> int | None:
    try:
        return int(request.GET["issued"]) if "issued" in request.GET else None
    except ValueError:
        raise Http404 from None
