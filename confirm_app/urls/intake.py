from django.urls import path

from confirm_app.views.intake import files, new, setup, withdrawing, worklist

urlpatterns = [
    path("batches/new/", new.batch_new, name="batch_new"),
    path("batches/<int:pk>/files/", files.batch_files, name="batch_files"),
    path("batches/<int:pk>/uploaded/", new.batch_uploaded, name="batch_uploaded"),
    path("batches/<int:pk>/injections/", setup.batch_setup, name="batch_setup"),
    path("batches/<int:pk>/injections/save/", setup.batch_save_injections, name="batch_save_injections"),
    path("batches/<int:pk>/reference/", setup.batch_name_reference, name="batch_name_reference"),
    path("batches/<int:pk>/details/", setup.batch_describe, name="batch_describe"),
    path("batches/<int:pk>/worklists/none/", worklist.batch_without_worklist, name="batch_without_worklist"),
    path("batches/<int:pk>/worklists/<int:attachment_pk>/", worklist.batch_worklist, name="batch_worklist"),
    path("batches/<int:pk>/discard/", withdrawing.batch_discard, name="batch_discard"),
    path("injections/<int:pk>/withdraw/", withdrawing.injection_withdraw, name="injection_withdraw"),
    path("injections/<int:pk>/file/", files.injection_file, name="injection_file"),
    path("injections/<int:pk>/replace/", files.injection_replace, name="injection_replace"),
]
