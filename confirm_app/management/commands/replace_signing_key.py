"""msconfirm replace_signing_key --reason TEXT"""

from typing import Any

from django.core.management.base import CommandParser

from confirm_app.management.site_command import SiteCommand
from confirm_app.operations.database import require_current
from confirm_app.operations.keys import replace_signing_key


class Command(SiteCommand):
    help = "Replaces the key that signs evidence packages. Packages that were signed before stay valid."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--reason", required=True, help="the reason, which the audit trail records")

    def handle(self, *args: Any, reason: str, **options: Any) -> None:
        require_current()
        self.say(f"The new key has the fingerprint {replace_signing_key(reason)}")
        self.say("Give the new key to every other web server, restart all web servers, and make a backup.")
