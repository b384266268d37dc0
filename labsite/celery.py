import os

from celery import Celery
from kombu.transport import TRANSPORT_ALIASES

TRANSPORT_ALIASES["embedded"] = "labsite.broker:Transport"
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")
app = Celery("msconfirm", include=["confirm_app.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
