import sys
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.utils import timezone

from confirm_app.errors import Refused
from confirm_app.management.site_command import SiteCommand
from confirm_app.operations.selfcheck.report import render, run_checks


class Command(SiteCommand):
    help = (
        "Runs worked examples and simulated batches on this installation, and writes a dated report. "
        "The exit status is 1 if a check fails."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--output", type=Path, help="the report's HTML file (default: in the data folder)")

    def handle(self, *args: Any, output: Path | None, **options: Any) -> None:
        name = f"selfcheck-{timezone.now():%Y-%m-%dT%H%M%SZ}.html"
        path = (
            settings.DATA_DIR / "selfcheck" / name if output is None else output / name if output.is_dir() else output
        )
        comparisons = run_checks(lambda step: self.stderr.write(step, style_func=str))
        failures = [comparison for comparison in comparisons if not comparison.passed]
        for failure in failures:
            self.say(f"FAILED {failure.section}. {failure.subject}")
            self.say(f"  expected: {failure.expected}\n  obtained: {failure.obtained}")
        self.say(f"{len(comparisons) - len(failures)} of {len(comparisons)} checks passed.")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(render(comparisons), "utf-8")
        except OSError as error:
            raise Refused(f"The report could not be written to {path}: {error.strerror}.") from error
        self.say(f"Report: {path}")
        if failures:
            sys.exit(1)
