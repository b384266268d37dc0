"""Routes, a module for each subject."""

from django.urls import include, path

SUBJECTS = [
    "accounts",
    "audit",
    "status",
    "batches",
    "intake",
    "results",
    "samples",
    "methods",
    "trends",
    "profiles",
    "libraries",
    "screening",
    "signoff",
    "reports",
    "webhooks",
    "api",
]

urlpatterns = [path("", include(f"confirm_app.urls.{subject}")) for subject in SUBJECTS]
