"""The base of the commands that need no database."""

import os
import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from confirm_app.engine.errors import InputError

UNUSABLE_INPUT = 2


class OfflineCommand(BaseCommand):
    """Runs without settings. A subclass must also be named in `labsite.cli.OFFLINE_COMMANDS`."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
    }

    def add_options(self, parser: CommandParser) -> None:
        """Adds the command's own arguments."""

    def run(self, **options: Any) -> int | None:
        """Does the work, and returns the exit status where that is not 0."""
        raise NotImplementedError

    def add_arguments(self, parser: CommandParser) -> None:
        self.add_options(parser)
        parser.add_argument("--format", choices=["table", "json"], default="table", help="default: table")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            status = self.run(**options)
        except InputError as error:
            self.stderr.write(str(error))
            status = UNUSABLE_INPUT
        if status:
            sys.exit(status)

    def run_from_argv(self, argv: list[str]) -> None:
        try:
            super().run_from_argv(argv)
            sys.stdout.flush()
        except BrokenPipeError:  # the reader, such as `head`, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)
        except KeyboardInterrupt:
            sys.exit(130)
