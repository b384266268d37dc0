"""Takes the place of Django's command, which would erase the audit trail."""

from typing import Any

from django.core import mail
from django.core.management.base import CommandError
from django.core.management.commands import flush

from confirm_app.audit import triggers


class Command(flush.Command):
    help = "Empties a test database. It refuses to empty a site's database."

    def handle(self, **options: Any) -> None:
        if not hasattr(mail, "outbox"):  # which exists only in Django's test environment
            raise CommandError("A site's records cannot be erased. To start again, use a new database and data folder.")
        with triggers.lifted(options["database"]):
            super().handle(**options)
