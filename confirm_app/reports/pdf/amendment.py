"""How a report differs from the version before it."""

from collections.abc import Iterator
from datetime import datetime

from confirm_app.models.report import Report
from confirm_app.queries.account.entries import EntryKind
from confirm_app.queries.account.versions import State, changed_rows, since
from confirm_app.queries.snapshot import Snapshot
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block, Cell
from confirm_app.reports.pdf.subject import Subject


def amendment(subject: Subject, previous: Report, at: datetime | None = None) -> Iterator[Block]:
    """`at` is not needed: the subject knows the last audit event that counts."""
    entries = since(previous, subject.account.entries)
    yield blocks.heading(f"Changes from version {previous.version}")
    yield blocks.facts(
        ("Reopened", [subject.private(entry.why), blocks.muted(f"{entry.who}, {blocks.moment(entry.at)}")])
        for entry in entries
        if entry.kind == EntryKind.AMENDMENT and not entry.linked
    )
    changed = changed_rows(Snapshot(previous.issuance.basis), subject.snapshot, subject.visible, subject.voice)
    rows: list[list[Cell]] = [[row.what, _cell(row.then), _cell(row.now)] for row in changed]
    columns: dict[str, float] = {"What": 1.6, f"In version {previous.version}": 2, "Now": 2}
    yield blocks.table(columns, rows) if rows else blocks.paragraph("No result, injection or method has changed.")


def _cell(state: State) -> Cell:
    return [*blocks.reading(state.reading), *([blocks.verdict(state.verdict)] if state.verdict else []), *state.lines]
