from django.urls import path

from confirm_app.views.results import analyte, corrections, detail, plotly_js, review, walk
from confirm_app.views.results.grid import acting, injection, showing
from confirm_app.views.runs import rulings

urlpatterns = [
    path(plotly_js.PLOTLY_PATH, plotly_js.plotly_js, name="plotly_js"),
    path("batches/<int:pk>/review/", walk.batch_review, name="batch_review"),
    path("batches/<int:pk>/analytes/<int:position>/", analyte.analyte_detail, name="analyte_detail"),
    path("batches/<int:pk>/analytes/<int:position>/trends/", analyte.analyte_trends, name="analyte_trends"),
    path("injections/<int:pk>/grid/", injection.injection_grid, name="injection_grid"),
    path("batches/<int:pk>/grid/", showing.batch_grid, name="batch_grid"),
    path("batches/<int:pk>/grid/accept/", acting.grid_accept, name="grid_accept"),
    path("batches/<int:pk>/grid/flag/", acting.grid_flag, name="grid_flag"),
    path("batches/<int:pk>/grid/bounds/", acting.grid_bounds, name="grid_bounds"),
    path("batches/<int:pk>/grid/bounds/preview/", acting.grid_bounds_preview, name="grid_bounds_preview"),
    path("results/<int:pk>/", detail.result_detail, name="result_detail"),
    path("results/<int:pk>/content/", detail.result_content, name="result_content"),
    path("results/<int:pk>/walk/", walk.result_walk, name="result_walk"),
    path("results/<int:pk>/ion/", detail.result_ion, name="result_ion"),
    path("results/<int:pk>/preview/", corrections.result_preview, name="result_preview"),
    path("results/<int:pk>/correct/", corrections.result_correct, name="result_correct"),
    path("results/<int:pk>/accept/", review.result_accept, name="result_accept"),
    path("results/<int:pk>/flag/", review.result_flag, name="result_flag"),
    path("results/<int:pk>/comment/", review.result_comment, name="result_comment"),
    path("results/<int:pk>/exclude/", rulings.calibrator_exclusion, {"excluded": True}, name="calibrator_exclude"),
    path("results/<int:pk>/include/", rulings.calibrator_exclusion, {"excluded": False}, name="calibrator_include"),
    path("results/<int:pk>/accept-run/", rulings.run_waiver, {"waived": True}, name="run_waive"),
    path("results/<int:pk>/reject-run/", rulings.run_waiver, {"waived": False}, name="run_withdraw"),
]
