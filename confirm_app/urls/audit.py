from django.urls import path

from confirm_app.views import audit

urlpatterns = [
    path("audit/", audit.audit_list, name="audit_list"),
    path("audit/export/", audit.audit_export, name="audit_export"),
    path("audit/<int:sequence>/", audit.audit_event, name="audit_event"),
]
