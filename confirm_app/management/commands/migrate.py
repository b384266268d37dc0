"""Django's command, with a backup before the embedded database is upgraded."""

from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.core.management.commands import migrate
from django.db import connection

from confirm_app.errors import Refused
from confirm_app.management.site_command import SiteCommand
from confirm_app.operations import database


class Command(SiteCommand, migrate.Command):
    help = "Prepares or upgrades the database. A SQLite database is first copied to the folder before-upgrade."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--skip-backup", action="store_true", help="do not copy a SQLite database first")

    @database.preparing()
    def handle(self, *args: Any, **options: Any) -> None:
        no_copy = options["skip_backup"] or options["plan"] or options["check_unapplied"]
        try:
            database.refuse_later_database()
            if connection.vendor == "sqlite" and not no_copy and _is_upgrade():
                self.stdout.write(f"Copied the database to {database.copy_embedded_database()} before upgrading it.")
        except Refused as refusal:
            raise CommandError(str(refusal), returncode=2) from refusal
        super().handle(*args, **options)


def _is_upgrade() -> bool:
    return bool(database.applied_migrations()) and database.needs_migrating()
