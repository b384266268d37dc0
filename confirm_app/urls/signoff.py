from django.urls import path

from confirm_app.views import signoff

urlpatterns = [
    path("batches/<int:pk>/signoff/", signoff.batch_signoff, name="batch_signoff"),
    path("batches/<int:pk>/signoff/submit/", signoff.batch_submit, name="batch_submit"),
    path("batches/<int:pk>/signoff/amend/", signoff.batch_amend, name="batch_amend"),
    path("submissions/<int:pk>/approve/", signoff.submission_approve, name="submission_approve"),
    path("submissions/<int:pk>/return/", signoff.submission_return, name="submission_return"),
]
