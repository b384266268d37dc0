from django.urls import path

from confirm_app.views import status

urlpatterns = [
    path("healthz", status.healthz, name="healthz"),
    path("status/", status.status, name="status"),
]
