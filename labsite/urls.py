from django.urls import include, path

urlpatterns = [path("", include("confirm_app.urls"))]
handler500 = "confirm_app.views.status.server_error"
