from django.urls import path

from confirm_app.views import reports

urlpatterns = [
    path("batches/<int:pk>/reports/", reports.batch_reports, name="batch_reports"),
    path("batches/<int:pk>/report.pdf", reports.batch_pdf, name="batch_pdf"),
    path("batches/<int:pk>/results.csv", reports.batch_table, {"kind": "csv"}, name="batch_csv"),
    path("batches/<int:pk>/results.xlsx", reports.batch_table, {"kind": "xlsx"}, name="batch_xlsx"),
    path("batches/<int:pk>/evidence.zip", reports.batch_package, name="batch_package"),
    path("injections/<int:pk>/report.pdf", reports.sample_pdf, name="sample_pdf"),
    path("reports/<int:pk>.pdf", reports.report_pdf, name="report_pdf"),
    path("samples/<int:pk>/pdf/", reports.sample_documentation, name="sample_documentation"),
    path("samples/<int:pk>/package/", reports.sample_package, name="sample_package"),
]
