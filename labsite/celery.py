import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")
app = Celery("msconfirm", include=["confirm_app.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
