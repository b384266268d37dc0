"""The files that are attached to a sample: a list of them all, and the pages of those that are PDFs."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

from django.utils.text import Truncator

from confirm_app import storage
from confirm_app.evidence.sample_contents import AttachedFile
from confirm_app.reports.attached_pdfs import UnreadablePdf, is_pdf, page_count
from confirm_app.reports.pdf import blocks
from confirm_app.reports.pdf.blocks import Block, Cell, Line, muted, toned

_NAME_ON_ONE_LINE = 42


class Appendix:
    def __init__(self, files: Sequence[AttachedFile]) -> None:
        self.paths: list[Path] = []  # of the PDFs whose pages are printed
        self.pages: list[dict[str, object]] = []  # an empty page of ours for each of theirs
        self._rows = [self._row(file, self._take(file)) for file in files]

    def blocks(self) -> Iterator[Block]:
        columns = {"File, and its SHA-256": 2.6, "Attached by": 1, "Where it is": 1}
        yield blocks.table(columns, self._rows) if self._rows else blocks.paragraph("No file is attached.")

    def _take(self, file: AttachedFile) -> Line:
        """Says where the reader finds it."""
        if file.withheld:
            return toned(f"Withheld. {file.withheld}", "warn")
        path = storage.local_path(file.sha256)
        if not is_pdf(path):
            return "In the evidence package."
        try:
            count = page_count(path)
        except UnreadablePdf as cause:
            return toned(f"In the evidence package only. {cause}", "warn")
        name = Truncator(" ".join(file.name.split())).chars(_NAME_ON_ONE_LINE)
        self.paths.append(path)
        self.pages += [{"first": n == 1, "text": f"{name}, page {n} of {count}"} for n in range(1, count + 1)]
        return f"{blocks.counted(count, 'page')} below, and in the evidence package."

    def _row(self, file: AttachedFile, where: Line) -> list[Cell]:
        about: list[Line] = [toned(file.name, "strong"), *filter(None, [file.description]), blocks.digest(file.sha256)]
        return [about, [file.by, muted(blocks.moment(datetime.fromisoformat(file.at)))], where]
