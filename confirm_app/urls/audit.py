from django.urls import path

from confirm_app.views import audit, verifications

urlpatterns = [
    path("audit/", audit.audit_list, name="audit_list"),
    path("audit/export/", audit.audit_export, name="audit_export"),
    path("audit/verifications/", verifications.verification_list, name="verification_list"),
    path("audit/verifications/<int:pk>/", verifications.verification_detail, name="verification_detail"),
    path("audit/<int:sequence>/", audit.audit_event, name="audit_event"),
]
