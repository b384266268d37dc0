import sys
from typing import Any

from django.core.management import CommandParser

from confirm_app.jobs.heartbeats import alive_on_this_host
from confirm_app.management.site_command import SiteCommand
from confirm_app.models import Heartbeat
from confirm_app.operations import health
from confirm_app.operations.database import require_current


class Command(SiteCommand):
    help = "Prints what the status page shows. The exit status is 1 if a part is down or has failed."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--only", choices=Heartbeat.Kind.values, help="check only that this kind of process runs on this machine"
        )

    def handle(self, *args: Any, only: str | None, **options: Any) -> None:
        if only:
            healthy = alive_on_this_host(only)
            self.say(f"{'A' if healthy else 'No'} {only} is running on this machine.")
        else:
            require_current()
            parts = health.parts()
            healthy = all(part.state not in ("down", "failed") for part in parts)
            for part in parts:
                self.say(f"{part.name:<16}{part.state:<9}{part.detail}")
        if not healthy:
            sys.exit(1)
