from django.urls import path

from confirm_app.views import marker_sets
from confirm_app.views.libraries import browsing, saving
from confirm_app.views.peak_search import page

urlpatterns = [
    path("libraries/", browsing.library_list, name="library_list"),
    path("libraries/import/", browsing.library_import, name="library_import"),
    path("libraries/<int:library_id>/", browsing.library_detail, name="library_detail"),
    path("libraries/<int:library_id>/msp/", browsing.library_export, name="library_export"),
    path("libraries/<int:library_id>/remove/", browsing.library_remove, name="library_remove"),
    path("libraries/entries/<int:entry_id>/", browsing.library_entry, name="library_entry"),
    path("libraries/entries/<int:entry_id>/remove/", browsing.library_entry_remove, name="library_entry_remove"),
    path("libraries/save/<int:result_id>/", saving.library_save, name="library_save"),
    path("injections/<int:pk>/scans/", page.injection_scans, name="injection_scans"),
    path("injections/<int:pk>/scans/add-hit/", page.injection_add_hit, name="injection_add_hit"),
    path("libraries/markers/", marker_sets.marker_set_list, name="marker_set_list"),
    path("libraries/markers/new/", marker_sets.marker_set_new, name="marker_set_new"),
    path("libraries/markers/import/", marker_sets.marker_set_import, name="marker_set_import"),
    path("libraries/markers/<int:set_id>/", marker_sets.marker_set_edit, name="marker_set_edit"),
    path("libraries/markers/<int:set_id>/remove/", marker_sets.marker_set_remove, name="marker_set_remove"),
]
