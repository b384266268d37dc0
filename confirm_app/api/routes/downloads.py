"""Reports, tables and evidence packages. The audit trail records each download."""

from datetime import datetime
from typing import Annotated, Any, Literal, TypedDict, cast

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from msgspec import Meta
from rest_framework.request import Request

from confirm_app.actions import documentation, reports
from confirm_app.api.describing import page, route
from confirm_app.api.endpoint import Endpoint, reply
from confirm_app.api.paging import PageQuery, each, page_of
from confirm_app.models import Batch, Injection, Sample
from confirm_app.models.report import Report
from confirm_app.reports.spreadsheet import XLSX_TYPE
from confirm_app.web.downloads import as_attachment


class ReportReply(TypedDict):
    id: int
    number: str
    version: int
    injection: Annotated[int | None, Meta(description="Null in the report of the whole batch.")]
    submission: int
    issued_at: datetime
    state: Literal["current", "superseded", "under_amendment"]
    sha256: Annotated[str, Meta(description="The PDF's hash. It is empty until the PDF has been made.")]


def _file_route(name: str, content_type: str) -> Any:
    return route("Reports", name, {(200, content_type): (OpenApiTypes.BINARY, "Content-Disposition names the file.")})


class BatchPdf(Endpoint):
    @_file_route("get_batch_pdf", reports.PDF_TYPE)
    def get(self, request: Request, id: int) -> FileResponse:
        """The issued report if the whole batch is approved. Otherwise a draft, with DRAFT in its name."""
        return as_attachment(reports.export_pdf(actor=self.actor, batch=get_object_or_404(Batch, pk=id)))


class SamplePdf(Endpoint):
    @_file_route("get_sample_pdf", reports.PDF_TYPE)
    def get(self, request: Request, id: int) -> FileResponse:
        """The issued report if the sample is approved. Otherwise a draft, with DRAFT in its name."""
        injection = get_object_or_404(Injection, pk=id)
        return as_attachment(reports.export_pdf(actor=self.actor, batch=injection.batch, injection=injection))


class Reports(Endpoint):
    @route("Reports", "list_reports", {200: (page(ReportReply), "A page of reports.")}, query=PageQuery)
    def get(self, request: Request, id: int) -> HttpResponse:
        """Every report that an approval has issued, for the batch and for each sample."""
        rows = get_object_or_404(Batch, pk=id).reports.select_related("injection", "successor", "issuance")
        return reply(page_of(request, self.query(PageQuery), rows.defer("issuance__text"), each(_report)))


class ReportPdf(Endpoint):
    @_file_route("get_report_pdf", reports.PDF_TYPE)
    def get(self, request: Request, id: int) -> FileResponse:
        """An issued report, byte for byte, even if it has been superseded."""
        return as_attachment(reports.export_report(actor=self.actor, report=get_object_or_404(Report, pk=id)))


class BatchCsv(Endpoint):
    @_file_route("get_csv", "text/csv")
    def get(self, request: Request, id: int) -> FileResponse:
        """The batch's results as a table."""
        return as_attachment(reports.export_table(actor=self.actor, batch=get_object_or_404(Batch, pk=id), kind="csv"))


class BatchWorkbook(Endpoint):
    @_file_route("get_workbook", XLSX_TYPE)
    def get(self, request: Request, id: int) -> FileResponse:
        """The batch's results for Excel."""
        return as_attachment(reports.export_table(actor=self.actor, batch=get_object_or_404(Batch, pk=id), kind="xlsx"))


class BatchPackage(Endpoint):
    @_file_route("get_evidence_package", reports.ZIP_TYPE)
    def get(self, request: Request, id: int) -> FileResponse:
        """The batch's evidence package, as a zip that `msconfirm verify_package` can check."""
        return as_attachment(reports.export_package(actor=self.actor, batch=get_object_or_404(Batch, pk=id)))


class SampleDocumentation(Endpoint):
    @_file_route("get_sample_documentation", reports.PDF_TYPE)
    def get(self, request: Request, id: int) -> FileResponse:
        """The documentation package of one sample. Before approval it is a draft, with DRAFT in its name."""
        sample = get_object_or_404(Sample, pk=id)
        return as_attachment(documentation.export_documentation(actor=self.actor, sample=sample))


class SamplePackage(Endpoint):
    @_file_route("get_sample_package", reports.ZIP_TYPE)
    def get(self, request: Request, id: int) -> FileResponse:
        """The evidence of one sample, with its documentation, as a zip that `msconfirm verify_package` can check."""
        sample = get_object_or_404(Sample, pk=id)
        return as_attachment(documentation.export_sample_package(actor=self.actor, sample=sample))


def _report(report: Report) -> ReportReply:
    return ReportReply(
        id=report.pk,
        number=report.number,
        version=report.version,
        injection=report.injection_id,
        submission=report.issuance.submission_id,
        issued_at=report.issued_at,
        state=cast(Any, report.state),
        sha256=report.sha256,
    )
