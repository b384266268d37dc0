import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from confirm_app.management.site_command import SiteCommand
from confirm_app.operations.backup.writing import back_up


class Command(SiteCommand):
    help = "Saves the database, the stored files and the keys. The site can keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "folder", type=Path, help="a new folder, or an earlier backup, to which only new data are added"
        )

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        backup = back_up(folder)
        rows = sum(table.rows for table in backup.manifest.tables.values())
        self.say(f"Saved {rows:,} rows and {len(backup.manifest.files):,} files ({backup.copied:,} new).")
        for sha256 in backup.mended:
            self.say(f"The copy of {sha256} was damaged, so the file was copied again. Check the backup's disk.")
        self.say(f"Snapshot: {backup.snapshot}")
        self.say(f"Head of the audit trail: {backup.manifest.audit_head}")
        self.say("The backup contains the site's keys. Keep it as safe as the site itself.")
        if backup.problems:
            self.stderr.write("\n".join(backup.problems))
            sys.exit(1)
