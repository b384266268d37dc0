from django.urls import path

from confirm_app.views import home, search
from confirm_app.views.batches import detail, progress, reprocess, table, together
from confirm_app.views.runs import curve, overview

urlpatterns = [
    path("", home.home, name="home"),
    path("search/", search.search, name="search"),
    path("batches/<int:pk>/", detail.batch_detail, name="batch_detail"),
    path("batches/<int:pk>/reason/", detail.batch_reason, name="batch_reason"),
    path("batches/<int:pk>/progress/", progress.batch_progress, name="batch_progress"),
    path("batches/<int:pk>/accept/", together.batch_accept, name="batch_accept"),
    path("batches/<int:pk>/reprocess/", reprocess.batch_reprocess, name="batch_reprocess"),
    path("batches/<int:pk>/moved/", reprocess.batch_moves, name="batch_moves"),
    path("batches/<int:pk>/table/", table.table_page, name="batch_table"),
    path("batches/<int:pk>/table/rows/", table.table_rows, name="batch_table_rows"),
    path("batches/<int:pk>/table.csv", table.table_export, {"kind": "csv"}, name="batch_table_csv"),
    path("batches/<int:pk>/table.xlsx", table.table_export, {"kind": "xlsx"}, name="batch_table_xlsx"),
    path("batches/<int:pk>/run/", overview.batch_run, name="batch_run"),
    path("batches/<int:pk>/curves/<int:position>/", curve.analyte_curve, name="analyte_curve"),
    path("batches/<int:pk>/curves/<int:position>/invalid/", overview.run_accept_invalid, name="run_accept_invalid"),
]
