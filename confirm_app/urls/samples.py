from django.urls import path

from confirm_app.views.samples import detail, files, joining, pairs, resolving

urlpatterns = [
    path("batches/<int:pk>/samples/", detail.batch_samples, name="batch_samples"),
    path("samples/<int:pk>/", detail.sample_detail, name="sample_detail"),
    path("samples/<int:pk>/join/", joining.sample_join, name="sample_join"),
    path("samples/<int:pk>/separate/", joining.sample_separate, name="sample_separate"),
    path("samples/<int:pk>/replace/", resolving.sample_replace, name="sample_replace"),
    path("samples/<int:pk>/conclude/", resolving.sample_conclude, name="sample_conclude"),
    path("reinjections/<int:pk>/take-back/", resolving.replacement_take_back, name="replacement_take_back"),
    path("samples/<int:pk>/pair/", pairs.sample_pair, name="sample_pair"),
    path("samples/<int:pk>/compare/", pairs.sample_compare, name="sample_compare"),
    path("pairs/<int:pk>/undo/", pairs.pair_undo, name="pair_undo"),
    path("samples/<int:pk>/attach/", files.sample_attach, name="sample_attach"),
    path("samples/files/<int:pk>/", files.sample_file, name="sample_file"),
    path("samples/files/<int:pk>/withdraw/", files.sample_file_withdraw, name="sample_file_withdraw"),
]
