from django.apps import AppConfig


class ConfirmConfig(AppConfig):
    name = "confirm_app"
    verbose_name = "MS Confirm"

    def ready(self) -> None:
        from confirm_app.audit import seals, triggers

        triggers.register(self)
        seals.register()
