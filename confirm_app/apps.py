import re

from django.apps import AppConfig
from django.http import request


class ConfirmConfig(AppConfig):
    name = "confirm_app"
    verbose_name = "MS Confirm"

    def ready(self) -> None:
        from confirm_app.audit import seals, triggers

        triggers.register(self)
        seals.register()
        _accept_underscores_in_host_names()


def _accept_underscores_in_host_names() -> None:
    """Windows allows a computer's name to have them, and Django has no setting for it. ALLOWED_HOSTS still applies."""
    request.host_validation_re = re.compile(request.host_validation_re.pattern.replace("a-z0-9", "a-z0-9_"))
