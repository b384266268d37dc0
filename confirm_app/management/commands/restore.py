from pathlib import Path
from typing import Any

from django.core.management import CommandParser, call_command

from confirm_app.management.site_command import SiteCommand
from confirm_app.operations.backup.restoring import find_snapshot, restore


class Command(SiteCommand):
    help = "Loads a backup into a site that has no records yet, on SQLite or PostgreSQL, and verifies it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("backup", type=Path, help="the backup's folder, or one of the zips in its snapshots folder")
        parser.add_argument(
            "--skip-damaged", action="store_true", help="continue without the files whose copies are damaged"
        )

    def handle(self, *args: Any, backup: Path, skip_damaged: bool = False, **options: Any) -> None:
        about = restore(find_snapshot(backup), skip_damaged=skip_damaged)
        rows = sum(table.rows for table in about.tables.values())
        self.say(f"Loaded {rows:,} rows and {len(about.files):,} files, as they were at {about.made_at[:19]} UTC.")
        call_command("verify_audit", "--head", about.audit_head, stdout=self.stdout, stderr=self.stderr)
        self.say("The site is restored and verified.")
