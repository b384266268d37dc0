from django.urls import path

from confirm_app.views.screening import database, hits

urlpatterns = [
    path("batches/<int:pk>/screening/", hits.batch_screening, name="batch_screening"),
    path("batches/<int:pk>/screening/confirm/", hits.batch_confirm_hits, name="batch_confirm_hits"),
    path("batches/<int:pk>/screening/save/", database.batch_save_rti, name="batch_save_rti"),
    path("libraries/rti/", database.rti_scale_list, name="rti_scale_list"),
    path("libraries/rti/import/", database.rti_import, name="rti_import"),
    path("libraries/rti/<int:scale_id>/", database.rti_scale, name="rti_scale"),
    path("libraries/rti/<int:scale_id>/csv/", database.rti_export, name="rti_export"),
    path("libraries/rti/<int:scale_id>/take/", database.rti_take, name="rti_take"),
    path("libraries/rti/values/<int:value_id>/", database.rti_compound, name="rti_compound"),
    path("libraries/rti/values/<int:value_id>/remove/", database.rti_remove, name="rti_remove"),
]
