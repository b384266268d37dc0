"""The base of the commands that run or look after a site."""

import sys
from typing import Any

from django.core.management.base import BaseCommand
from django.db import OperationalError

from confirm_app.errors import Refused


class SiteCommand(BaseCommand):
    """A refusal, or a database that cannot be reached, becomes one message and status 2."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> None:
        try:
            super().execute(*args, **options)
        except Refused as refusal:
            self.stderr.write(str(refusal))
            sys.exit(2)
        except OperationalError as error:
            self.stderr.write(f"The database cannot be used: {str(error).splitlines()[0]}")
            sys.exit(2)

    def say(self, line: str = "") -> None:
        self.stdout.write(line + "\n")
        self.stdout.flush()
