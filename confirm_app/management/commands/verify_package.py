"""manage.py verify_package FILE.zip"""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from confirm_app.evidence.verification import Verification, verify_package
from confirm_app.management.offline import OfflineCommand


class Command(OfflineCommand):
    help = (
        "Checks an evidence package and recomputes its results from the original files. Status 1 if anything differs."
    )

    def add_options(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE.zip")

    def run(self, **options: Any) -> int:
        found = verify_package(options["file"], lambda line: self.stderr.write(_printable(line), style_func=str))
        if options["format"] == "json":
            self.stdout.write(json.dumps({"intact": not found.difference_count, **asdict(found)}, indent=2))
        else:
            for line in _lines(found):
                self.stdout.write(_printable(line))
        return 1 if found.difference_count else 0


def _lines(found: Verification) -> list[str]:
    if found.difference_count:
        return [*found.differences, *found.notes, f"NOT INTACT. Differences found: {found.difference_count}."]
    checked = f"Files: {found.files}. Signatures: {found.signatures}. Results recomputed: {found.results_recomputed}."
    return [
        f"Intact. {checked}",
        *found.notes,
        f"Manifest SHA-256: {found.manifest_sha256}",
        f"Chain head: {found.chain_head}",
        "To be sure who made this package, ask the laboratory to show that SHA-256 in its audit trail.",
    ]


def _printable(line: str) -> str:
    """A name in the package must not be able to write lines of its own."""
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in line)
