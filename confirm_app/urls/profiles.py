from django.urls import path

from confirm_app.views.profiles import editing, pages

urlpatterns = [
    path("profiles/", pages.profile_list, name="profile_list"),
    path("profiles/standards/<slug:standard_id>/", pages.standard_detail, name="standard_detail"),
    path("profiles/standards/<slug:standard_id>/new/", editing.profile_new, name="profile_new"),
    path("profiles/standards/<slug:standard_id>/preview/", editing.profile_preview, name="profile_preview"),
    path("profiles/versions/<int:version_id>/", pages.profile_version, name="profile_version"),
    path("profiles/versions/<int:version_id>/edit/", editing.profile_edit, name="profile_edit"),
]
