"""Judges peaks that other software integrated."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from confirm_app.engine.checks.ions import label
from confirm_app.engine.errors import InputError
from confirm_app.engine.judging import judge, shown
from confirm_app.engine.table import Check, Judgement, PeakTable
from confirm_app.management.offline import OfflineCommand
from confirm_app.operations.printing import printable
from confirm_app.readers.peak_tables import MAX_BYTES, check_tables, decode_json, parse_tables
from confirm_app.readers.tables.decoding import code_page_note, decode

HEADINGS = ("Check", "Clause", "Ion", "Status", "Value", "Low", "High", "Note")


class Command(OfflineCommand):
    help = "Judges peaks that other software integrated. Each peak table names its own standard."

    def add_options(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="a JSON file with one peak table, or a list of them")

    def run(self, **options: Any) -> None:
        file = options["file"]
        content = _read(file)
        data = decode_json(content, file)
        text, code_pages = decode(content)
        for page in code_pages:
            self.stderr.write(printable(code_page_note(file, page, text.split('"'))), style_func=str)
        if options["format"] == "json":
            self.stdout.write(json.dumps(check_tables(data, file)))
            return
        reports = ["\n".join(map(printable, _report(table, judge(table)))) for table in parse_tables(data, file)]
        self.stdout.write("\n\n".join(reports) or "The file contains no peak tables.")


def _read(file: str) -> bytes:
    try:
        with Path(file).open("rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file) from None


def _report(table: PeakTable, judgement: Judgement) -> Iterator[str]:
    yield f"{table.analyte.name}: {judgement.verdict.replace('_', ' ')} under {judgement.criteria}"
    yield judgement.why
    for departure in judgement.departures:
        yield f"Departure from {departure.clause}: {departure.message}"
    if judgement.point_items:
        items = "; ".join(f"{item.source}: {item.points:g}" for item in judgement.point_items)
        yield f"Points: {judgement.points:g} ({items})"
    if judgement.rti:
        yield f"RTi: {judgement.rti[0]:.1f} in the reference, {judgement.rti[1]:.1f} in the sample"
    rows = [HEADINGS, *map(_row, judgement.checks)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _row(check: Check) -> tuple[str, ...]:
    ion = "" if check.mz is None else label(check.mz, check.precursor_mz).removeprefix("m/z ")
    status = check.status.upper() if check.status in ("fail", "missing") else check.status.replace("_", " ")
    return check.kind.replace("_", " "), check.clause, ion, status, *shown(check), check.message
